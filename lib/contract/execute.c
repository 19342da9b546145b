/* Running a product: the checks of its data, the copy of an input that the output overlaps, and the
 * choice of method. */
#include "base/arithmetic.h"
#include "base/error.h"
#include "contract/block.h"
#include "contract/blocked.h"
#include "contract/product.h"
#include "elementwise/snapshot.h"
#include "elementwise/update.h"
#include "iter/check.h"

/* One execution. The pointers are the caller's, in the caller's order. */
typedef struct call {
    weft_scaling scaling;
    const char *inputs[2];
    char *output;
} call;

/* Room for a multi-iterator's arrays. */
typedef struct shape {
    int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
} shape;

static const weft_element zero = {.f64 = {0, 0}};

/* An operand over the free modes, in the order of weft_schedule's final_strides. */
static weft_iter over_free_modes(const weft_problem *problem, int operand, const char *data,
                                 shape *room)
{
    weft_iter iter = {(void *)data, problem->dtype, 0, room->extents, room->strides, 0};
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++) {
            room->extents[iter.order] = problem->groups[group].loops[mode].extent;
            room->strides[iter.order++] = problem->groups[group].loops[mode].stride[operand];
        }
    return iter;
}

static weft_iter output_of(const weft_schedule *schedule, const call *args, shape *room)
{
    const weft_problem *problem = &schedule->problem;
    weft_iter iter = over_free_modes(
        problem, WEFT_C, args->output + problem->origin[WEFT_C] * problem->element, room);
    if (schedule->chunks > 1)
        iter.strides = schedule->final_strides;
    return iter;
}

static void scale_output(const weft_product *product, const call *args)
{
    static const int64_t no_strides[WEFT_MAX_ORDER];
    if (args->scaling.beta_is_one)
        return;
    shape room;
    weft_iter output = output_of(&product->schedule, args, &room), zeros = output;
    zeros.data = (void *)&zero;
    zeros.strides = no_strides;
    weft_update(&product->ctx, &product->one, false, zeros, &args->scaling.beta, output);
}

static weft_data data_of(const weft_product *product, const call *args)
{
    const weft_problem *problem = &product->schedule.problem;
    int a = problem->swapped;
    weft_data data = {{args->inputs[a] + problem->origin[WEFT_A] * problem->element,
                       args->inputs[!a] + problem->origin[WEFT_B] * problem->element},
                      args->output + problem->origin[WEFT_C] * problem->element,
                      NULL};
    return data;
}

static void run_update(const weft_product *product, const call *args)
{
    const weft_problem *problem = &product->schedule.problem;
    shape rooms[2];
    weft_update(&product->ctx, &args->scaling.alpha, problem->conjugate[WEFT_A],
                over_free_modes(problem, WEFT_A, data_of(product, args).inputs[WEFT_A], &rooms[0]),
                &args->scaling.beta, output_of(&product->schedule, args, &rooms[1]));
}

/* Not inlined, so that other calls do not pay for its stack. */
__attribute__((noinline)) static void run_packing(const weft_product *product, weft_pass *pass)
{
    _Alignas(WEFT_LINE) char buffer[WEFT_DIRECT_PACKED_BYTES];
    weft_packed packed[2] = {{buffer, NULL}, {buffer + product->packed_a_bytes, NULL}};
    weft_run_block(&product->schedule, &product->tables, packed, pass);
}

static void run_direct(const weft_product *product, const call *args)
{
    const weft_tables *tables = &product->tables;
    weft_data data = data_of(product, args);
    /* Field by field: clearing all of it would take a tenth of the time of a small product. */
    weft_pass pass;
    pass.a = data.inputs[WEFT_A];
    pass.b = data.inputs[WEFT_B];
    pass.c = data.output;
    pass.next_c = NULL;
    pass.scaling = &args->scaling;
    pass.stream = false;
    pass.prefetch.now.next = NULL;
    if (tables->packed[WEFT_A] || tables->packed[WEFT_B] || tables->batch_count > 1)
        run_packing(product, &pass);
    else
        weft_multiply(&product->schedule, &tables->block, &pass);
}

/* Adds the chunks' partial sums pairwise, in a fixed order, and then into the output. */
static void add_chunks(const weft_product *product, const call *args, char *partial)
{
    const weft_schedule *schedule = &product->schedule;
    int64_t bytes = (int64_t)weft_partial_bytes(schedule), stride = 1;
    for (int64_t half = schedule->chunks / 2; half > 0; half /= 2) {
        int64_t count = half * bytes / schedule->problem.element;
        weft_iter low = {partial, schedule->problem.dtype, 1, &count, &stride, 0}, high = low;
        high.data = partial + half * bytes;
        weft_update(&product->ctx, &product->one, false, high, &product->one, low);
    }
    shape rooms[2];
    weft_update(&product->ctx, &args->scaling.alpha, false,
                over_free_modes(&schedule->problem, WEFT_C, partial, &rooms[0]),
                &args->scaling.beta, output_of(schedule, args, &rooms[1]));
}

/* The end of the input in the role of A, if every byte that it spans belongs to it. */
static const char *dense_end(const weft_product *product, const call *args)
{
    int a = product->schedule.problem.swapped;
    const weft_iter *iter = &product->operands[a].iter;
    weft_span span = product->spans[a];
    bool dense = span.high - span.low == weft_count_elements(iter) * weft_element_bytes(iter) &&
                 weft_self_overlap(iter) < 0;
    return dense ? args->inputs[a] + span.high : NULL;
}

static void run_blocked(const weft_product *product, const call *args,
                        const weft_workspace *workspace)
{
    const weft_schedule *schedule = &product->schedule;
    weft_data data = data_of(product, args);
    weft_scaling scaling = args->scaling;
    data.a_end = dense_end(product, args);
    if (schedule->chunks > 1) {
        data.output = workspace->memory;
        scaling.alpha = product->one;
        scaling.alpha_is_one = scaling.beta_is_zero = true;
    }
    weft_blocked_run(&product->ctx, schedule, &scaling, &data, workspace);
    if (schedule->chunks > 1)
        add_chunks(product, args, workspace->memory);
}

static weft_workspace workspace_of(const weft_product *product)
{
    const weft_schedule *schedule = &product->schedule;
    if (product->method != WEFT_METHOD_BLOCKED)
        return (weft_workspace){.workers = 1};
    return (weft_workspace){.shared = (size_t)schedule->chunks * weft_partial_bytes(schedule),
                            .each = product->worker_bytes,
                            .workers = weft_blocked_workers(&product->ctx, schedule)};
}

static void run(const weft_product *product, call *args, const weft_workspace *workspace)
{
    const weft_problem *problem = &product->schedule.problem;
    args->scaling.conjugate_a = problem->conjugate[WEFT_A];
    args->scaling.conjugate_b = problem->conjugate[WEFT_B];
    args->scaling.real_b = problem->unary;
    if (product->ctx.trace)
        product->ctx.trace->kernels |= 1U << product->schedule.kernels->isa;
    if (product->method == WEFT_METHOD_DIRECT)
        run_direct(product, args);
    else if (product->method == WEFT_METHOD_UPDATE)
        run_update(product, args);
    else
        run_blocked(product, args, workspace);
}

/* Plans again, for copies of the inputs that the output overlaps. Not inlined, so that other calls
 * do not pay for its stack. */
__attribute__((noinline)) static weft_status run_on_copies(const weft_product *product,
                                                           const weft_buffer *supplied, call *args,
                                                           const bool *overlaps)
{
    weft_operand inputs[2] = {product->operands[WEFT_A], product->operands[WEFT_B]};
    int64_t strides[2][WEFT_MAX_ORDER];
    size_t bytes[2] = {0, 0};
    for (int i = 0; i < 2; i++)
        if (overlaps[i]) {
            bytes[i] = weft_compact_strides(&inputs[i].iter, strides[i]);
            inputs[i].iter.strides = strides[i];
        }
    weft_product replanned;
    WEFT_TRY(weft_product_make(product->operation, &product->ctx,
                               product->schedule.problem.unary ? 1 : 2, inputs,
                               product->operands[WEFT_C], &replanned));
    weft_workspace workspace = workspace_of(&replanned);
    size_t at = (size_t)weft_round_up((int64_t)workspace.shared, WEFT_LINE);
    workspace.shared = at + bytes[0] + bytes[1];
    WEFT_TRY(weft_workspace_acquire(product->operation, &product->ctx, supplied, &workspace));
    for (int i = 0; i < 2; at += bytes[i++]) {
        if (!overlaps[i])
            continue;
        weft_iter input = product->operands[i].iter;
        input.data = (void *)args->inputs[i];
        weft_redirect(&product->ctx, &input, workspace.memory + at, strides[i]);
        args->inputs[i] = input.data;
    }
    run(&replanned, args, &workspace);
    weft_workspace_release(&product->ctx, &workspace);
    return WEFT_OK;
}

static bool output_overlaps(const weft_product *product, const call *args, int operand)
{
    if (!weft_spans_meet(args->inputs[operand], product->spans[operand], args->output,
                         product->spans[WEFT_C]))
        return false;
    weft_iter input = product->operands[operand].iter, output = product->operands[WEFT_C].iter;
    input.data = (void *)args->inputs[operand];
    output.data = args->output;
    return weft_overlap(&input, &output);
}

static weft_status check_call(const weft_product *product, weft_scalar alpha,
                              const void *const *inputs, weft_scalar beta, void *output, call *args)
{
    const char *operation = product->operation;
    const weft_problem *problem = &product->schedule.problem;
    WEFT_TRY(weft_require(operation, "inputs", inputs));
    WEFT_TRY(weft_scalar_convert(operation, "alpha", alpha, problem->dtype, &args->scaling.alpha));
    WEFT_TRY(weft_scalar_convert(operation, "beta", beta, problem->dtype, &args->scaling.beta));
    args->scaling.alpha_is_one = weft_scalar_equals(alpha, 1);
    args->scaling.beta_is_zero = weft_scalar_equals(beta, 0);
    args->scaling.beta_is_one = weft_scalar_equals(beta, 1);
    args->inputs[WEFT_A] = inputs[0];
    args->inputs[WEFT_B] = problem->unary ? &product->one : inputs[1];
    args->output = output;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        if (!(operand == WEFT_C ? output : args->inputs[operand]) &&
            product->spans[operand].high > 0)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the data of %s is NULL", operation,
                             weft_operand_name(operand));
    return WEFT_OK;
}

weft_status weft_product_execute(const weft_product *product, const weft_buffer *supplied,
                                 weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                 void *output)
{
    call args;
    WEFT_TRY(check_call(product, alpha, inputs, beta, output, &args));
    if (product->method == WEFT_METHOD_NOTHING)
        return WEFT_OK;
    if (product->method == WEFT_METHOD_SCALE || weft_scalar_equals(alpha, 0)) {
        scale_output(product, &args);
        return WEFT_OK;
    }
    bool overlaps[2] = {output_overlaps(product, &args, WEFT_A),
                        !product->schedule.problem.unary &&
                            output_overlaps(product, &args, WEFT_B)};
    if (overlaps[WEFT_A] || overlaps[WEFT_B])
        return run_on_copies(product, supplied, &args, overlaps);
    if (product->method != WEFT_METHOD_BLOCKED) {
        static const weft_workspace none = {.workers = 1};
        run(product, &args, &none);
        return WEFT_OK;
    }
    weft_workspace workspace = workspace_of(product);
    WEFT_TRY(weft_workspace_acquire(product->operation, &product->ctx, supplied, &workspace));
    run(product, &args, &workspace);
    weft_workspace_release(&product->ctx, &workspace);
    return WEFT_OK;
}

/* Running a product: the checks of its data, its workspace, and the copy of an input that the
 * output overlaps. */
#include "base/arithmetic.h"
#include "base/error.h"
#include "contract/product.h"
#include "contract/split.h"
#include "elementwise/snapshot.h"
#include "elementwise/update.h"
#include "runtime/tasks.h"

/* What the caller gave, in the caller's order. */
typedef struct arguments {
    const char *inputs[2];
    char *output;
} arguments;

/* C = beta * C. Not inlined, so that other calls do not pay for its stack. */
__attribute__((noinline)) static void scale_output(const weft_product *product,
                                                   const weft_element *beta, char *data)
{
    static const int64_t no_strides[WEFT_MAX_ORDER];
    static const weft_element zero = {.f64 = {0, 0}};
    weft_request request;
    weft_product_request(product, &request);
    const weft_problem *problem = &request.problem;
    if (problem->size[WEFT_M] == 0 || problem->size[WEFT_N] == 0 || problem->size[WEFT_Z] == 0)
        return;
    weft_iter_room room;
    weft_iter output = weft_over_free_modes(
        problem, WEFT_C, data + problem->origin[WEFT_C] * problem->element, &room);
    weft_iter zeros = output;
    zeros.data = (void *)&zero;
    zeros.strides = no_strides;
    weft_update(&product->ctx, &product->one, false, zeros, beta, output);
}

static void leave_trace(const weft_product *product)
{
    int place = 0;
    while (weft_solvers[place] != product->chosen.choice.solver)
        place++;
    product->ctx.trace->solvers |= 1U << place;
    product->ctx.trace->kernels |= 1U << product->chosen.kernels->isa;
}

/* Completes a call that has its alpha and beta. */
static inline void take_roles(const weft_product *product, const arguments *args, weft_call *call)
{
    const weft_problem *problem = &product->chosen.problem;
    call->ctx = &product->ctx;
    call->scaling.conjugate_a = problem->conjugate[WEFT_A];
    call->scaling.conjugate_b = problem->conjugate[WEFT_B];
    call->scaling.real_b = problem->unary;
    for (int role = WEFT_A; role <= WEFT_B; role++)
        call->inputs[role] =
            args->inputs[role != problem->swapped] + problem->origin[role] * problem->element;
    call->output = args->output + problem->origin[WEFT_C] * problem->element;
    call->shared = NULL;
    call->wanted = NULL;
    if (product->ctx.trace)
        leave_trace(product);
}

static weft_workspace workspace_of(const weft_product *product)
{
    const weft_candidate *chosen = &product->chosen;
    return (weft_workspace){
        .shared = chosen->shared_bytes,
        .each = chosen->worker_bytes,
        .workers =
            weft_workers_for(&product->ctx, weft_nest_size(&chosen->units), chosen->nanoseconds)};
}

/* `workspace` has no memory for the workers if the stack is to serve. */
static void run_in(const weft_product *product, weft_call *call, const weft_workspace *workspace)
{
    call->shared = workspace->memory;
    if (workspace->each < product->chosen.worker_bytes)
        weft_run_alone(&product->chosen, call);
    else
        weft_run_split(&product->chosen, call, workspace);
}

/* Finds the workspace, with `extra` bytes after the shared part. */
static weft_status acquire(const weft_product *product, const weft_buffer *supplied, size_t extra,
                           weft_workspace *workspace)
{
    *workspace = workspace_of(product);
    workspace->shared = (size_t)weft_round_up((int64_t)workspace->shared, WEFT_LINE) + extra;
    size_t limit = supplied ? supplied->size : product->ctx.workspace_limit;
    if (weft_fits_stack(&product->chosen) &&
        (workspace->workers == 1 || weft_workspace_size(extra, workspace->each, 2) > limit)) {
        workspace->workers = 1;
        workspace->each = 0;
    }
    return weft_workspace_acquire(product->operation, &product->ctx, supplied, workspace);
}

static weft_status run_in_place(const weft_product *product, const weft_buffer *supplied,
                                weft_call *call)
{
    weft_workspace workspace;
    WEFT_TRY(acquire(product, supplied, 0, &workspace));
    run_in(product, call, &workspace);
    weft_workspace_release(&product->ctx, &workspace);
    return WEFT_OK;
}

static inline weft_status run(const weft_product *product, const weft_buffer *supplied,
                              weft_call *call)
{
    if (product->chosen.units.depth > 0 || !weft_fits_stack(&product->chosen))
        return run_in_place(product, supplied, call);
    weft_run_alone(&product->chosen, call);
    return WEFT_OK;
}

/* Partial sums can be kept in less memory than a plan without a limit gives them. */
static bool crowds_out(const weft_product *product, const weft_buffer *supplied)
{
    return supplied && product->chosen.order.chunks > 1 &&
           supplied->size < weft_product_workspace(product, 1);
}

/* The least workspace that is promised is that of a plan for one thread. */
static weft_status replan(const weft_product *product, const weft_operand *inputs, size_t room,
                          weft_product *replanned)
{
    weft_context ctx = product->ctx;
    ctx.workspace_limit = room;
    for (bool alone = false;; alone = true, ctx.threads = 1) {
        WEFT_TRY(weft_product_make(product->operation, &ctx, product->unary ? 1 : 2, inputs,
                                   product->operands[WEFT_C], replanned));
        if (alone || weft_product_workspace(replanned, 1) <= room)
            break;
    }
    replanned->ctx.workspace_limit = product->ctx.workspace_limit;
    return WEFT_OK;
}

/* Plans again, for copies of the inputs that the output overlaps and for the room beside them. Not
 * inlined, so that other calls do not pay for its stack. */
__attribute__((noinline)) static weft_status
run_replanned(const weft_product *product, const weft_buffer *supplied, arguments *args,
              const weft_scaling *scaling, const bool *overlaps)
{
    weft_operand inputs[2] = {product->operands[WEFT_A], product->operands[WEFT_B]};
    int64_t strides[2][WEFT_MAX_ORDER];
    size_t bytes[2] = {0, 0};
    for (int i = 0; i < 2; i++)
        if (overlaps[i]) {
            bytes[i] = weft_compact_strides(&inputs[i].iter, strides[i]);
            inputs[i].iter.strides = strides[i];
        }
    size_t room = supplied ? supplied->size : product->ctx.workspace_limit;
    size_t copies = bytes[0] + bytes[1];
    if (room != SIZE_MAX)
        room = room > copies ? room - copies : 0;
    weft_product replanned;
    WEFT_TRY(replan(product, inputs, room, &replanned));
    weft_workspace workspace;
    WEFT_TRY(acquire(&replanned, supplied, copies, &workspace));
    size_t at = workspace.shared - copies;
    for (int i = 0; i < 2; at += bytes[i++]) {
        if (!overlaps[i])
            continue;
        weft_iter input = product->operands[i].iter;
        input.data = (void *)args->inputs[i];
        weft_redirect(&product->ctx, &input, workspace.memory + at, strides[i]);
        args->inputs[i] = input.data;
    }
    weft_call call = {.scaling = *scaling};
    take_roles(&replanned, args, &call);
    run_in(&replanned, &call, &workspace);
    weft_workspace_release(&product->ctx, &workspace);
    return WEFT_OK;
}

static inline bool output_overlaps(const weft_product *product, const arguments *args, int operand)
{
    if (!weft_spans_meet(args->inputs[operand], product->spans[operand], args->output,
                         product->spans[WEFT_C]))
        return false;
    weft_iter input = product->operands[operand].iter, output = product->operands[WEFT_C].iter;
    input.data = (void *)args->inputs[operand];
    output.data = args->output;
    return weft_overlap(&input, &output);
}

static inline bool is_plainly(const weft_scalar *scalar, int value)
{
    return scalar->dtype == WEFT_F64 ? scalar->as.f64 == value
                                     : scalar->dtype == WEFT_I64 && scalar->as.i64 == value;
}

/* Not inlined, since copying a scalar that was just stored takes as long as a small product. */
__attribute__((noinline)) static weft_status convert_scalars(const weft_product *product,
                                                             const weft_scalar *alpha,
                                                             const weft_scalar *beta,
                                                             weft_scaling *scaling)
{
    weft_dtype dtype = product->operands[WEFT_C].iter.dtype;
    WEFT_TRY(weft_scalar_convert(product->operation, "alpha", *alpha, dtype, &scaling->alpha));
    WEFT_TRY(weft_scalar_convert(product->operation, "beta", *beta, dtype, &scaling->beta));
    scaling->alpha_is_one = weft_scalar_equals(*alpha, 1);
    scaling->beta_is_zero = weft_scalar_equals(*beta, 0);
    scaling->beta_is_one = weft_scalar_equals(*beta, 1);
    return WEFT_OK;
}

static inline weft_status check_scalars(const weft_product *product, const weft_scalar *alpha,
                                        const weft_scalar *beta, weft_scaling *scaling)
{
    scaling->beta_is_one = is_plainly(beta, 1);
    scaling->beta_is_zero = is_plainly(beta, 0);
    scaling->alpha_is_one = true;
    if (!is_plainly(alpha, 1) || scaling->beta_is_zero == scaling->beta_is_one)
        return convert_scalars(product, alpha, beta, scaling);
    scaling->alpha = product->one;
    scaling->beta = scaling->beta_is_one ? product->one : (weft_element){.f64 = {0, 0}};
    return WEFT_OK;
}

static weft_status check_data(const weft_product *product, const void *const *inputs, void *output,
                              arguments *args)
{
    args->inputs[WEFT_A] = inputs[0];
    args->inputs[WEFT_B] = product->unary ? &product->one : inputs[1];
    args->output = output;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        if (!(operand == WEFT_C ? output : args->inputs[operand]) &&
            product->spans[operand].high > 0)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the data of %s is NULL", product->operation,
                             weft_operand_name(operand));
    return WEFT_OK;
}

weft_status weft_product_execute(const weft_product *product, const weft_buffer *supplied,
                                 const weft_scalar *alpha, const void *const *inputs,
                                 const weft_scalar *beta, void *output)
{
    arguments args;
    weft_call call;
    WEFT_TRY(weft_require(product->operation, "inputs", inputs));
    WEFT_TRY(check_scalars(product, alpha, beta, &call.scaling));
    WEFT_TRY(check_data(product, inputs, output, &args));
    if (product->terms == 0 || (!call.scaling.alpha_is_one && weft_scalar_equals(*alpha, 0))) {
        if (!call.scaling.beta_is_one)
            scale_output(product, &call.scaling.beta, output);
        return WEFT_OK;
    }
    bool overlaps[2] = {output_overlaps(product, &args, WEFT_A),
                        !product->unary && output_overlaps(product, &args, WEFT_B)};
    if (overlaps[WEFT_A] || overlaps[WEFT_B] || crowds_out(product, supplied))
        return run_replanned(product, supplied, &args, &call.scaling, overlaps);
    take_roles(product, &args, &call);
    return run(product, supplied, &call);
}

weft_status weft_product_scaling(const weft_product *product, const weft_scalar *alpha,
                                 const weft_scalar *beta, weft_scaling *scaling)
{
    return check_scalars(product, alpha, beta, scaling);
}

void weft_product_repeat(const weft_product *product, const weft_buffer *room,
                         const weft_scaling *scaling, const void *const *inputs, void *output,
                         const weft_wanted *wanted)
{
    const void *second = product->unary ? &product->one : inputs[1];
    weft_call call;
    call.scaling = *scaling;
    take_roles(product, &(arguments){{inputs[0], second}, output}, &call);
    call.wanted = wanted;
    /* Only a lack of room could make it fail. */
    (void)run(product, room, &call);
}

/* Running a TAPP product. Weft's plans update their output, so a separate C is first scaled into D.
 * Where that would spoil A or B, or types differ, the work is done on copies. */
#include "tapp/batch.h"

#include <stdlib.h>
#include <weft/weft.h>

typedef struct call {
    const weft_tapp_plan *plan;
    weft_scalar alpha, beta;
    const void *inputs[3]; /* C is NULL in place */
    void *output;
} call;

static weft_scalar load_scalar(const weft_tapp_plan *plan, const void *scalar)
{
    const float *narrow = scalar;
    const double *wide = scalar;
    double sign = plan->conjugates_scalars ? -1 : 1;
    switch (plan->operands[WEFT_TAPP_D].iter.dtype) {
    case WEFT_F32:
        return weft_complex(narrow[0], 0);
    case WEFT_F64:
        return weft_complex(wide[0], 0);
    case WEFT_C64:
        return weft_complex(narrow[0], sign * narrow[1]);
    default:
        return weft_complex(wide[0], sign * wide[1]);
    }
}

static bool reads_c(const call *args)
{
    return args->beta.as.c128[0] != 0 || args->beta.as.c128[1] != 0;
}

static weft_iter iter_of(const call *args, int operand)
{
    bool is_d = operand == WEFT_TAPP_D || (operand == WEFT_TAPP_C && !args->inputs[operand]);
    weft_iter iter = args->plan->operands[is_d ? WEFT_TAPP_D : operand].iter;
    iter.data = is_d ? args->output : (void *)args->inputs[operand];
    return iter;
}

static bool lacks_data(weft_iter iter)
{
    for (int mode = 0; mode < iter.order; mode++)
        if (iter.extents[mode] == 0)
            return false;
    return !iter.data;
}

static bool d_may_overlap(const call *args, int operand)
{
    return weft_tapp_spans_meet(weft_tapp_span_of(iter_of(args, operand)),
                                weft_tapp_span_of(iter_of(args, WEFT_TAPP_D)));
}

/* Nothing may fail once D has been written, so a spare workspace comes first. It is touched only if
 * Weft finds no memory: its own is kept between calls, and has no pages to fault in. */
static weft_status run_from_c(const call *args)
{
    const weft_plan *product = args->plan->product;
    size_t size = weft_plan_workspace_size(product);
    void *spare = size ? malloc(size) : NULL;
    if (size && !spare)
        return WEFT_ERROR_MEMORY;
    weft_status status = weft_plan_execute(args->plan->start, args->beta,
                                           &args->inputs[WEFT_TAPP_C], weft_int(0), args->output);
    if (status == WEFT_OK &&
        weft_plan_execute(product, args->alpha, args->inputs, weft_int(1), args->output) != WEFT_OK)
        status = weft_plan_execute_in(product, spare, size, args->alpha, args->inputs, weft_int(1),
                                      args->output);
    free(spare);
    return status;
}

/* Turns an operand into a new tensor of the arithmetic's type, with its elements or with zeros. */
static weft_status stage(const call *args, bool copies, weft_operand *operand, weft_tensor **tensor)
{
    weft_iter given = operand->iter;
    weft_status status =
        weft_tensor_create(NULL, args->plan->dtype, given.order, given.extents, NULL, tensor);
    if (status != WEFT_OK)
        return status;
    operand->iter = weft_tensor_iter(*tensor);
    return copies ? weft_iter_copy(NULL, given, operand->iter) : WEFT_OK;
}

static weft_status multiply_staged(const call *args, weft_operand *operands)
{
    weft_operand *sum = &operands[WEFT_TAPP_C];
    weft_status status = sum->conjugate ? weft_iter_conjugate(NULL, sum->iter, sum->iter) : WEFT_OK;
    sum->conjugate = false;
    weft_plan *plan = NULL;
    if (status == WEFT_OK)
        status = weft_plan_create(NULL, 2, operands, *sum, &plan);
    const void *inputs[] = {operands[WEFT_TAPP_A].iter.data, operands[WEFT_TAPP_B].iter.data};
    if (status == WEFT_OK)
        status = weft_plan_execute(plan, args->alpha, inputs, args->beta, sum->iter.data);
    weft_plan_free(plan);
    return status == WEFT_OK ? weft_iter_copy(NULL, sum->iter, iter_of(args, WEFT_TAPP_D)) : status;
}

static weft_status run_on_copies(const call *args)
{
    weft_operand operands[3];
    weft_tensor *copies[3] = {NULL, NULL, NULL};
    weft_status status = WEFT_OK;
    for (int i = 0; i < 3 && status == WEFT_OK; i++) {
        operands[i] = args->plan->operands[i];
        operands[i].iter = iter_of(args, i);
        if (i == WEFT_TAPP_C || operands[i].iter.dtype != args->plan->dtype)
            status = stage(args, i != WEFT_TAPP_C || reads_c(args), &operands[i], &copies[i]);
    }
    if (status == WEFT_OK)
        status = multiply_staged(args, operands);
    for (int i = 0; i < 3; i++)
        weft_tensor_free(copies[i]);
    return status;
}

static weft_status run(const call *args)
{
    const weft_tapp_plan *plan = args->plan;
    const void *c = args->inputs[WEFT_TAPP_C];
    bool c_is_d = !c || (c == args->output && plan->c_is_like_d);
    if (plan->converts)
        return run_on_copies(args);
    if (!reads_c(args) || (c_is_d && !plan->operands[WEFT_TAPP_C].conjugate))
        return weft_plan_execute(plan->product, args->alpha, args->inputs, args->beta,
                                 args->output);
    if (!c || d_may_overlap(args, WEFT_TAPP_A) || d_may_overlap(args, WEFT_TAPP_B))
        return run_on_copies(args);
    return run_from_c(args);
}

static weft_status run_in_batch(const weft_tapp_batch *batch, int number)
{
    call args = {batch->plan, batch->alpha, batch->beta, {NULL}, batch->outputs[number]};
    for (int input = WEFT_TAPP_A; input <= WEFT_TAPP_C; input++)
        args.inputs[input] = batch->inputs[input] ? batch->inputs[input][number] : NULL;
    return run(&args);
}

TAPP_error TAPP_execute_batched_product(TAPP_tensor_product plan, TAPP_executor exec,
                                        TAPP_status *status, int num_batches, const void *alpha,
                                        const void **A, const void **B, const void *beta,
                                        const void **C, void **D)
{
    (void)exec;
    if (status)
        *status = 0;
    void *object;
    WEFT_TAPP_TRY(weft_tapp_find(plan, WEFT_TAPP_PLAN, &object));
    if (num_batches <= 0)
        return num_batches < 0 ? WEFT_TAPP_NEGATIVE_BATCHES : WEFT_TAPP_OK;
    if (!alpha || !beta || !A || !B || !D)
        return WEFT_TAPP_NULL;
    for (int i = 0; i < num_batches; i++) {
        call args = {.plan = object, .inputs = {A[i], B[i]}, .output = D[i]};
        if (lacks_data(iter_of(&args, WEFT_TAPP_A)) || lacks_data(iter_of(&args, WEFT_TAPP_B)) ||
            lacks_data(iter_of(&args, WEFT_TAPP_D)))
            return WEFT_TAPP_NULL;
    }
    weft_tapp_batch batch = {
        object, num_batches, {A, B, C}, D, load_scalar(object, alpha), load_scalar(object, beta)};
    return weft_tapp_error_of(weft_tapp_run_batch(&batch, run_in_batch));
}

TAPP_error TAPP_execute_product(TAPP_tensor_product plan, TAPP_executor exec, TAPP_status *status,
                                const void *alpha, const void *A, const void *B, const void *beta,
                                const void *C, void *D)
{
    return TAPP_execute_batched_product(plan, exec, status, 1, alpha, &A, &B, beta, &C, &D);
}

/* The two parts of a complex number are one more free mode of a real product. So nothing is
 * converted, and it takes half the arithmetic of a complex one. */
#include "products/mixed.h"

#include "contract/contract.h"
#include "contract/product.h"
#include "elementwise/operands.h"
#include "elementwise/snapshot.h"

#include <weft/iter_pointwise.h>

enum { PART_LABEL = -1, OUTPUT = 2 };

/* Without those of extent 1, the modes of an operand that is not empty leave room for one more. */
static void split_parts(weft_operand *operand, int64_t *extents, int64_t *strides, int *labels)
{
    const weft_iter *whole = &operand->iter;
    int order = 0;
    for (int mode = 0; mode < whole->order; mode++) {
        if (whole->extents[mode] == 1)
            continue;
        extents[order] = whole->extents[mode];
        strides[order] = extents[order] ? 2 * whole->strides[mode] : 0;
        labels[order++] = operand->labels[mode];
    }
    extents[order] = 2;
    strides[order] = 1;
    labels[order++] = PART_LABEL;
    *operand = (weft_operand){
        {whole->data, weft_real_dtype(whole->dtype), order, extents, strides, 0}, labels, false};
}

void weft_make_real_product(const weft_operand *inputs, const weft_operand *output,
                            weft_real_product *real)
{
    real->operands[0] = inputs[0];
    real->operands[1] = inputs[1];
    real->operands[OUTPUT] = *output;
    const int complex_ones[] = {inputs[1].iter.dtype == output->iter.dtype, OUTPUT};
    for (int i = 0; i < 2; i++)
        split_parts(&real->operands[complex_ones[i]], real->modes[i].extents,
                    real->modes[i].strides, real->modes[i].labels);
}

typedef struct passes {
    weft_product product;
    weft_buffer workspace;
    const void *inputs[2];
    weft_iter c;
} passes;

/* C = alpha * P + beta * C for the product P, and real factors. */
static weft_status add_product(const passes *job, double alpha, double beta)
{
    weft_scalar factors[] = {weft_real(alpha), weft_real(beta)};
    return weft_product_execute(&job->product, &job->workspace, &factors[0], job->inputs,
                                &factors[1], job->c.data);
}

static weft_status scale(const passes *job, double real, double imaginary)
{
    return weft_iter_multiply_scalar(&job->product.ctx, job->c, weft_complex(real, imaginary),
                                     job->c);
}

/* C + i y P is i (-i C + y P), and a product with i is exact. None of the steps can fail. */
static weft_status run_passes(const passes *job, const double *alpha, const double *beta)
{
    if (beta[0] == 0 && beta[1] == 0) {
        WEFT_TRY(add_product(job, 1, 0));
        return scale(job, alpha[0], alpha[1]);
    }
    if (beta[1] != 0)
        WEFT_TRY(scale(job, beta[0], beta[1]));
    WEFT_TRY(add_product(job, alpha[0], beta[1] != 0 ? 1 : beta[0]));
    if (alpha[1] == 0)
        return WEFT_OK;
    WEFT_TRY(scale(job, 0, -1));
    WEFT_TRY(add_product(job, alpha[1], 1));
    return scale(job, 0, 1);
}

/* Complex factors take several passes over C. So the workspace is found, and the inputs that C
 * overlaps are copied, before the first. Not inlined, so that other calls do not pay for its stack.
 */
__attribute__((noinline)) static weft_status
contract_in_passes(const char *operation, const weft_context *ctx, const double *alpha,
                   const weft_operand *operands, const double *beta, weft_iter c)
{
    weft_operand inputs[2] = {operands[0], operands[1]};
    int64_t strides[2][WEFT_MAX_ORDER];
    size_t bytes[2] = {0, 0};
    for (int i = 0; i < 2; i++)
        if (weft_overlap(&inputs[i].iter, &c)) {
            bytes[i] = weft_compact_strides(&inputs[i].iter, strides[i]);
            inputs[i].iter.strides = strides[i];
        }
    passes job;
    job.c = c;
    WEFT_TRY(weft_product_make(operation, ctx, 2, inputs, operands[OUTPUT], &job.product));
    size_t copies = bytes[0] + bytes[1];
    int workers = job.product.chosen.threads;
    do
        job.workspace.size = weft_product_workspace(&job.product, workers);
    while (weft_workspace_size(copies + job.workspace.size, 0, 1) > ctx->workspace_limit &&
           --workers > 0);
    weft_workspace workspace = {.shared = copies + job.workspace.size, .workers = 1};
    WEFT_TRY(weft_workspace_acquire(operation, ctx, NULL, &workspace));
    job.workspace.memory = job.workspace.size ? workspace.memory + copies : NULL;
    for (int i = 0; i < 2; i++) {
        weft_iter input = operands[i].iter;
        if (bytes[i])
            weft_redirect(ctx, &input, workspace.memory + i * bytes[0], strides[i]);
        job.inputs[i] = input.data;
    }
    weft_status status = run_passes(&job, alpha, beta);
    weft_workspace_release(ctx, &workspace);
    return status;
}

/* Not inlined, likewise. */
__attribute__((noinline)) static weft_status
contract_mixed(const char *operation, const weft_context *ctx, weft_scalar alpha,
               const weft_operand *inputs, weft_scalar beta, const weft_operand *output)
{
    weft_element a, b;
    WEFT_TRY(weft_scalar_convert(operation, "alpha", alpha, WEFT_C128, &a));
    WEFT_TRY(weft_scalar_convert(operation, "beta", beta, WEFT_C128, &b));
    WEFT_TRY(weft_check_distinct(operation, "C", &output->iter));
    weft_real_product real;
    weft_make_real_product(inputs, output, &real);
    if (a.f64[1] != 0 || b.f64[1] != 0)
        return contract_in_passes(operation, weft_context_resolve(ctx), a.f64, real.operands, b.f64,
                                  output->iter);
    return weft_contract(operation, ctx, weft_real(a.f64[0]), 2, real.operands, weft_real(b.f64[0]),
                         real.operands[OUTPUT]);
}

weft_status weft_contract_pair(const char *operation, const weft_context *ctx, weft_scalar alpha,
                               const weft_operand *inputs, weft_scalar beta, weft_operand output)
{
    if (inputs[0].iter.dtype != inputs[1].iter.dtype)
        return contract_mixed(operation, ctx, alpha, inputs, beta, &output);
    return weft_contract(operation, ctx, alpha, 2, inputs, beta, output);
}

#include "contract/product.h"

#include "base/error.h"
#include "contract/split.h"

static void keep_operand(weft_product *product, int operand, const weft_operand *given)
{
    weft_operand *kept = &product->operands[operand];
    *kept = *given;
    kept->iter.data = NULL;
    kept->iter.extents = product->modes[operand].extents;
    kept->iter.strides = product->modes[operand].strides;
    kept->labels = product->modes[operand].labels;
    for (int mode = 0; mode < given->iter.order; mode++) {
        product->modes[operand].extents[mode] = given->iter.extents[mode];
        product->modes[operand].strides[mode] = given->iter.strides[mode];
        product->modes[operand].labels[mode] = given->labels[mode];
    }
    product->spans[operand] = weft_span_of(&given->iter);
}

/* With so few terms, pricing takes longer than any candidate, so the first one is taken. */
static bool is_brief(const weft_context *ctx, const weft_problem *problem)
{
    enum { FEW_TERMS = 1024 };
    return weft_problem_terms(problem) <= FEW_TERMS && !ctx->repeats;
}

static weft_status refuse_type(const char *operation, weft_dtype dtype)
{
    return WEFT_FAIL(WEFT_ERROR_TYPE,
                     "%s: the operands are %s, but products need a floating type or integers "
                     "of 32 or 64 bits; convert them with copy",
                     operation, weft_dtype_name(dtype));
}

weft_status weft_product_make(const char *operation, const weft_context *ctx, int count,
                              const weft_operand *inputs, weft_operand output,
                              weft_product *product)
{
    const weft_operand operands[WEFT_OPERANDS] = {inputs[0], inputs[count - 1], output};
    weft_request request;
    WEFT_TRY(weft_problem_make(operation, operands, count == 1, &request.problem));
    request.kernels = weft_product_kernels_for(weft_context_isa(ctx), output.iter.dtype);
    if (!request.kernels)
        return refuse_type(operation, output.iter.dtype);
    request.ctx = &product->ctx;
    product->operation = operation;
    product->ctx = *weft_context_resolve(ctx);
    request.problem.brief = is_brief(&product->ctx, &request.problem);
    product->unary = count == 1;
    product->one = weft_element_one(output.iter.dtype);
    product->terms = weft_problem_terms(&request.problem);
    product->sum_terms = request.problem.size[WEFT_K];
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        keep_operand(product, operand, &operands[operand]);

    weft_candidate *chosen = &product->chosen;
    if (product->terms == 0) {
        chosen->choice.solver = NULL;
        chosen->threads = 1;
        chosen->shared_bytes = chosen->worker_bytes = 0;
    } else if (!weft_plan_cheapest(&request, chosen)) {
        return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED, "%s: no solver named %s can do this product",
                         operation, product->ctx.solver);
    }
    return WEFT_OK;
}

void weft_product_request(const weft_product *product, weft_request *request)
{
    request->ctx = &product->ctx;
    request->kernels = weft_product_kernels_for(weft_context_isa(&product->ctx),
                                                product->operands[WEFT_C].iter.dtype);
    /* The operands have passed its checks before. */
    (void)weft_problem_make(product->operation, product->operands, product->unary,
                            &request->problem);
    request->problem.brief = is_brief(&product->ctx, &request->problem);
}

size_t weft_product_workspace(const weft_product *product, int workers)
{
    const weft_candidate *chosen = &product->chosen;
    if (workers == 1 && weft_fits_stack(chosen))
        return 0;
    return weft_workspace_size(chosen->shared_bytes, chosen->worker_bytes, workers);
}

size_t weft_product_least_workspace(const weft_product *product)
{
    if (product->terms == 0 || product->chosen.order.chunks == 1)
        return weft_product_workspace(product, 1);
    weft_context ctx = product->ctx;
    ctx.threads = 1;
    ctx.workspace_limit = 0;
    weft_product least;
    if (weft_product_make(product->operation, &ctx, product->unary ? 1 : 2, product->operands,
                          product->operands[WEFT_C], &least) != WEFT_OK)
        return weft_product_workspace(product, 1);
    return weft_product_workspace(&least, 1);
}

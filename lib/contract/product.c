#include "contract/product.h"

#include "base/error.h"
#include "contract/worker.h"
#include "runtime/workspace.h"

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

static bool try_direct(weft_product *product)
{
    const weft_schedule *schedule = &product->schedule;
    for (int group = 0; group < WEFT_GROUPS; group++)
        if (schedule->boxes[group].count > 1)
            return false;
    if (schedule->staged || weft_tables_size(schedule) > sizeof product->table_memory)
        return false;
    weft_tables_build(schedule, &(weft_block_shape){{0}, false}, product->table_memory,
                      &product->tables);
    const bool *packed = product->tables.packed;
    product->packed_a_bytes = packed[WEFT_A] ? weft_packed_size(schedule, WEFT_A) : 0;
    return product->packed_a_bytes + (packed[WEFT_B] ? weft_packed_size(schedule, WEFT_B) : 0) <=
           WEFT_DIRECT_PACKED_BYTES;
}

static weft_method choose_method(weft_product *product)
{
    weft_schedule *schedule = &product->schedule;
    const int64_t *size = schedule->problem.size;
    if (size[WEFT_M] == 0 || size[WEFT_N] == 0 || size[WEFT_Z] == 0)
        return WEFT_METHOD_NOTHING;
    if (size[WEFT_K] == 0)
        return WEFT_METHOD_SCALE;
    if (size[WEFT_K] == 1 && schedule->problem.unary)
        return WEFT_METHOD_UPDATE;
    weft_schedule_make(&product->ctx, schedule);
    if (try_direct(product))
        return WEFT_METHOD_DIRECT;
    product->worker_bytes = weft_worker_size(schedule);
    return WEFT_METHOD_BLOCKED;
}

weft_status weft_product_make(const char *operation, const weft_context *ctx, int count,
                              const weft_operand *inputs, weft_operand output,
                              weft_product *product)
{
    const weft_operand operands[WEFT_OPERANDS] = {inputs[0], inputs[count - 1], output};
    weft_schedule *schedule = &product->schedule;
    WEFT_TRY(weft_problem_make(operation, operands, count == 1, &schedule->problem));
    schedule->kernels = weft_product_kernels_for(weft_context_isa(ctx), output.iter.dtype);
    if (!schedule->kernels)
        return WEFT_FAIL(WEFT_ERROR_TYPE,
                         "%s: the operands are %s, but products need a floating type or integers "
                         "of 32 or 64 bits; convert them with copy",
                         operation, weft_dtype_name(output.iter.dtype));
    WEFT_TRY(weft_scalar_convert(operation, "1", weft_int(1), output.iter.dtype, &product->one));
    product->operation = operation;
    product->ctx = *weft_context_resolve(ctx);
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        keep_operand(product, operand, &operands[operand]);
    schedule->threads = 1;
    schedule->chunks = 1;
    product->method = choose_method(product);
    return WEFT_OK;
}

size_t weft_partial_bytes(const weft_schedule *schedule)
{
    return schedule->chunks > 1 ? (size_t)weft_operand_bytes(&schedule->problem, WEFT_C) : 0;
}

size_t weft_product_workspace(const weft_product *product, int workers)
{
    const weft_schedule *schedule = &product->schedule;
    if (product->method != WEFT_METHOD_BLOCKED)
        return 0;
    return weft_workspace_size((size_t)schedule->chunks * weft_partial_bytes(schedule),
                               product->worker_bytes, workers);
}

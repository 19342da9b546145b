#include "base/memory.h"
#include "einsum/operands.h"
#include "einsum/plan.h"
#include "einsum/spec.h"
#include "runtime/context.h"

#include <string.h>
#include <weft/einsum.h>

/* A call that plans if `plan` is set, and otherwise runs. */
typedef struct call {
    const weft_context *ctx;
    const char *spec;
    int count;
    const weft_iter *inputs, *output;
    weft_plan **plan;
} call;

/* `operands` and `labels` have room for every input. */
static weft_status label_and_contract(const call *args, weft_operand *operands, weft_labels *labels)
{
    weft_spec_output shape;
    WEFT_TRY(weft_spec_parse(args->spec, args->count, args->inputs, labels, &shape));
    if (args->output->order != shape.order)
        return WEFT_FAIL(
            WEFT_ERROR_SHAPE, "einsum: %s has order %d, but the expression gives order %d",
            weft_name_of(args->count, args->count).text, args->output->order, shape.order);
    /* A plan would repeat a result of extent 1 along a longer mode of the output. */
    for (int mode = 0; args->output->extents && mode < shape.order; mode++)
        if (shape.extents[mode] == 1 && args->output->extents[mode] != 1)
            return WEFT_FAIL(
                WEFT_ERROR_SHAPE,
                "einsum: mode %d of %s has extent %" PRId64 ", but the expression gives 1", mode,
                weft_name_of(args->count, args->count).text, args->output->extents[mode]);
    for (int input = 0; input < args->count; input++)
        operands[input] = (weft_operand){args->inputs[input], labels[input], false};
    weft_operand output = {*args->output, shape.labels, false};
    if (args->plan)
        return weft_plan_make("einsum", args->ctx, args->count, operands, output, args->plan);
    return weft_plan_run_once("einsum", args->ctx, args->count, operands, output);
}

static weft_status einsum(const call *args)
{
    WEFT_TRY(weft_check_inputs("einsum", args->count, args->inputs));
    if (args->count <= 2) {
        weft_operand operands[2];
        weft_labels labels[2];
        return label_and_contract(args, operands, labels);
    }
    const weft_allocator *allocator = &weft_context_resolve(args->ctx)->allocator;
    size_t size = (size_t)args->count * (sizeof(weft_operand) + sizeof(weft_labels));
    void *memory;
    WEFT_TRY(weft_allocate("einsum", allocator, size, &memory));
    weft_operand *operands = memory;
    weft_status status = label_and_contract(args, operands, (void *)(operands + args->count));
    weft_release(allocator, memory, size);
    return status;
}

weft_status weft_iter_einsum(const weft_context *ctx, const char *spec, int count,
                             const weft_iter *inputs, weft_iter output)
{
    return einsum(&(call){ctx, spec, count, inputs, &output, NULL});
}

weft_status weft_einsum_plan(const weft_context *ctx, const char *spec, int count,
                             const weft_iter *inputs, weft_iter output, weft_plan **plan)
{
    WEFT_TRY(weft_require("einsum", "plan", plan));
    return einsum(&(call){ctx, spec, count, inputs, &output, plan});
}

weft_status weft_einsum_shape(const char *spec, int count, const weft_iter *inputs, int *order,
                              int64_t *extents)
{
    WEFT_TRY(weft_check_inputs("einsum", count, inputs));
    WEFT_TRY(weft_require("einsum", "order", order));
    WEFT_TRY(weft_require("einsum", "extents", extents));
    weft_spec_output shape;
    WEFT_TRY(weft_spec_parse(spec, count, inputs, NULL, &shape));
    *order = shape.order;
    memcpy(extents, shape.extents, (size_t)shape.order * sizeof *extents);
    return WEFT_OK;
}

/* The operations that write without computing: copy, transpose, fill and iota. */
#include "elementwise/convert.h"
#include "elementwise/map.h"
#include "elementwise/operands.h"

#include <weft/iter_algorithms.h>

typedef struct conversion {
    weft_isa isa;
    weft_dtype from, to;
} conversion;

static void convert_segment(void *argument, const weft_segment *segment)
{
    const conversion *types = argument;
    weft_convert(types->isa, types->from, segment->data[1], segment->count, types->to,
                 segment->data[0]);
}

weft_status weft_iter_copy(const weft_context *ctx, weft_iter a, weft_iter output)
{
    WEFT_TRY(weft_check_operands("copy", &a, NULL, &output));
    if (a.dtype == WEFT_OPAQUE || output.dtype == WEFT_OPAQUE)
        WEFT_TRY(weft_check_same_type("copy", &a, "the output", &output));
    if (weft_dtype_kind(a.dtype) == WEFT_KIND_COMPLEX &&
        weft_dtype_kind(output.dtype) != WEFT_KIND_COMPLEX)
        return WEFT_FAIL(WEFT_ERROR_TYPE,
                         "copy: A is %s, but the output is %s: take the real part, the imaginary "
                         "part or the absolute value",
                         weft_dtype_name(a.dtype), weft_dtype_name(output.dtype));
    conversion types = {weft_context_isa(ctx), a.dtype, output.dtype};
    weft_traversal traversal = weft_map_traversal(NULL, &a, NULL, &output);
    if (a.dtype != output.dtype) {
        traversal.function = convert_segment;
        traversal.argument = &types;
    }
    return weft_run_map("copy", ctx, traversal);
}

static weft_status check_permutation(const int *permutation, const weft_iter *a,
                                     const weft_iter *output)
{
    if (a->order > 0)
        WEFT_TRY(weft_require("transpose", "the permutation", permutation));
    bool seen[WEFT_MAX_ORDER] = {false};
    for (int mode = 0; mode < a->order; mode++) {
        int source = permutation[mode];
        if (source < 0 || source >= a->order)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                             "transpose: entry %d of the permutation is %d, but A has order %d",
                             mode, source, a->order);
        if (seen[source])
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "transpose: the permutation has mode %d twice",
                             source);
        seen[source] = true;
    }
    if (a->order != output->order)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "transpose: A has order %d, but the output has order %d",
                         a->order, output->order);
    for (int mode = 0; mode < a->order; mode++)
        if (a->extents[permutation[mode]] != output->extents[mode])
            return WEFT_FAIL(WEFT_ERROR_SHAPE,
                             "transpose: mode %d of A has extent %" PRId64
                             ", but mode %d of the output has extent %" PRId64,
                             permutation[mode], a->extents[permutation[mode]], mode,
                             output->extents[mode]);
    return WEFT_OK;
}

weft_status weft_iter_transpose(const weft_context *ctx, weft_iter a, const int *permutation,
                                weft_iter output)
{
    WEFT_TRY(weft_check_input("transpose", "A", &a));
    WEFT_TRY(weft_check_output("transpose", "the output", &output));
    WEFT_TRY(check_permutation(permutation, &a, &output));
    WEFT_TRY(weft_check_same_type("transpose", &a, "the output", &output));
    int64_t strides[WEFT_MAX_ORDER];
    for (int mode = 0; mode < a.order; mode++)
        strides[mode] = a.strides[permutation[mode]];
    a.extents = output.extents;
    a.strides = strides;
    return weft_run_map("transpose", ctx, weft_map_traversal(NULL, &a, NULL, &output));
}

weft_status weft_iter_fill(const weft_context *ctx, weft_scalar value, weft_iter output)
{
    weft_element element;
    WEFT_TRY(weft_check_output("fill", "the output", &output));
    WEFT_TRY(weft_scalar_convert("fill", "the value", value, output.dtype, &element));
    weft_iter source = weft_repeated(&output, &element);
    weft_traversal traversal = weft_map_traversal(NULL, &source, NULL, &output);
    weft_run_traversal(ctx, &traversal);
    return WEFT_OK;
}

/* Counts in uint64, double or complex double, and converts from there. */
typedef struct counter {
    conversion types;
    weft_element start;
} counter;

static void count_segment(void *argument, const weft_segment *segment)
{
    const counter *from = argument;
    const conversion *types = &from->types;
    for (int64_t done = 0; done < segment->count; done += WEFT_BATCH) {
        int64_t length = weft_min(WEFT_BATCH, segment->count - done), positions[WEFT_BATCH];
        uint64_t integers[WEFT_BATCH];
        double parts[2 * WEFT_BATCH];
        weft_segment_positions(segment, done, length, positions);
        for (int64_t i = 0; types->from == WEFT_U64 && i < length; i++)
            integers[i] = from->start.u64 + (uint64_t)positions[i];
        for (int64_t i = 0; types->from == WEFT_F64 && i < length; i++)
            parts[i] = from->start.f64[0] + (double)positions[i];
        for (int64_t i = 0; types->from == WEFT_C128 && i < length; i++) {
            parts[2 * i] = from->start.f64[0] + (double)positions[i];
            parts[2 * i + 1] = from->start.f64[1];
        }
        weft_convert(types->isa, types->from, types->from == WEFT_U64 ? (void *)integers : parts,
                     length, types->to,
                     segment->data[0] + done * (int64_t)weft_dtype_size(types->to));
    }
}

weft_status weft_iter_iota(const weft_context *ctx, weft_scalar start, weft_iter output)
{
    weft_element first;
    WEFT_TRY(weft_check_output("iota", "the output", &output));
    WEFT_TRY(weft_check_kind("iota", "the output", &output, WEFT_ARITHMETIC));
    WEFT_TRY(weft_scalar_convert("iota", "the start", start, output.dtype, &first));
    weft_scalar wide = weft_scalar_load(output.dtype, &first);
    counter from = {.types = {weft_context_isa(ctx), wide.dtype, output.dtype}};
    if (wide.dtype == WEFT_I64 || wide.dtype == WEFT_U64) {
        from.types.from = WEFT_U64;
        from.start.u64 = wide.as.u64;
    } else {
        from.start = (weft_element){.f64 = {wide.as.c128[0], wide.as.c128[1]}};
    }
    weft_traversal traversal = {.count = 1,
                                .operands = {output},
                                .writes = true,
                                .positions = true,
                                .function = count_segment,
                                .argument = &from};
    weft_run_traversal(ctx, &traversal);
    return WEFT_OK;
}

#include "elementwise/snapshot.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "elementwise/traversal.h"
#include "iter/check.h"
#include "iter/overlap.h"

bool weft_same_elements(const weft_iter *a, const weft_iter *b)
{
    if (a->data != b->data || a->dtype != b->dtype ||
        weft_element_bytes(a) != weft_element_bytes(b))
        return false;
    for (int mode = 0; mode < a->order; mode++)
        if (a->extents[mode] > 1 && a->strides[mode] != b->strides[mode])
            return false;
    return true;
}

/* The extent of a mode, or 1 if it only repeats elements. */
static int64_t distinct_extent(const weft_iter *iter, int mode)
{
    return iter->strides[mode] ? iter->extents[mode] : 1;
}

size_t weft_compact_strides(const weft_iter *iter, int64_t *strides)
{
    int64_t elements = 1;
    for (int mode = 0; mode < iter->order; mode++) {
        strides[mode] = distinct_extent(iter, mode) > 1;
        elements *= distinct_extent(iter, mode);
        for (int other = 0; strides[mode] && other < iter->order; other++) {
            if (iter->extents[other] == 1)
                continue;
            int64_t excess =
                weft_magnitude(iter->strides[mode]) - weft_magnitude(iter->strides[other]);
            if (excess > 0 || (excess == 0 && other < mode))
                strides[mode] *= distinct_extent(iter, other);
        }
    }
    return (size_t)weft_round_up(elements * weft_element_bytes(iter), WEFT_LINE);
}

void weft_redirect(const weft_context *ctx, weft_iter *input, void *memory, const int64_t *strides)
{
    int64_t extents[WEFT_MAX_ORDER];
    for (int mode = 0; mode < input->order; mode++)
        extents[mode] = distinct_extent(input, mode);
    weft_traversal copy = {.count = 2, .operands = {*input, *input}, .writes = true};
    copy.operands[0].data = input->data = memory;
    copy.operands[0].strides = input->strides = strides;
    copy.operands[0].extents = copy.operands[1].extents = extents;
    weft_run_traversal(ctx, &copy);
}

weft_status weft_take_snapshot(const char *operation, const weft_context *ctx, int count,
                               weft_iter *operands, weft_snapshot *snapshot)
{
    size_t bytes[1 + WEFT_SNAPSHOT_INPUTS] = {0};
    snapshot->workspace.shared = 0;
    for (int input = 1; input < count; input++) {
        if (!weft_same_elements(&operands[input], operands) &&
            weft_overlap(&operands[input], operands))
            bytes[input] = weft_compact_strides(&operands[input], snapshot->strides[input - 1]);
        snapshot->workspace.shared += bytes[input];
    }
    WEFT_TRY(weft_workspace_acquire(operation, ctx, NULL, &snapshot->workspace));
    size_t at = 0;
    for (int input = 1; input < count; at += bytes[input++])
        if (bytes[input])
            weft_redirect(ctx, &operands[input], snapshot->workspace.memory + at,
                          snapshot->strides[input - 1]);
    return WEFT_OK;
}

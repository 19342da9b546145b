/* Copies of the inputs that an output would overwrite before they are read. */
#ifndef WEFT_ELEMENTWISE_SNAPSHOT_H
#define WEFT_ELEMENTWISE_SNAPSHOT_H

#include "runtime/workspace.h"

#include <weft/iter.h>

enum { WEFT_SNAPSHOT_INPUTS = 3 };

typedef struct weft_snapshot {
    weft_workspace workspace;
    int64_t strides[WEFT_SNAPSHOT_INPUTS][WEFT_MAX_ORDER];
} weft_snapshot;

/* Whether checked operands of equal extents have the same element at each index. */
bool weft_same_elements(const weft_iter *a, const weft_iter *b);

/* Dense strides in the order of those of `iter`, and 0 where its are. Returns the bytes that they
 * span, in whole lines. */
size_t weft_compact_strides(const weft_iter *iter, int64_t *strides);

/* Copies an input to `memory` with such strides, and makes it describe the copy. */
void weft_redirect(const weft_context *ctx, weft_iter *input, void *memory, const int64_t *strides);

/* operands[0] is the output, and one to three inputs of its extents follow. Each input that
 * overlaps it, other than element for element, is redirected to a copy. The copies are the shared
 * part of snapshot->workspace, whose `each` and `workers` the caller sets, and which it releases.
 */
weft_status weft_take_snapshot(const char *operation, const weft_context *ctx, int count,
                               weft_iter *operands, weft_snapshot *snapshot);

#endif

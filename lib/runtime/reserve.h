/* The reserve: workspace that is kept between calls. Fresh pages take a team longer to fault in
 * than many products take, and the caller alone would have to unmap them. */
#ifndef WEFT_RUNTIME_RESERVE_H
#define WEFT_RUNTIME_RESERVE_H

#include "runtime/context.h"

/* Memory for one call, at a cache line and not cleared. */
typedef struct weft_loan {
    void *block; /* as it was allocated; NULL for no loan */
    size_t size;
    char *memory;
    size_t stride; /* from one part to the next */
    int parts;
    int threads; /* of the largest team that it has served, or 0 if it is not to be kept */
} weft_loan;

/* Whether a call that is made here and now takes so many bytes from the reserve. */
bool weft_may_keep(const weft_context *ctx, size_t bytes);

/* From the reserve if that may be, and otherwise exactly `bytes` from the context's allocator. */
weft_status weft_borrow(const char *operation, const weft_context *ctx, size_t bytes,
                        weft_loan *loan);

/* From the reserve: several parts, each at a multiple of `alignment`. As long as a block is kept,
 * a part keeps its pages, and so stays on the NUMA node of the worker that first wrote it. */
weft_status weft_borrow_parts(const char *operation, const weft_context *ctx, size_t each,
                              size_t alignment, int parts, weft_loan *loan);

void weft_give_back(const weft_context *ctx, const weft_loan *loan);

#endif

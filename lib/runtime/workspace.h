/* The scratch memory of one call: a shared part, then one part per worker. */
#ifndef WEFT_RUNTIME_WORKSPACE_H
#define WEFT_RUNTIME_WORKSPACE_H

#include "runtime/reserve.h"

/* Memory that the caller supplies, at any alignment. */
typedef struct weft_buffer {
    char *memory;
    size_t size;
} weft_buffer;

typedef struct weft_workspace {
    size_t shared, each; /* in: the bytes of the shared part, and of each worker's */
    int workers;         /* in: those wanted; out: those that fit */
    char *memory;        /* out: the shared part */
    char *parts;         /* the first worker's, with the others `stride` bytes apart */
    size_t stride;
    size_t allocated; /* the size that counts against the limit; 0 if the memory is the caller's */
    weft_loan loans[2];
} weft_workspace;

/* The boundary between workers' parts of `each` bytes on a machine with `nodes` NUMA nodes. A page
 * lies on the node of the thread that first writes it, so large parts share none. */
size_t weft_workspace_alignment(size_t each, int nodes);

/* The bytes that `workers` workers need, with room to align them; 0 if nothing is needed. */
size_t weft_workspace_size(size_t shared, size_t each, int workers);

/* Takes the memory from `supplied`, or from the allocator if that is NULL. It lowers the number of
 * workers to fit the supplied size or the context's limit, and fails if even one does not fit. */
weft_status weft_workspace_acquire(const char *operation, const weft_context *ctx,
                                   const weft_buffer *supplied, weft_workspace *workspace);

/* A worker's own part, at a cache line. */
void *weft_workspace_part(const weft_workspace *workspace, int worker);

void weft_workspace_release(const weft_context *ctx, const weft_workspace *workspace);

#endif

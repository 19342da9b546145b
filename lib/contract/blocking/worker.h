/* What one worker keeps in its memory from block to block. */
#ifndef WEFT_CONTRACT_BLOCKING_WORKER_H
#define WEFT_CONTRACT_BLOCKING_WORKER_H

#include "base/arithmetic.h"
#include "contract/blocking/block.h"
#include "contract/blocking/blocking.h"

/* Blocks at the edges have other shapes and so other tables. A worker keeps the last few. */
enum { WEFT_KEPT_SHAPES = 4 };

/* The head of that memory. */
typedef struct weft_worker {
    _Alignas(WEFT_LINE) const weft_blocking *blocking;
    const char *inputs[2];
    const weft_call *call;
    char *output; /* or its first copy, with the others `copy_size` bytes apart */
    int64_t copy_size;
    int64_t last_safe_a;       /* up to this offset, a block of A is followed by a vector of A */
    weft_scaling first, later; /* for the first box of a sum, and for those that add to it */
    bool stream, halves;

    int shape_count;
    weft_block_shape shapes[WEFT_KEPT_SHAPES];
    weft_tables tables[WEFT_KEPT_SHAPES];
    char *table_memory;
    weft_packed packed[2];
    uint64_t packed_shapes[2][WEFT_GROUPS];
    int64_t *lines[2]; /* the offsets of the cache lines in a block of each input */
    int64_t line_count[2];
} weft_worker;

/* The bytes of the memory, head included, in whole lines. */
size_t weft_worker_size(const weft_blocking *blocking);

/* Lays the memory out for one call. */
void weft_worker_start(weft_worker *self, const weft_blocking *blocking, const weft_call *call);

/* The tables for the next block. It forgets what was packed for another shape. */
const weft_tables *weft_worker_tables(weft_worker *self, const weft_block_shape *shape);

#endif

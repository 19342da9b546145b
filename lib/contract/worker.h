/* What one worker keeps in its workspace from block to block. */
#ifndef WEFT_CONTRACT_WORKER_H
#define WEFT_CONTRACT_WORKER_H

#include "base/arithmetic.h"
#include "contract/block.h"

/* Blocks at the edges have other shapes and so other tables. A worker keeps the last few. */
enum { WEFT_KEPT_SHAPES = 4 };

/* The head of the workspace. */
typedef struct weft_worker {
    _Alignas(WEFT_LINE) bool ready;
    int shape_count;
    weft_block_shape shapes[WEFT_KEPT_SHAPES];
    weft_tables tables[WEFT_KEPT_SHAPES];
    char *table_memory, *stage;
    weft_packed packed[2];
    uint64_t packed_shapes[2][WEFT_GROUPS];
    int64_t *lines[2]; /* the offsets of the cache lines in a block of each input */
    int64_t line_count[2];
} weft_worker;

/* The bytes of the workspace, head included. */
size_t weft_worker_size(const weft_schedule *schedule);

/* Lays the workspace out, and sets `ready`. */
void weft_worker_prepare(weft_worker *self, const weft_schedule *schedule,
                         const char *const inputs[2]);

/* The tables for the next block. It forgets what was packed for another shape. */
const weft_tables *weft_worker_tables(weft_worker *self, const weft_schedule *schedule,
                                      const weft_block_shape *shape);

#endif

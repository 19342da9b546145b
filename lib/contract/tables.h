/* The tables that describe the blocks of one shape to the leaves. */
#ifndef WEFT_CONTRACT_TABLES_H
#define WEFT_CONTRACT_TABLES_H

#include "contract/schedule.h"

/* What decides a block's tables. */
typedef struct weft_block_shape {
    uint64_t short_modes[WEFT_GROUPS];
    bool may_overread; /* a partial vector of A can be loaded whole: elements of A follow it */
} weft_block_shape;

typedef struct weft_tables {
    weft_block block;
    bool packed[2];
    weft_packing packing[2];
    const int64_t *b_columns; /* the lanes form packs each column of B by itself */
    const int64_t *c_columns; /* in C, whereas those of a staged block are in a slice */
    int64_t batch_count;
    const int64_t *batch[WEFT_OPERANDS];
} weft_tables;

/* Upper bounds, in whole cache lines, for every block of a schedule. */
size_t weft_tables_size(const weft_schedule *schedule);
size_t weft_packed_size(const weft_schedule *schedule, int operand);
size_t weft_slice_size(const weft_schedule *schedule); /* 0 if C is not staged */

/* `memory` has weft_tables_size bytes, aligned for int64_t. */
void weft_tables_build(const weft_schedule *schedule, const weft_block_shape *shape, void *memory,
                       weft_tables *tables);

#endif

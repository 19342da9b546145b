/* The run of the leaves on one block. */
#ifndef WEFT_CONTRACT_BLOCK_H
#define WEFT_CONTRACT_BLOCK_H

#include "contract/tables.h"

/* A buffer of weft_packed_size bytes. */
typedef struct weft_packed {
    char *memory;
    const char *source; /* of its content, which is not packed again; NULL if none */
} weft_packed;

/* Packs what must be, and multiplies, for each batch index of the block that `pass` points to. */
void weft_run_block(const weft_schedule *schedule, const weft_tables *tables, weft_packed packed[2],
                    weft_pass *pass);

/* About how often weft_run_block will prefetch. */
int64_t weft_count_prefetches(const weft_schedule *schedule, const weft_tables *tables,
                              const weft_packed packed[2], const weft_pass *pass);

/* One product of a batch, from inputs that are packed already or need not be. */
static inline void weft_multiply(const weft_schedule *schedule, const weft_block *block,
                                 weft_pass *pass)
{
    if (block->bundles)
        schedule->kernels->multiply_bundles(block, pass);
    else
        schedule->kernels->multiply(schedule->form, block, pass);
}

#endif

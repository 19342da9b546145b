/* The run of the leaves on one block. */
#ifndef WEFT_CONTRACT_BLOCKING_BLOCK_H
#define WEFT_CONTRACT_BLOCKING_BLOCK_H

#include "contract/blocking/tables.h"

/* A buffer of the form's packed size. */
typedef struct weft_packed {
    char *memory;
    const char *source; /* of its content, which is not packed again; NULL if none */
} weft_packed;

/* Where a block begins in a result of which only half is computed. */
typedef struct weft_half {
    const weft_blocking *blocking;
    int64_t row, column;
} weft_half;

/* Packs what must be, and multiplies, for each batch index of the block that `pass` points to.
 * `half` is NULL for all of it. */
void weft_run_block(const weft_product_kernels *kernels, const weft_tables *tables,
                    weft_packed packed[2], const weft_half *half, weft_pass *pass);

/* About how often weft_run_block will prefetch. */
int64_t weft_count_prefetches(const weft_tables *tables, const weft_packed packed[2],
                              const weft_pass *pass);

#endif

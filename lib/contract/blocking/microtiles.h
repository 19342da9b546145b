/* The choice of the microtile. */
#ifndef WEFT_CONTRACT_BLOCKING_MICROTILES_H
#define WEFT_CONTRACT_BLOCKING_MICROTILES_H

#include "contract/blocking/blocking.h"

/* The rows of the leaf in a box of M with these short modes. */
int64_t weft_count_rows(const weft_blocking *blocking, uint64_t short_modes);

/* How that many rows are covered by the blocking's microtile. */
weft_heights weft_cut_rows(const weft_blocking *blocking, int64_t rows);

/* The microtiles of a whole block, and the cycles that they take together for each term. */
typedef struct weft_microtile_work {
    double microtiles, term_cycles;
} weft_microtile_work;

weft_microtile_work weft_microtiles_of_block(const weft_blocking *blocking);

/* Sets the blocking's microtile, `panels`, `stream` and `stretch`, once its boxes are chosen. */
void weft_choose_microtile(weft_blocking *blocking, bool large_output);

#endif

/* A worker's walk from block to block, which prefetches each block during the one before. */
#ifndef WEFT_CONTRACT_BLOCKING_WALK_H
#define WEFT_CONTRACT_BLOCKING_WALK_H

#include "contract/blocking/partials.h"
#include "contract/blocking/worker.h"

/* A block, by its box in each group. */
typedef struct weft_block_place {
    weft_box boxes[WEFT_GROUPS];
    int64_t sum; /* the number of the box of K */
    weft_partial partial;
} weft_block_place;

/* Whether consecutive boxes of M take turns with one packed box of B. */
static inline bool weft_shares_b(const weft_blocking *blocking)
{
    return blocking->pack[WEFT_B] && !blocking->form->b_has_rows && !blocking->form->single_rows;
}

/* The most boxes of M that take turns with one packed box of B. */
int64_t weft_walk_together(const weft_blocking *blocking);

/* A step is a box of the sum. There is just one if no units form a convoy. */
weft_convoys weft_walk_convoys(const weft_blocking *blocking);

/* The first block of a unit. Past the last unit it wraps, which only wastes a prefetch. */
weft_block_place weft_unit_place(const weft_candidate *candidate, int64_t unit);

char *weft_output_at(const weft_worker *self, const weft_block_place *at);
const weft_tables *weft_tables_at(weft_worker *self, const weft_block_place *at);

/* Part `part` of `parts` of the lines of an input's block at `next`, unless it is that at `now`. */
weft_line_list weft_lines_ahead(const weft_worker *self, int input, const weft_block_place *now,
                                const weft_block_place *next, int64_t part, int64_t parts);

/* Multiplies the block at `at` into `c`, and meanwhile prefetches `next_b` and the rest of `next`.
 */
void weft_walk_block(weft_worker *self, const weft_block_place *at, const weft_block_place *next,
                     char *c, const weft_scaling *scaling, weft_line_list next_b);

#endif

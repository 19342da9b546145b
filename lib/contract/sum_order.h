/* All that decides how a sum is rounded. Candidates with equal orders give the same bits, whatever
 * their solvers, their blocks of free modes and their threads. */
#ifndef WEFT_CONTRACT_SUM_ORDER_H
#define WEFT_CONTRACT_SUM_ORDER_H

#include "contract/problem.h"

typedef struct weft_sum_order {
    /* The modes of the sum, the fastest first. Within a box, each term is added to those before it
     * by the kernels' multiply-add. Each box is then scaled and added to C. */
    int depth;
    struct {
        int64_t box;       /* its extent in this mode */
        int64_t stride[2]; /* in the caller's first and second input */
    } modes[WEFT_MAX_ORDER];

    int64_t chunks; /* groups of boxes that are summed apart, and then pairwise */
    /* If not 0, the lanes of a vector each sum their own terms, and begin anew after so many. */
    int64_t lane_terms;
    int streams; /* if not 0, the terms are cut into so many parts, and taken from each in turn */
    bool adds_c_last; /* beta * C is added after the last of several boxes, not to the first */
    bool scales_last; /* so is alpha applied only to the whole sum */
    bool signs_first; /* complex terms are conjugated, not their sums; a zero may show it */
    bool copies;      /* there is no multiply-add at all */
} weft_sum_order;

/* The terms in the order of the problem's K, in boxes of these extents. NULL is for a single box.
 */
void weft_sum_order_set(weft_sum_order *order, const weft_problem *problem, const int64_t *box);

bool weft_sum_orders_equal(const weft_sum_order *a, const weft_sum_order *b);

#endif

/* The output is far larger than both inputs, and the sum is short. The inputs are packed, at little
 * cost, into large blocks, and C is written once in long runs. */
#include "base/arithmetic.h"
#include "contract/blocking/outer.h"
#include "contract/blocking/sum.h"

/* Writing an element takes about as long as this many terms of its sum. */
enum { MOST_TERMS = 64 };

/* The tables of a box take 16 to 32 bytes an entry, and should stay in cache with it. */
enum { MOST_ENTRIES = 2048 };

/* Enough rows for several microtiles to share each band of B. */
enum { LEAST_ROWS = 48 };

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    (void)kernels;
    int64_t k = problem->size[WEFT_K],
            fewer = weft_min(problem->size[WEFT_M], problem->size[WEFT_N]);
    bool suits = k <= MOST_TERMS && fewer >= 4 * k && fewer >= 64;
    return forced || suits;
}

static void propose(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_outer_begin(candidate);
    weft_cut_sum(candidate, weft_outer_depth(blocking->problem), true);
    weft_caches caches = weft_caches_of(candidate->machine);
    int64_t bytes = blocking->boxes[WEFT_K].volume * blocking->problem->element;
    /* Rows beyond C's contiguous run would only add streams to write. The packed rows stay in the
     * first-level cache, so that the buffers for its misses are all free for writing. */
    int64_t rows = weft_output_fiber(&blocking->problem->groups[WEFT_M]);
    rows = weft_max(weft_min(rows, caches.l1 * 5 / 8 / bytes), LEAST_ROWS);
    blocking->budget[WEFT_M] = weft_min(weft_min(rows, caches.l2 / 4 / bytes), MOST_ENTRIES);
    blocking->budget[WEFT_N] = weft_min(caches.l2 / 2 / bytes, MOST_ENTRIES);
    blocking->pack[WEFT_A] = blocking->pack[WEFT_B] = true;
}

const weft_solver weft_solver_expanding = {.name = "expanding",
                                           .offers = offers,
                                           .propose = propose,
                                           .count = weft_blocking_count,
                                           WEFT_RUNS_IN_BLOCKS};

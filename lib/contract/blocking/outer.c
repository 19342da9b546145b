#include "contract/blocking/outer.h"

#include "base/arithmetic.h"
#include "contract/blocking/builder.h"
#include "contract/blocking/microtiles.h"
#include "contract/blocking/sum.h"
#include "contract/counts.h"

/* The depth of a box of the sum. Each box is another pass over C, but a deeper one leaves room for
 * fewer rows of A in cache. Depths of 2 to 4 KiB run about equally fast, and by 512 terms a
 * microtile's own overhead is below 1%. */
enum { DEPTH_BYTES = 3072, MOST_DEPTH = 512 };

/* A stretch shorter than this spends too much of its time starting and ending. */
enum { SHORTEST_STRETCH = 8 };

void weft_outer_build(weft_builder *b)
{
    const weft_blocking *blocking = b->blocking;
    const weft_packing *packing = &b->tables->packing[WEFT_B];
    weft_build_rows(b, weft_place_by_rows(b, WEFT_A, blocking->kernels->masks), NULL);
    if (blocking->panels) {
        weft_pack_along(b, WEFT_B, WEFT_N, WEFT_K);
        weft_build_columns(b, NULL, packing->vector_step, b->lanes);
    } else {
        const int64_t *in_b = weft_place_by_sum(b, WEFT_B, WEFT_N);
        weft_build_columns(b, in_b, in_b ? 0 : packing->column_step, 1);
    }
    const int64_t vector = b->lanes * b->element;
    weft_build_stretches(b, (int64_t[]){vector, blocking->panels ? vector : b->element},
                         blocking->stretch, 1);
}

size_t weft_outer_packed_size(const weft_blocking *blocking, int input)
{
    int64_t bytes = blocking->boxes[WEFT_K].volume * blocking->problem->element;
    int64_t lanes = blocking->kernels->lanes, columns = blocking->boxes[WEFT_N].volume;
    if (input == WEFT_A)
        return weft_strips_size(blocking, weft_count_rows(blocking, 0), bytes * lanes);
    if (blocking->panels)
        return weft_strips_size(blocking, weft_divide_up(columns, lanes), bytes * lanes);
    return weft_strips_size(blocking, blocking->pack[WEFT_B] ? columns : 0, bytes);
}

void weft_outer_count_packing(const weft_blocking *blocking, int input, double times,
                              weft_work *work)
{
    if (input == WEFT_A) {
        weft_count_packed_rows(blocking, WEFT_A, times, work);
    } else if (blocking->pack[WEFT_B]) {
        const weft_nest *along = &blocking->problem->groups[blocking->panels ? WEFT_N : WEFT_K];
        int lanes = blocking->kernels->lanes;
        double vectors =
            times * blocking->problem->bytes[WEFT_B] / (double)(blocking->problem->element * lanes);
        weft_count_packed_vectors(blocking, WEFT_B, along->depth > 0 ? along->loops : NULL, vectors,
                                  weft_broken_share(along, lanes), work);
    }
}

const weft_block_form weft_outer_form = {.microtile = WEFT_FORM_OUTER,
                                         .along = "m",
                                         .has_panels = true,
                                         .build = weft_outer_build,
                                         .packed_size = weft_outer_packed_size,
                                         .count_packing = weft_outer_count_packing};

/* Rows in A's order would be scattered into C with every box of the sum. So a small C is computed
 * in that order, and transposed once at the end. */
static void follow_a(weft_blocking *blocking)
{
    enum { LEAST_TERMS = 64, LEAST_BYTES = 256 << 10 };
    weft_problem *problem = blocking->problem;
    if (blocking->problem->bytes[WEFT_C] > WEFT_TINY_OUTPUT_BYTES ||
        problem->size[WEFT_K] < LEAST_TERMS || blocking->problem->bytes[WEFT_A] < LEAST_BYTES)
        return;
    weft_problem_order(problem, WEFT_M, WEFT_A);
    weft_redirect_output(blocking);
    weft_nest_merge(&problem->groups[WEFT_M]);
}

weft_blocking *weft_outer_begin(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_blocking_begin(candidate, &weft_outer_form);
    if (candidate->choice.variant & WEFT_ALONG_A)
        follow_a(blocking);
    weft_order_rows(blocking, candidate->choice.variant);
    weft_problem_order_sum(blocking->problem);
    return blocking;
}

/* A sum that is only a little too long stays whole, which saves a second pass over C. So does its
 * first mode, which keeps the runs along it whole. */
int64_t weft_outer_depth(const weft_problem *problem)
{
    int64_t depth = weft_min(DEPTH_BYTES / problem->element, MOST_DEPTH);
    if (problem->size[WEFT_K] <= depth * 3 / 2)
        return problem->size[WEFT_K];
    int64_t first = problem->groups[WEFT_K].loops[0].extent;
    return first <= depth * 3 / 2 ? weft_max(first, depth) : depth;
}

bool weft_outer_in_place(const weft_blocking *blocking, int input)
{
    const weft_problem *problem = blocking->problem;
    const weft_nest *sum = &problem->groups[WEFT_K];
    if (sum->depth == 0)
        return true;
    if (sum->depth > 1 && sum->loops[0].extent < SHORTEST_STRETCH)
        return problem->size[WEFT_K] < 2 * (int64_t)SHORTEST_STRETCH;
    /* Lines that collide do no harm if each is used only once. A band of B must stay in the
     * first-level cache, but A only in the second. */
    int64_t uses = input == WEFT_A ? problem->size[WEFT_N] / WEFT_MICROTILE_COLUMNS
                                   : problem->size[WEFT_M] / blocking->kernels->lanes / 2;
    return uses <= 1 ||
           !weft_lines_collide(sum->loops[0].stride[input] * problem->element,
                               weft_min(sum->loops[0].extent, blocking->budget[WEFT_K]),
                               input == WEFT_A ? WEFT_L2_PERIOD : WEFT_L1_PERIOD);
}

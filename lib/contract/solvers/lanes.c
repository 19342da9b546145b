/* Vectors run along a batch mode, each lane computing a product of its own. This is for outputs
 * whose fastest mode is in both inputs, as in Hadamard and Khatri-Rao products, and for batches of
 * products too small to fill a vector. */
#include "base/arithmetic.h"
#include "contract/blocking/builder.h"
#include "contract/blocking/microtiles.h"
#include "contract/blocking/rows.h"
#include "contract/blocking/sum.h"

/* Every term loads two vectors, so shallow, wide blocks lose nothing and read longer runs. */
enum { DEPTH = 32, COLUMNS = 16, MOST_ENTRIES = 4096 };

/* Moves the batch modes into M, whose strides in B are then no longer 0. */
static void fold_batch(weft_problem *problem)
{
    while (problem->groups[WEFT_Z].depth > 0)
        weft_problem_move(problem, WEFT_Z, 0, WEFT_M);
    weft_problem_order(problem, WEFT_M, WEFT_C);
}

static void build(weft_builder *b)
{
    weft_tables *tables = b->tables;
    const int64_t *in_a = weft_place_by_rows(b, WEFT_A, false);
    const int64_t *in_b = weft_place_by_rows(b, WEFT_B, false);
    weft_build_rows(b, in_a, in_b);
    const weft_packing *packing = &tables->packing[WEFT_B];
    tables->b_columns = weft_list_offsets(b, WEFT_N, WEFT_B);
    weft_build_columns(b, in_b ? tables->b_columns : NULL,
                       in_b ? 0 : packing->vector_count * packing->vector_step, 1);
    const int64_t vector = b->lanes * b->element;
    weft_build_stretches(b, (int64_t[]){vector, vector}, b->blocking->stretch, 1);
}

static size_t packed_size(const weft_blocking *blocking, int input)
{
    int64_t columns = input == WEFT_A ? 1 : blocking->boxes[WEFT_N].volume;
    return weft_strips_size(blocking, weft_count_rows(blocking, 0) * columns,
                            blocking->boxes[WEFT_K].volume * blocking->kernels->lanes *
                                blocking->problem->element);
}

static void count_packing(const weft_blocking *blocking, int input, double times, weft_work *work)
{
    double columns = input == WEFT_A ? 1 : (double)blocking->problem->size[WEFT_N];
    weft_count_packed_rows(blocking, input, times * columns, work);
}

static const weft_block_form form = {.microtile = WEFT_FORM_LANES,
                                     .along = "the batch",
                                     .b_has_rows = true,
                                     .build = build,
                                     .packed_size = packed_size,
                                     .count_packing = count_packing};

/* Whether A is contiguous along another mode of M or Z than the one that is fastest in C. */
static bool a_runs_apart(const weft_problem *problem)
{
    const weft_loop *fastest = NULL, *in_a = NULL;
    for (int group = WEFT_M; group <= WEFT_Z; group += WEFT_Z - WEFT_M)
        for (int mode = 0; mode < problem->groups[group].depth; mode++) {
            const weft_loop *loop = &problem->groups[group].loops[mode];
            fastest = !fastest || loop->stride[WEFT_C] < fastest->stride[WEFT_C] ? loop : fastest;
            in_a = loop->stride[WEFT_A] == 1 ? loop : in_a;
        }
    return in_a && in_a != fastest;
}

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    /* Larger products fill vectors by themselves, unless the batch is the fastest mode. */
    int64_t small = 4 * (int64_t)kernels->lanes;
    const weft_nest *batch = &problem->groups[WEFT_Z];
    bool suits = batch->depth > 0 &&
                 (weft_max(problem->size[WEFT_M], problem->size[WEFT_N]) < small ||
                  weft_unit_mode(batch, WEFT_A) >= 0 || weft_unit_mode(batch, WEFT_C) >= 0);
    if (!forced && !suits)
        return 0;
    return a_runs_apart(problem) ? 1 | 1 << WEFT_ALONG_A : 1;
}

static void propose(weft_candidate *candidate)
{
    weft_problem *problem = &candidate->problem;
    weft_blocking *blocking = weft_blocking_begin(candidate, &form);
    fold_batch(problem);
    weft_order_rows(blocking, candidate->choice.variant);
    weft_problem_order(problem, WEFT_K, WEFT_A);
    bool along_sum = weft_unit_mode(&problem->groups[WEFT_K], WEFT_A) >= 0;
    int64_t depth = weft_min(along_sum ? 4 * DEPTH : DEPTH, problem->size[WEFT_K]);
    weft_cut_sum(candidate, depth, true);
    int64_t columns = weft_min(COLUMNS, problem->size[WEFT_N]);
    int64_t per_row = (depth * (1 + columns) + columns) * problem->element;
    blocking->budget[WEFT_N] = columns;
    blocking->budget[WEFT_M] =
        weft_min((int64_t)candidate->machine->l2 / 4 / per_row, MOST_ENTRIES);
}

const weft_solver weft_solver_lanes = {.name = "lanes",
                                       .offers = offers,
                                       .propose = propose,
                                       .count = weft_blocking_count,
                                       WEFT_RUNS_IN_BLOCKS};

/* One input has few free indices, as in ttm and ttv, so each element of the other is used only a
 * few times. That one passes through the second-level cache once, a block ahead of the arithmetic,
 * and is read in place if its strides allow. Batches of small products are treated alike. */
#include "base/arithmetic.h"
#include "contract/blocking/outer.h"
#include "contract/blocking/sum.h"

/* Memory delivers runs of this length at most of its rate; single lines at a third of it. */
enum { RUN_BYTES = 256 };

/* The most that a block may take when it needs such runs along two modes at once. What does not fit
 * in the second-level cache waits in the third. */
enum { LARGEST_BLOCK_BYTES = 1536 << 10 };

/* A box of the sum reads and writes C once, in cache. At this depth that moves a third as much as
 * reading the large input does. */
enum { LEAST_DEPTH = 32, DEPTH_PER_USE = 6 };

/* Of a block that has only one whole fiber for each term. It stays in the first-level cache. */
enum { WHOLE_FIBERS_BYTES = 24 << 10 };

/* Of a small input that shares the smallest second-level cache with two blocks. */
enum { WHOLE_BYTES = 192 << 10 };

/* A bit of the variant: the large input is packed too. */
enum { PACKS_BOTH = 2 };

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    /* Below this, packing cannot repay itself. */
    enum { SOME_USES = 16 };
    (void)kernels;
    int64_t uses = weft_min(problem->size[WEFT_M], problem->size[WEFT_N]);
    if (!forced && uses > 2 * (int64_t)WEFT_FEW_USES)
        return 0;
    return weft_with_row_orders(problem, forced || uses >= SOME_USES ? 1 | 1 << PACKS_BOTH : 1);
}

static int64_t choose_depth(const weft_problem *problem, int large, int64_t few)
{
    int units[] = {weft_unit_mode(&problem->groups[WEFT_K], WEFT_A),
                   weft_unit_mode(&problem->groups[WEFT_K], WEFT_B)};
    int64_t depth = weft_outer_depth(problem), run = RUN_BYTES / problem->element;
    /* If B is nearly contiguous along the sum, cutting that would only cut its runs. */
    if (large == WEFT_B && problem->size[WEFT_K] <= 4 * depth && problem->size[WEFT_K] > depth &&
        problem->groups[WEFT_K].loops[0].stride[WEFT_B] * problem->element <= WEFT_LINE &&
        problem->size[WEFT_K] * few * problem->element <= WHOLE_BYTES)
        return problem->size[WEFT_K];
    /* A shallow block has the longer runs along a free mode. But C must not be written element by
     * element more often than need be, and a transposed A gets its runs from a larger block. */
    const weft_nest *rows = &problem->groups[WEFT_M];
    bool plain =
        rows->depth > 0 && rows->loops[0].stride[WEFT_C] == 1 && weft_unit_mode(rows, WEFT_A) <= 0;
    if (units[large] < 0 && !plain)
        return depth;
    if (units[large] < 0) {
        /* Once a block has whole fibers, its runs go on along the sum. */
        const weft_nest *modes = &problem->groups[large == WEFT_A ? WEFT_M : WEFT_N];
        int64_t fiber = modes->depth > 0 ? modes->loops[0].extent * problem->element : 1;
        return weft_min(depth, weft_max(weft_max(LEAST_DEPTH, DEPTH_PER_USE * few),
                                        large == WEFT_A ? WHOLE_FIBERS_BYTES / fiber : 0));
    }
    /* If the inputs are contiguous along different modes of the sum, it needs runs along both. */
    bool crossed = units[!large] >= 0 && units[!large] != units[large];
    if (crossed && problem->size[WEFT_M] + problem->size[WEFT_N] <= WEFT_FEW_USES)
        return weft_min(run * run * 2, problem->size[WEFT_K]);
    return depth;
}

/* A matrix times a vector, with long columns: the hardware follows eight of them at once. */
static bool propose_sequential(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_state_of(candidate);
    enum { STREAMS = 8, SHORTEST_STREAM = 4 << 10, LONGEST_STREAM = 32 << 10 };
    const weft_problem *problem = blocking->problem;
    const weft_loop *rows = problem->groups[WEFT_M].loops;
    if (problem->size[WEFT_N] > 1 || problem->groups[WEFT_M].depth == 0 ||
        rows->stride[WEFT_A] != 1 || rows->stride[WEFT_C] != 1 ||
        rows->extent * problem->element < SHORTEST_STREAM)
        return false;
    weft_cut_sum(candidate, STREAMS, true);
    blocking->may_prefetch[WEFT_A] = false;
    blocking->prefetch_distance = (int64_t)candidate->machine->prefetch_distance;
    blocking->budget[WEFT_M] = LONGEST_STREAM / problem->element;
    return true;
}

/* The indices of the batch that share a line of the output or of the large input. */
static int64_t batch_in_a_line(const weft_problem *problem, int large)
{
    const weft_nest *batch = &problem->groups[WEFT_Z];
    int64_t count = 1;
    for (const weft_loop *loop = batch->loops; loop < batch->loops + batch->depth; loop++) {
        int64_t step = weft_magnitude(loop->stride[large]) * problem->element;
        if (8 * problem->bytes[WEFT_C] >= problem->bytes[large])
            step = weft_min(step, loop->stride[WEFT_C] * problem->element);
        count *= weft_min(loop->extent, weft_divide_up(WEFT_LINE, step));
    }
    return count;
}

static void propose(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_outer_begin(candidate);
    const weft_problem *problem = blocking->problem;
    int64_t m = problem->size[WEFT_M], n = problem->size[WEFT_N];
    int large = m >= n ? WEFT_A : WEFT_B, small = m >= n ? WEFT_B : WEFT_A;
    int64_t few = weft_min(weft_min(m, n), 2 * (int64_t)WEFT_FEW_USES);
    if (propose_sequential(candidate))
        return;
    int64_t depth = choose_depth(problem, large, few);
    weft_cut_sum(candidate, depth, true);
    blocking->pack[large] =
        candidate->choice.variant & PACKS_BOTH || !weft_outer_in_place(blocking, large);
    /* The blocks that share a packed B go together, but a packed A lasts only if the sum is whole.
     */
    bool lasts = small == WEFT_B || depth == problem->size[WEFT_K];
    blocking->pack[small] = !weft_outer_in_place(blocking, small) ||
                            (lasts && weft_max(m, n) > 4 * (int64_t)WEFT_FEW_USES);

    /* The cache holds this block and the next, of C too. A first mode that is only a little too
     * long stays whole. */
    int64_t elements = (int64_t)candidate->machine->l2 / 4 / problem->element,
            many = elements / (depth + few);
    const weft_nest *modes = &problem->groups[large == WEFT_A ? WEFT_M : WEFT_N];
    if (modes->depth > 0 && modes->loops[0].extent <= many * 3 / 2)
        many = weft_max(many, modes->loops[0].extent);
    if (large == WEFT_A && weft_unit_mode(&problem->groups[WEFT_M], WEFT_A) > 0) {
        /* A is transposed. The extra half leaves room to cut both modes evenly. */
        int64_t run = RUN_BYTES * 3 / 2 / problem->element;
        many = weft_max(many, weft_min(run * run, LARGEST_BLOCK_BYTES / problem->element / depth));
    }
    if (weft_max(m, n) <= WEFT_FEW_USES)
        many = weft_max(many, WEFT_FEW_USES);
    int64_t batch =
        weft_problem_bytes(problem) > candidate->machine->l2 ? batch_in_a_line(problem, large) : 1;
    many = weft_max(many / batch, weft_min(many, 2 * (int64_t)LEAST_DEPTH));
    blocking->least[WEFT_Z] = batch;
    blocking->budget[large == WEFT_A ? WEFT_M : WEFT_N] = many;
    blocking->budget[large == WEFT_A ? WEFT_N : WEFT_M] = few;
    many = weft_min(many, weft_max(m, n));
    blocking->budget[WEFT_Z] = weft_max(elements / 2 / ((many + few) * depth + many * few), batch);
}

const weft_solver weft_solver_skinny = {.name = "skinny",
                                        .offers = offers,
                                        .propose = propose,
                                        .count = weft_blocking_count,
                                        WEFT_RUNS_IN_BLOCKS};

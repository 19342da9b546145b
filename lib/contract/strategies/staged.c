/* A ttm whose large input and output are contiguous along different free modes, so that one of them
 * must be transposed. Here that is the output, which is the smaller. A is read in place, in one
 * slice for each index of C's fastest mode. The results of a few slices wait in a stage in the
 * second-level cache, and go out from there in whole lines. */
#include "base/arithmetic.h"
#include "contract/strategy.h"

/* A smaller A is in cache, where transposing it as it is packed costs no more. */
enum { LEAST_BYTES = 1 << 20 };

/* Another box of the sum costs only a pass over a slice in cache, and a shallow box leaves room for
 * long runs of A. */
enum { DEPTH = 48 };

/* Of C, in one unit of work. The lines at the ends of a run that is not aligned are slow. */
enum { RUN_BYTES = 1024 };

/* Of A, in one slice. */
enum { SHORTEST_RUN_BYTES = 256 };

/* C's fastest mode, if it is one that A has. */
static const weft_loop *output_run(const weft_roles *roles)
{
    const weft_nest *batch = &roles->problem->groups[WEFT_Z];
    if (weft_unit_mode(roles->rows, WEFT_C) == 0)
        return roles->rows->loops;
    return weft_unit_mode(batch, WEFT_C) == 0 ? batch->loops : NULL;
}

/* The elements that are contiguous in A from a run of `run` on, along the modes of `nest` other
 * than `skipped`. */
static int64_t extend_run(const weft_nest *nest, int a, const weft_loop *skipped, int64_t run)
{
    for (int mode = 0; mode < nest->depth; mode++)
        if (&nest->loops[mode] != skipped && nest->loops[mode].stride[a] == run)
            return extend_run(nest, a, skipped, run * nest->loops[mode].extent);
    return run;
}

static bool suits(const weft_roles *roles)
{
    int64_t element = roles->problem->element;
    if (roles->n > WEFT_FEW_USES || roles->n > 2 * roles->k ||
        roles->m * roles->k * roles->z * (double)element < LEAST_BYTES)
        return false;
    /* A small output must get its tasks from chunks of the sum, which a stage cannot have. */
    if (roles->m * roles->n * roles->z * (double)element <= WEFT_TINY_OUTPUT_BYTES &&
        roles->k >= 2 * WEFT_CHUNK_TERMS)
        return false;
    const weft_loop *run = output_run(roles);
    if (!run || run->stride[roles->a] == 1 || 2 * run->extent * element < WEFT_LINE)
        return false;
    /* The rows of a slice must fill vectors. And slices that take turns in A, in short runs, are
     * better read together and transposed. */
    int64_t rows = extend_run(roles->rows, roles->a, run, 1);
    return rows >= roles->kernels->lanes &&
           (run->stride[roles->a] != rows || rows * element >= SHORTEST_RUN_BYTES);
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    weft_problem *problem = &schedule->problem;
    const weft_nest *rows = &problem->groups[WEFT_M];
    weft_problem_batch_row(problem, weft_unit_mode(rows, WEFT_C));
    schedule->staged = weft_unit_mode(&problem->groups[WEFT_Z], WEFT_C) == 0;
    /* Vectors may straddle fibers that follow each other in A. */
    schedule->padded = rows->depth > 1 && rows->loops[0].extent % schedule->kernels->lanes != 0 &&
                       rows->loops[1].stride[WEFT_A] != rows->loops[0].extent;
    weft_outer_order_sum(schedule);
    int64_t depth = problem->size[WEFT_K] <= 2 * (int64_t)DEPTH ? problem->size[WEFT_K] : DEPTH;
    int64_t columns = weft_min(problem->size[WEFT_N], WEFT_FEW_USES);
    schedule->budget[WEFT_K] = depth;
    schedule->budget[WEFT_N] = columns;
    schedule->pack[WEFT_A] = !weft_outer_in_place(schedule, WEFT_A);
    schedule->pack[WEFT_B] = true;

    /* A third of the cache is for the stage, up to another for what it keeps of runs that are not
     * aligned, and a quarter for this block of A and the next. A's runs come first: the stage has
     * more than a line of C's only if there is room left. */
    int64_t elements = caches->l2 / problem->element, line = WEFT_LINE / problem->element;
    int64_t many = weft_min(elements / 3 / line / columns, elements / 8 / depth);
    /* A first mode that is only a little too long stays whole. */
    if (rows->depth > 0 && rows->loops[0].extent <= 2 * many)
        many = weft_max(many, rows->loops[0].extent);
    many = weft_max(weft_min(many, problem->size[WEFT_M]), 1);
    schedule->budget[WEFT_M] = many;
    schedule->slices = weft_max(elements / 3 / many / columns / line, 1) * line;
    schedule->budget[WEFT_Z] = weft_max(RUN_BYTES / problem->element, schedule->slices);
}

const weft_strategy weft_strategy_staged = {"staged", WEFT_FORM_OUTER, suits, weft_outer_cost,
                                            shape};

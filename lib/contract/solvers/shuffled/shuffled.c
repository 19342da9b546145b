/* A short sum over modes that are shorter than a vector, as in a colour transform, a quantum gate
 * or a batch of tiny matrices. Vectors follow C's memory order through all free modes, and shuffles
 * line the inputs up with them, so that every operand is passed once and in place. */
#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"
#include "contract/blocking/builder.h"
#include "contract/blocking/count.h"
#include "contract/blocking/lanes.h"
#include "contract/blocking/sum.h"
#include "contract/solvers/shuffled/bundles.h"

/* Each term takes a shuffle, so with more of them it pays to pack. */
enum { MOST_TERMS = 16 };

/* Bundling a row takes about this long, which only many blocks of one shape repay. */
enum { ROW_CYCLES = 40, MOST_ROWS = 4096, LEAST_OUTPUT = 4 * MOST_ROWS };

/* Modes of N become rows until those have runs of this many vectors in C. */
enum { RUN_VECTORS = 16, COLUMNS = 16 };

/* A typical vector. */
typedef struct outline {
    double filled;   /* the share of its lanes */
    int64_t span[2]; /* from its first to its last element in A and B */
    bool shares_b;   /* with the vectors that follow it in C */
} outline;

static const weft_loop *output_mode(const weft_problem *problem, int64_t stride)
{
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; mode < problem->groups[group].depth; mode++)
            if (problem->groups[group].loops[mode].stride[WEFT_C] == stride)
                return &problem->groups[group].loops[mode];
    return NULL;
}

/* The steps along a mode that stay within an input's windows, given the `room` that is left. */
static int64_t steps_within(int64_t room, int64_t stride)
{
    return stride ? room / weft_magnitude(stride) : INT64_MAX;
}

/* Follows C's modes until a vector is full, or would leave the windows. */
static outline outline_of(const weft_problem *problem, int64_t lanes)
{
    outline vector = {1, {0, 0}, false};
    int64_t run = 1;
    const weft_loop *loop;
    bool more = true;
    while (more && run < lanes && (loop = output_mode(problem, run))) {
        int64_t a = loop->stride[WEFT_A], b = loop->stride[WEFT_B];
        int64_t wanted = weft_min(loop->extent - 1, (lanes - 1) / run + (lanes % run > 1));
        int64_t steps = weft_min(steps_within(WEFT_A_WINDOWS * lanes - 1 - vector.span[WEFT_A], a),
                                 steps_within(WEFT_B_WINDOWS * lanes - 1 - vector.span[WEFT_B], b));
        more = steps >= wanted;
        steps = weft_min(steps, wanted);
        vector.span[WEFT_A] += steps * weft_magnitude(a);
        vector.span[WEFT_B] += steps * weft_magnitude(b);
        vector.shares_b = b == 0;
        run *= more ? loop->extent : steps + 1;
    }
    /* A short run that ends within a vector goes on into the next mode, if that is near. */
    if (more && run % lanes && run < RUN_VECTORS * lanes && (loop = output_mode(problem, run))) {
        int64_t a = weft_max(vector.span[WEFT_A], weft_magnitude(loop->stride[WEFT_A]));
        int64_t b = weft_max(vector.span[WEFT_B], weft_magnitude(loop->stride[WEFT_B]));
        if (a < WEFT_A_WINDOWS * lanes && b < WEFT_B_WINDOWS * lanes)
            return (outline){1, {a, b}, loop->stride[WEFT_B] == 0};
    }
    vector.filled = (double)run / (double)weft_round_up(run, lanes);
    return vector;
}

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    if (!kernels->multiply_bundles)
        return 0;
    const int64_t *size = problem->size;
    return forced || (size[WEFT_K] <= MOST_TERMS &&
                      size[WEFT_M] * size[WEFT_N] * size[WEFT_Z] >= LEAST_OUTPUT &&
                      outline_of(problem, kernels->lanes).filled > 0.5);
}

/* Rows that are too irregular for bundles are packed. */
static void build(weft_builder *b)
{
    weft_tables *tables = b->tables;
    weft_block *block = &tables->block;
    void *memory = weft_builder_take(b, 1, weft_bundles_size(b->blocking));
    weft_builder scratch = *b;
    const int64_t *offsets[WEFT_OPERANDS];
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        offsets[operand] = weft_list_offsets(&scratch, WEFT_M, operand);
    int64_t count = weft_box_volume(b->blocking, WEFT_M, b->shape->short_modes[WEFT_M]);
    if (!weft_bundles_build(b->blocking, offsets, count, memory, block)) {
        weft_lanes_build(b);
        return;
    }
    block->row_count = weft_divide_up(count, b->lanes);
    tables->packed[WEFT_A] = tables->packed[WEFT_B] = false;
    weft_build_columns(b, weft_list_offsets(b, WEFT_N, WEFT_B), 0, 1);
    weft_build_stretches(b, (int64_t[]){0, 0}, 1, 1);
    tables->leaf = b->blocking->kernels->multiply_bundles;
    tables->prefetch_rounds = block->bundle_count * block->column_count;
}

static const weft_block_form form = {.microtile = WEFT_FORM_LANES,
                                     .along = "the output",
                                     .b_has_rows = true,
                                     .build = build,
                                     .packed_size = weft_lanes_packed_size,
                                     .count_packing = weft_lanes_count_packing,
                                     .extra_size = weft_bundles_size};

static void propose(weft_candidate *candidate)
{
    weft_problem *problem = &candidate->problem;
    weft_blocking *blocking = weft_blocking_begin(candidate, &form);
    const weft_nest *columns = &problem->groups[WEFT_N];
    while (columns->depth > 0 &&
           columns->loops[0].stride[WEFT_C] < (int64_t)RUN_VECTORS * candidate->kernels->lanes)
        weft_problem_move(problem, WEFT_N, 0, WEFT_M);
    weft_fold_batch(problem);
    weft_problem_order(problem, WEFT_K, WEFT_A);
    blocking->ends_at_lines = true;
    int64_t depth = weft_min(MOST_TERMS, problem->size[WEFT_K]);
    weft_cut_sum(candidate, depth, true);
    blocking->budget[WEFT_N] = weft_min(COLUMNS, problem->size[WEFT_N]);
    blocking->budget[WEFT_M] = weft_min((int64_t)candidate->machine->l2 / 4 /
                                            ((depth + blocking->budget[WEFT_N]) * problem->element),
                                        MOST_ROWS);
}

/* A masked load and a shuffle each take a port for arithmetic, and most loads straddle lines. */
static double pick_cycles(int64_t span, int64_t lanes)
{
    return span < lanes ? 1.75 : span < 2 * lanes ? 2.5 : 4.5;
}

static void count(weft_candidate *candidate, double bound, weft_work *work)
{
    weft_blocking *blocking = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    const int64_t lanes = candidate->kernels->lanes;
    outline vector = outline_of(problem, lanes);
    double term = pick_cycles(vector.span[WEFT_A], lanes) +
                  pick_cycles(vector.span[WEFT_B], lanes) / (vector.shares_b ? WEFT_BUNDLE : 1) +
                  0.5 * weft_parts_of(problem);
    /* Partial vectors are more, and much slower: their masked stores straddle lines of C. */
    double vectors = blocking->problem->bytes[WEFT_C] / (double)(lanes * problem->element) /
                     (vector.filled * vector.filled * vector.filled);
    work->arithmetic += vectors * (double)problem->size[WEFT_K] * term + ROW_CYCLES * MOST_ROWS;
    work->microtile += vectors / WEFT_BUNDLE;
    work->setup += 1;
    if (weft_work_time(candidate->machine, work) > bound)
        return;
    weft_blocking_shape(blocking, 1, false);
    weft_count_blocks(blocking, work);
    weft_count_output(blocking, work);
}

const weft_solver weft_solver_shuffled = {
    .name = "shuffled", .offers = offers, .propose = propose, .count = count, WEFT_RUNS_IN_BLOCKS};

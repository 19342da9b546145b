/* A short sum over modes that are shorter than a vector, as in a colour transform, a quantum gate
 * or a batch of tiny matrices. Vectors follow C's memory order through all free modes, and shuffles
 * line the inputs up with them, so that every operand is passed once and in place. */
#include "base/arithmetic.h"
#include "contract/strategy.h"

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
static outline outline_of(const weft_roles *roles)
{
    const int64_t lanes = roles->kernels->lanes;
    outline vector = {1, {0, 0}, false};
    int64_t run = 1;
    const weft_loop *loop;
    bool more = true;
    while (more && run < lanes && (loop = output_mode(roles->problem, run))) {
        int64_t a = loop->stride[roles->a], b = loop->stride[roles->b];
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
    if (more && run % lanes && run < RUN_VECTORS * lanes &&
        (loop = output_mode(roles->problem, run))) {
        int64_t a = weft_max(vector.span[WEFT_A], weft_magnitude(loop->stride[roles->a]));
        int64_t b = weft_max(vector.span[WEFT_B], weft_magnitude(loop->stride[roles->b]));
        if (a < WEFT_A_WINDOWS * lanes && b < WEFT_B_WINDOWS * lanes)
            return (outline){1, {a, b}, loop->stride[roles->b] == 0};
    }
    vector.filled = (double)run / (double)weft_round_up(run, lanes);
    return vector;
}

static bool suits(const weft_roles *roles)
{
    return roles->kernels->multiply_bundles && roles->k <= MOST_TERMS &&
           roles->m * roles->n * roles->z >= LEAST_OUTPUT && outline_of(roles).filled > 0.5;
}

/* A masked load and a shuffle each take a port for arithmetic, and most loads straddle lines. */
static double pick_cycles(int64_t span, int64_t lanes)
{
    return span < lanes ? 1.75 : span < 2 * lanes ? 2.5 : 4.5;
}

static double cost(const weft_roles *roles)
{
    const int64_t lanes = roles->kernels->lanes;
    outline vector = outline_of(roles);
    double term = pick_cycles(vector.span[WEFT_A], lanes) +
                  pick_cycles(vector.span[WEFT_B], lanes) / (vector.shares_b ? WEFT_BUNDLE : 1) +
                  0.5 * weft_parts_of(roles->problem);
    /* Partial vectors are more, and much slower: their masked stores straddle lines of C. */
    double vectors = roles->m * roles->n * roles->z / (double)lanes /
                     (vector.filled * vector.filled * vector.filled);
    return vectors * (roles->k * term + (double)WEFT_TILE_CYCLES / WEFT_BUNDLE) +
           ROW_CYCLES * MOST_ROWS;
}

static void shape(weft_schedule *schedule, const weft_caches *caches)
{
    weft_problem *problem = &schedule->problem;
    weft_problem_fold_columns(problem, (int64_t)RUN_VECTORS * schedule->kernels->lanes);
    weft_problem_order_sum(problem, WEFT_A);
    schedule->padded = false;
    schedule->shuffles = schedule->kernels->multiply_bundles != NULL;
    int64_t depth = weft_min(MOST_TERMS, problem->size[WEFT_K]);
    int64_t columns = weft_min(COLUMNS, problem->size[WEFT_N]);
    schedule->budget[WEFT_K] = depth;
    schedule->budget[WEFT_N] = columns;
    schedule->budget[WEFT_M] =
        weft_min(caches->l2 / 4 / ((depth + columns) * problem->element), MOST_ROWS);
    schedule->budget[WEFT_Z] = 1;
    schedule->pack[WEFT_A] = schedule->pack[WEFT_B] = false;
}

const weft_strategy weft_strategy_shuffled = {"shuffled", WEFT_FORM_LANES, suits, cost, shape};

/* The columns solver's plan and its description. */
#include "base/arithmetic.h"
#include "contract/describe.h"
#include "contract/solvers/columns/columns.h"

#include <math.h>

_Static_assert(sizeof(weft_column_plan) <= WEFT_STATE_BYTES, "the state must fit in a candidate");

/* In bytes. A column of sums stays in the first-level cache, and a shorter run is read slowly. */
enum { LONGEST_PIECE = 16 << 10, SHORTEST_PIECE = 2 << 10 };

/* Clearing and adding a chunk's sums takes about two rounds, and some calls. */
enum { CHUNK_ROUNDS = 32, CHUNK_BYTES = 64 << 10 };

/* But rounding errors grow with its length. */
enum { MANY_ROUNDS = 512 };

enum { UNITS_PER_THREAD = 8, MOST_PARTIAL_BYTES = 32 << 20 };

enum { PLAIN, WITH_LEAD };

static int64_t column_length(const weft_problem *problem, int64_t lead)
{
    const weft_nest *rows = &problem->groups[WEFT_M];
    int64_t length = 1;
    for (int mode = 0; mode < rows->depth; mode++)
        if (weft_magnitude(rows->loops[mode].stride[WEFT_A]) == length * lead) {
            length *= rows->loops[mode].extent;
            mode = -1;
        }
    return length;
}

static bool has_few_vectors(const weft_problem *problem)
{
    return problem->size[WEFT_N] <= WEFT_COLUMN_WIDTH && problem->groups[WEFT_N].depth <= 1;
}

/* With fewer terms beside the lead, or a shorter column, dots read as well. */
static bool suits_lead(const weft_problem *problem, bool forced)
{
    enum { LEAST_TERMS = 4, LEAST_LENGTH = 8, LONGEST_LEAD = 4 << 10 };
    const weft_nest *sum = &problem->groups[WEFT_K];
    const int mode = weft_unit_mode(sum, WEFT_A);
    if (mode < 0 || problem->unary)
        return false;
    const weft_loop *lead = &sum->loops[mode];
    if (lead->extent >
        (lead->stride[WEFT_B] == 1 ? LONGEST_LEAD : WEFT_LONGEST_SPELLED) / problem->element)
        return false;
    return forced ||
           (has_few_vectors(problem) && problem->size[WEFT_K] >= LEAST_TERMS * lead->extent &&
            column_length(problem, lead->extent) >= LEAST_LENGTH);
}

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    /* With fewer terms, the sums are better kept in registers. */
    enum { LEAST_TERMS = 16 };
    (void)kernels;
    const int64_t *size = problem->size;
    if (!forced && problem->brief)
        return 0;
    bool plain = forced || (has_few_vectors(problem) && size[WEFT_K] >= LEAST_TERMS &&
                            column_length(problem, 1) > 1);
    return (unsigned)plain << PLAIN | (unsigned)suits_lead(problem, forced) << WITH_LEAD;
}

/* The leaf is called for each fiber of the first mode. So a short one gives way to a longer one,
 * which is near enough that the lines of A are still there when it comes back. */
static void put_long_mode_first(weft_nest *sum, int64_t element)
{
    enum { SHORT_MODE = 16, NEAR_BYTES = 128 << 10 };
    int best = 0;
    for (int mode = 1; mode < sum->depth && sum->loops[best].extent < SHORT_MODE; mode++) {
        const weft_loop *loop = &sum->loops[mode];
        if (loop->extent > sum->loops[best].extent &&
            loop->stride[WEFT_A] * loop->extent <= NEAR_BYTES / element)
            best = mode;
    }
    for (; best > 0; best--) {
        const weft_loop moved = sum->loops[best];
        sum->loops[best] = sum->loops[best - 1];
        sum->loops[best - 1] = moved;
    }
}

static void sort_summed_modes(weft_candidate *candidate)
{
    weft_column_plan *self = weft_state_of(candidate);
    weft_problem *problem = &candidate->problem;
    weft_nest *sum = &problem->groups[WEFT_K];
    self->lead = (weft_loop){.extent = 1};
    if (candidate->choice.variant == WITH_LEAD) {
        const int mode = weft_unit_mode(sum, WEFT_A);
        self->lead = sum->loops[mode];
        sum->loops[mode] = sum->loops[--sum->depth];
    }
    weft_problem_order(problem, WEFT_K, WEFT_A);
    put_long_mode_first(sum, problem->element);
    weft_nest_clear(&self->sum);
    for (int mode = 0; mode < sum->depth; mode++)
        weft_nest_add(&self->sum, sum->loops[mode]);
    self->terms = weft_nest_size(&self->sum);
    if (self->lead.extent == 1)
        return;
    for (int mode = sum->depth++; mode > 0; mode--)
        sum->loops[mode] = sum->loops[mode - 1];
    sum->loops[0] = self->lead;
}

/* Streams that reach the ends of their fibers together need fewer calls of the leaf. */
static int64_t count_rounds(const weft_column_plan *self)
{
    enum { MANY_FIBERS = 32 };
    const int64_t fiber = self->sum.depth > 1 ? self->sum.loops[0].extent : 1;
    const int64_t fibers = self->terms / fiber;
    return fibers >= MANY_FIBERS ? fibers / WEFT_COLUMN_STREAMS * fiber
                                 : self->terms / WEFT_COLUMN_STREAMS;
}

static void sort_free_modes(weft_problem *problem, weft_column_plan *self)
{
    weft_nest_clear(&self->column);
    weft_nest_clear(&self->others);
    self->length = 1;
    self->across = (weft_loop){.extent = 1};
    weft_problem_order(problem, WEFT_M, WEFT_A);
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++) {
            const weft_loop *loop = &problem->groups[group].loops[mode];
            if (group == WEFT_M && loop->stride[WEFT_A] == self->length * self->lead.extent) {
                weft_nest_add(&self->column,
                              (weft_loop){loop->extent, {self->length, 0, loop->stride[WEFT_C]}});
                self->length *= loop->extent;
            } else if (group == WEFT_N && mode == 0 && loop->extent <= WEFT_COLUMN_WIDTH) {
                self->across = *loop;
            } else {
                weft_nest_add(&self->others, *loop);
            }
        }
    weft_nest_sort(&self->others, WEFT_A);
    self->count = weft_nest_size(&self->others);
}

static void cut_column(weft_candidate *candidate, int64_t pieces)
{
    weft_column_plan *self = weft_state_of(candidate);
    const int64_t lanes = candidate->kernels->lanes, vectors = self->length / lanes;
    self->pieces = weft_max(weft_min(pieces, vectors), 1);
    self->piece_bytes = weft_round_up((weft_divide_up(vectors, self->pieces) + 1) * lanes *
                                          candidate->problem.element,
                                      WEFT_LINE);
}

static void propose(weft_candidate *candidate)
{
    weft_column_plan *self = weft_state_of(candidate);
    weft_problem *problem = &candidate->problem;
    sort_summed_modes(candidate);
    sort_free_modes(problem, self);
    const int64_t bytes = self->lead.extent > 1 ? weft_segment_bytes(candidate, self->length)
                                                : self->length * problem->element;
    const int64_t least =
        weft_max(CHUNK_ROUNDS, weft_min(CHUNK_BYTES / WEFT_COLUMN_STREAMS / bytes, MANY_ROUNDS));
    self->rounds = count_rounds(self);
    self->chunks = self->branches = 1;
    while (2 * self->chunks * least <= self->rounds)
        self->chunks *= 2;
    cut_column(candidate, weft_divide_up(bytes, LONGEST_PIECE));
    weft_sum_order_set(&candidate->order, problem, NULL);
    candidate->order.streams = WEFT_COLUMN_STREAMS;
    candidate->order.lane_terms = self->lead.extent > 1 ? self->lead.extent : 0;
    (void)weft_scalar_convert("", "", weft_int(1), problem->dtype, &self->one);
    candidate->order.chunks = self->chunks;
    candidate->order.scales_last = true;
}

static size_t worker_bytes(const weft_candidate *candidate)
{
    const weft_column_plan *self = weft_state_of(candidate);
    int height = 1 + __builtin_ctzll((uint64_t)(self->chunks / self->branches));
    int64_t lanes =
        self->lead.extent > 1
            ? weft_segment_bytes(candidate, self->piece_bytes / candidate->problem.element)
            : 0;
    return (size_t)(self->across.extent * (height * self->piece_bytes + lanes));
}

/* Branches come before shorter pieces, since they leave the streams whole. */
static void prepare(weft_candidate *candidate)
{
    weft_column_plan *self = weft_state_of(candidate);
    const int64_t wanted = candidate->threads > 1 ? UNITS_PER_THREAD * candidate->threads : 1;
    const double room = fmin((double)candidate->limit / 4, MOST_PARTIAL_BYTES);
    const double bytes = candidate->problem.bytes[WEFT_C];
    while (self->branches < self->chunks && self->count * self->pieces * self->branches < wanted &&
           2 * (double)self->branches * bytes <= room)
        self->branches *= 2;
    int64_t pieces = weft_divide_up(wanted, self->count * self->branches);
    if (!candidate->eager)
        pieces = weft_min(pieces, self->lead.extent * self->length * candidate->problem.element /
                                      SHORTEST_PIECE);
    cut_column(candidate, weft_max(pieces, self->pieces));
    while (worker_bytes(candidate) > WEFT_STACK_WORKSPACE_BYTES &&
           worker_bytes(candidate) > candidate->limit / 4 / (size_t)candidate->threads)
        cut_column(candidate, 2 * self->pieces);
    weft_nest_add(&candidate->units, (weft_loop){self->pieces, {[WEFT_BY_PIECE] = 1}});
    weft_nest_add(&candidate->units, (weft_loop){self->branches, {[WEFT_BY_BRANCH] = 1}});
    weft_nest_add(&candidate->units, (weft_loop){self->count, {[WEFT_BY_COLUMN] = 1}});
    candidate->worker_bytes = worker_bytes(candidate);
    candidate->shared_bytes = self->branches > 1 ? (size_t)self->branches * (size_t)bytes : 0;
}

static void print(const weft_candidate *candidate, const weft_printer *printer)
{
    const weft_column_plan *self = weft_state_of(candidate);
    for (int group = 0; group < WEFT_GROUPS; group++)
        weft_print_group(candidate, printer, group, NULL);
    const weft_nest *cut = self->count > 1 ? &self->others : &self->column;
    weft_loop outermost = cut->depth > 0 ? cut->loops[cut->depth - 1] : self->across;
    outermost.stride[WEFT_C] = weft_magnitude(outermost.stride[WEFT_C]);
    int group = !outermost.stride[WEFT_B] ? WEFT_M : outermost.stride[WEFT_A] ? WEFT_Z : WEFT_N;
    weft_print_split(candidate, printer, self->count == 1 && self->branches > 1 ? WEFT_K : group,
                     &outermost);
    weft_print_kernel(candidate, printer, candidate->kernels->lanes, (int)self->across.extent,
                      self->lead.extent > 1 ? "k and m" : "m");
}

const weft_solver weft_solver_columns = {.name = "columns",
                                         .offers = offers,
                                         .propose = propose,
                                         .count = weft_columns_count,
                                         .prepare = prepare,
                                         .run = weft_columns_run,
                                         .finish = weft_columns_finish,
                                         .print = print};

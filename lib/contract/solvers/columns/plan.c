/* The columns solver's plan, its price and its description. */
#include "base/arithmetic.h"
#include "contract/counts.h"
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

static int64_t column_length(const weft_problem *problem)
{
    const weft_nest *rows = &problem->groups[WEFT_M];
    int64_t length = 1;
    for (int mode = 0; mode < rows->depth; mode++)
        if (weft_magnitude(rows->loops[mode].stride[WEFT_A]) == length) {
            length *= rows->loops[mode].extent;
            mode = -1;
        }
    return length;
}

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    /* With fewer terms, the sums are better kept in registers. */
    enum { LEAST_TERMS = 16 };
    (void)kernels;
    const int64_t *size = problem->size;
    return forced || (size[WEFT_N] <= WEFT_COLUMN_WIDTH && problem->groups[WEFT_N].depth <= 1 &&
                      size[WEFT_K] >= LEAST_TERMS && !problem->brief && column_length(problem) > 1);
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
            if (group == WEFT_M && loop->stride[WEFT_A] == self->length) {
                weft_nest_add(&self->column, *loop);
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
    sort_free_modes(problem, self);
    weft_problem_order(problem, WEFT_K, WEFT_A);
    const int64_t bytes = self->length * problem->element;
    const int64_t least =
        weft_max(CHUNK_ROUNDS, weft_min(CHUNK_BYTES / WEFT_COLUMN_STREAMS / bytes, MANY_ROUNDS));
    self->rounds = problem->size[WEFT_K] / WEFT_COLUMN_STREAMS;
    self->chunks = self->branches = 1;
    while (2 * self->chunks * least <= self->rounds)
        self->chunks *= 2;
    cut_column(candidate, weft_divide_up(bytes, LONGEST_PIECE));
    weft_sum_order_set(&candidate->order, problem, NULL);
    candidate->order.streams = WEFT_COLUMN_STREAMS;
    candidate->order.chunks = self->chunks;
    candidate->order.scales_last = true;
}

/* The elements of a piece that are next to each other in C. */
static int64_t output_run(const weft_column_plan *self)
{
    int64_t run = self->across.stride[WEFT_C] == 1 ? self->across.extent : 1;
    const int64_t elements = self->length / self->pieces;
    for (int mode = 0; mode < self->column.depth; mode++) {
        const weft_loop *loop = &self->column.loops[mode];
        int64_t extent = weft_min(loop->extent, elements / loop->stride[WEFT_A]);
        if (loop->stride[WEFT_C] == run && extent > 1) {
            run *= extent;
            mode = -1;
        }
    }
    return run;
}

static void count_traffic(const weft_candidate *candidate, weft_work *work)
{
    const weft_column_plan *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    const weft_nest *sum = &problem->groups[WEFT_K];
    int64_t runs[WEFT_OPERANDS] = {self->length / self->pieces,
                                   self->across.stride[WEFT_B] == 1 ? self->across.extent : 1,
                                   output_run(self)};
    for (const weft_loop *loop = sum->loops; loop < sum->loops + sum->depth; loop++)
        for (int input = WEFT_A; input <= WEFT_B; input++)
            runs[input] *= loop->stride[input] == runs[input] ? loop->extent : 1;
    /* A line of C is fetched for each run in it. */
    const double passes[WEFT_OPERANDS] = {
        (double)problem->size[WEFT_N] / (double)self->across.extent, 1,
        fmax(WEFT_LINE / (double)(runs[WEFT_C] * problem->element), 1)};
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        weft_count_traffic(candidate->machine,
                           (weft_traffic){.bytes = problem->bytes[operand] * passes[operand],
                                          .run = (double)(runs[operand] * problem->element),
                                          .reach = weft_problem_bytes(problem),
                                          .direction = operand == WEFT_C ? WEFT_WRITE : WEFT_READ},
                           work);
}

/* The sums go to C in runs along its fastest mode, and element by element if they are not
 * contiguous there. */
static void count_delivery(const weft_column_plan *self, weft_work *work)
{
    const weft_loop *fastest = self->across.extent > 1 ? &self->across : NULL;
    for (const weft_loop *loop = self->column.loops; loop < self->column.loops + self->column.depth;
         loop++)
        if (!fastest ||
            weft_magnitude(loop->stride[WEFT_C]) < weft_magnitude(fastest->stride[WEFT_C]))
            fastest = loop;
    const double elements = (double)(self->count * self->length * self->across.extent);
    work->strided_call += 3 * (double)(self->count * self->pieces);
    work->relay_call += fastest ? elements / (double)fastest->extent : elements;
    if (fastest != self->column.loops || fastest->stride[WEFT_C] != 1)
        work->scattered_piece += elements;
}

static void count(weft_candidate *candidate, double bound, weft_work *work)
{
    (void)bound;
    const weft_column_plan *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    const weft_nest *sum = &problem->groups[WEFT_K];
    const int64_t lanes = candidate->kernels->lanes;
    const double pieces = (double)(self->count * self->pieces), width = (double)self->across.extent;
    const double vectors = (double)(self->count * weft_divide_up(self->length, lanes));
    const double rounds = (double)(self->rounds + problem->size[WEFT_K] % WEFT_COLUMN_STREAMS);
    const double products = WEFT_COLUMN_STREAMS * width * weft_parts_of(problem);
    /* Each product has a factor of its own, and those that find no register are loaded each time.
     */
    const double spilled = fmax(products + 3 * width + 1 - candidate->kernels->registers, 0);
    const double loads =
        WEFT_COLUMN_STREAMS + (self->length < lanes ? WEFT_COLUMN_STREAMS : 2 * width + spilled);
    work->strided_arithmetic +=
        vectors * (rounds + (double)self->chunks) * weft_term_cycles(products, loads, 0) +
        pieces * rounds * weft_term_cycles(0, products, 0);
    work->join += vectors * rounds * width * (weft_parts_of(problem) - 1);
    work->strided_microtile += pieces * rounds;
    /* A call ends with each chunk, and wherever a stream reaches the end of a fiber. */
    double fibers =
        sum->depth > 1 ? (double)problem->size[WEFT_K] / (double)sum->loops[0].extent : 0;
    work->strided_call += pieces * ((double)self->chunks + 2 * fibers);
    count_delivery(self, work);
    count_traffic(candidate, work);
}

static size_t worker_bytes(const weft_column_plan *self)
{
    int height = 1 + __builtin_ctzll((uint64_t)(self->chunks / self->branches));
    return (size_t)(height * self->across.extent * self->piece_bytes);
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
        pieces = weft_min(pieces, self->length * candidate->problem.element / SHORTEST_PIECE);
    cut_column(candidate, weft_max(pieces, self->pieces));
    while (worker_bytes(self) > WEFT_STACK_WORKSPACE_BYTES &&
           worker_bytes(self) > candidate->limit / 4 / (size_t)candidate->threads)
        cut_column(candidate, 2 * self->pieces);
    weft_nest_add(&candidate->units, (weft_loop){self->pieces, {[WEFT_BY_PIECE] = 1}});
    weft_nest_add(&candidate->units, (weft_loop){self->branches, {[WEFT_BY_BRANCH] = 1}});
    weft_nest_add(&candidate->units, (weft_loop){self->count, {[WEFT_BY_COLUMN] = 1}});
    candidate->worker_bytes = worker_bytes(self);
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
    weft_print_kernel(candidate, printer, candidate->kernels->lanes, (int)self->across.extent, "m");
}

const weft_solver weft_solver_columns = {.name = "columns",
                                         .offers = offers,
                                         .propose = propose,
                                         .count = count,
                                         .prepare = prepare,
                                         .run = weft_columns_run,
                                         .finish = weft_columns_finish,
                                         .print = print};

/* The columns solver's work. */
#include "base/arithmetic.h"
#include "contract/counts.h"
#include "contract/solvers/columns/columns.h"

#include <math.h>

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
    int64_t runs[WEFT_OPERANDS] = {self->lead.extent * self->length / self->pieces,
                                   self->across.stride[WEFT_B] == 1 ? self->across.extent
                                   : self->lead.stride[WEFT_B] == 1 ? self->lead.extent
                                                                    : 1,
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
    work->column_piece += (double)(self->count * self->pieces);
    if (self->column.depth == 1 && self->column.loops->stride[WEFT_C] == 1)
        return;
    work->column_slab += (double)(self->count * self->pieces);
    work->delivered_run += fastest ? elements / (double)fastest->extent : elements;
    if (fastest != self->column.loops || fastest->stride[WEFT_C] != 1)
        work->delivered_element += elements;
}

static void count_columns(const weft_candidate *candidate, double rounds, weft_work *work)
{
    const weft_column_plan *self = weft_state_of(candidate);
    const int parts = weft_parts_of(&candidate->problem);
    const int64_t rows = weft_divide_up(self->length, candidate->kernels->lanes);
    const double vectors = (double)(self->count * rows), width = (double)self->across.extent;
    const double pieces = (double)(self->count * self->pieces);
    const double products = WEFT_COLUMN_STREAMS * width * parts;
    const bool resident = rows * self->across.extent <= WEFT_RESIDENT_SUMS;
    /* Each product has a factor of its own, and those that find no register are loaded each time.
     */
    const double spilled = fmax(products + 3 * width + 1 - candidate->kernels->registers, 0);
    const double loads = WEFT_COLUMN_STREAMS * (self->length < candidate->kernels->lanes ? 2 : 1) +
                         (resident ? 0 : 2 * width + spilled);
    work->column_arithmetic +=
        vectors * (rounds + (double)self->chunks) * weft_term_cycles(products, loads, 0) +
        pieces * rounds * weft_term_cycles(0, products, 0);
    work->join += vectors * rounds * width * (parts - 1);
    work->column_round += resident ? 0 : pieces * rounds;
}

static void count_segments(const weft_candidate *candidate, double rounds, weft_work *work)
{
    const weft_column_plan *self = weft_state_of(candidate);
    const int64_t lanes = candidate->kernels->lanes, lead = self->lead.extent;
    const double segments = (double)self->count *
                            (double)weft_segment_bytes(candidate, self->length) /
                            (double)(lanes * candidate->problem.element);
    const double calls = (double)(self->count * self->pieces) * rounds;
    work->segment_call += calls;
    work->segment += segments * rounds;
    work->segment_vector += segments * rounds * (double)weft_divide_up(lead, lanes) *
                            weft_parts_of(&candidate->problem);
    if (weft_is_spelled_out(candidate))
        work->spelled_word += calls * (double)(weft_max(lead, lanes) * candidate->problem.element);
    work->folded_lane += (double)(self->count * self->length * self->across.extent * self->chunks *
                                  weft_min(lead, lanes));
}

void weft_columns_count(weft_candidate *candidate, double bound, weft_work *work)
{
    (void)bound;
    const weft_column_plan *self = weft_state_of(candidate);
    const int64_t left = self->terms - WEFT_COLUMN_STREAMS * self->rounds;
    const double rounds = (double)self->rounds + (double)left / 2;
    if (self->lead.extent > 1)
        count_segments(candidate, rounds * (double)self->across.extent, work);
    else
        count_columns(candidate, rounds, work);
    /* A call ends with each chunk, and wherever a stream reaches the end of a fiber. */
    const int64_t fiber = self->sum.depth > 1 ? self->sum.loops[0].extent : self->terms;
    const int64_t ends = (self->rounds % fiber ? self->terms : self->rounds) / fiber;
    work->column_call +=
        (double)(self->count * self->pieces) * (double)(self->chunks + ends + (left > 0));
    count_delivery(self, work);
    count_traffic(candidate, work);
    /* The streams begin anew for each column. */
    work->column_stream +=
        weft_share_beyond_l2(candidate->machine, candidate->problem.bytes[WEFT_A]) *
        (double)(self->count * self->pieces);
}

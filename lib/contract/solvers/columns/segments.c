/* Columns that begin with a summed mode. Each lane sums its own terms through a chunk, and the
 * lanes of a fiber are added up only at its end. */
#include "base/arithmetic.h"
#include "contract/solvers/columns/columns.h"

#include <string.h>

static int64_t fibers_in_segment(const weft_candidate *candidate)
{
    const weft_column_plan *self = weft_state_of(candidate);
    return weft_max(candidate->kernels->lanes / self->lead.extent, 1);
}

int64_t weft_segment_bytes(const weft_candidate *candidate, int64_t elements)
{
    return weft_divide_up(elements, fibers_in_segment(candidate)) * candidate->kernels->lanes *
           candidate->problem.element;
}

/* B's fiber, as often as a segment has it. */
static void spell_out(const weft_candidate *candidate, const char *b, int64_t bytes, char *to)
{
    const weft_column_plan *self = weft_state_of(candidate);
    const int64_t element = candidate->problem.element, fiber = self->lead.extent * element;
    for (int64_t at = 0; at < fiber; at += element, b += self->lead.stride[WEFT_B] * element)
        for (int64_t word = 0; word < element; word += 4)
            for (int64_t again = at + word; again < bytes; again += fiber)
                memcpy(to + again, b + word, 4);
}

void weft_add_segments(const weft_candidate *candidate, const weft_scaling *scaling,
                       const weft_columns *columns, char *lanes)
{
    const weft_column_plan *self = weft_state_of(candidate);
    const int64_t fibers = fibers_in_segment(candidate);
    weft_segments segments = {.streams = columns->streams,
                              .segment = fibers * self->lead.extent * candidate->problem.element,
                              .bytes = columns->bytes * self->lead.extent};
    char factors[WEFT_COLUMN_STREAMS][WEFT_LONGEST_SPELLED];
    const int64_t apart =
        weft_segment_bytes(candidate, columns->bytes / candidate->problem.element);
    for (int64_t term = 0; term < columns->terms; term++)
        for (int64_t j = 0; j < columns->width; j++) {
            for (int i = 0; i < columns->streams; i++) {
                segments.a[i] = columns->a[i] + term * columns->a_step;
                segments.b[i] = columns->b[i] + term * columns->b_step + j * columns->b_apart;
                if (!weft_is_spelled_out(candidate))
                    continue;
                spell_out(candidate, segments.b[i], segments.segment, factors[i]);
                segments.b[i] = factors[i];
            }
            candidate->kernels->add_segments(&segments, scaling, lanes + j * apart);
        }
}

void weft_fold_segments(const weft_candidate *candidate, const char *lanes, int64_t elements,
                        char *sums)
{
    /* Adding up is multiplying by a real 1. */
    static const weft_scaling plain = {.alpha_is_one = true, .beta_is_zero = true, .real_b = true};
    const weft_column_plan *self = weft_state_of(candidate);
    const int64_t element = candidate->problem.element, fibers = fibers_in_segment(candidate);
    const int64_t terms = weft_min(self->lead.extent, candidate->kernels->lanes);
    weft_hop hops[WEFT_MOST_WORDS];
    for (int64_t i = 0; i < terms; i++)
        hops[i] = (weft_hop){i + 1 < terms ? element : -i * element, 0};
    const weft_strided all = {
        .hops = hops,
        .hops_end = hops + terms,
        .depth = 3,
        .loops = {{weft_divide_up(elements, fibers),
                   {candidate->kernels->lanes * element, 0, fibers * element}},
                  {fibers, {terms * element, 0, element}},
                  {self->across.extent,
                   {weft_segment_bytes(candidate, elements), 0, self->piece_bytes}}}};
    candidate->kernels->strided->leaf[WEFT_ROWS_ELEMENTS][0][0](
        &all, &plain, lanes, (const char *)&self->one, sums, NULL);
}

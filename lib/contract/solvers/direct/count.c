/* The direct solver's work. */
#include "base/arithmetic.h"
#include "contract/counts.h"
#include "contract/solvers/direct/direct.h"

#include <math.h>

/* The lines that a microtile loads from beyond the first-level cache with each term, because they
 * have fallen out since the last microtile used them. */
static double missed_lines(const weft_candidate *candidate, const weft_direct_part *part,
                           const double *box_bytes)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    double vector = (double)(self->lanes * problem->element), lines = 0;
    bool by_rows = self->rows < self->columns;
    int passing = by_rows ? WEFT_A : WEFT_B;
    for (int input = WEFT_A; input <= WEFT_B; input++) {
        double bytes = input == WEFT_A ? part->height * vector
                                       : (double)part->width * (double)problem->element;
        if (input == passing && box_bytes[input] > candidate->machine->l1 / 2)
            lines += bytes / WEFT_LINE;
    }
    return lines;
}

/* Beside its steps, a microtile of dots starts each fiber, and adds up the lanes of each column.
 * Its rows come from the second-level cache once the box outgrows the first, and then its columns.
 */
static void count_dots(const weft_candidate *candidate, const weft_direct_part *part,
                       double microtiles, const double *box_bytes, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    double sum = (double)(candidate->problem.size[WEFT_K] * candidate->problem.element);
    double l1 = candidate->machine->l1;
    double missed =
        (box_bytes[WEFT_A] > l1 / 2 && self->modes[self->columns].extent > part->width) *
            part->height +
        (sum * (part->height + (double)part->width) > l1) * (double)part->width;
    if (part->microtiles.row.c >= WEFT_LINE)
        work->scattered_total += microtiles * part->height *
                                 (part->microtiles.column.c < WEFT_LINE ? 1 : (double)part->width);
    work->strided_fiber += microtiles * (double)self->hop_count;
    work->strided_total += microtiles * (double)part->width;
    work->strided_dot_load +=
        microtiles * (double)self->steps * (part->height + (double)part->width);
    work->strided_dot_line += microtiles * missed * sum / WEFT_LINE;
}

static void count_picks(const weft_candidate *candidate, const weft_direct_part *part,
                        double microtiles, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    const bool loose = self->loose && part->height > 1;
    double picks =
        part->height + (weft_has_batch_rows(self->kind) ? part->height : (double)part->width);
    *(loose ? &work->picked_window : &work->masked_window) +=
        microtiles * (double)self->steps * weft_windows_of(self->kind) * picks;
    if (part->microtiles.bytes < candidate->kernels->lanes * candidate->problem.element)
        work->picked_store += microtiles * (double)part->width * (loose ? 1 : part->height);
}

static void count_microtiles(const weft_candidate *candidate, const weft_direct_part *part,
                             double microtiles, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    double terms = microtiles * (double)self->steps,
           sums = microtiles * part->height * (double)part->width;
    work->strided_microtile += microtiles;
    work->strided_term += terms;
    work->strided_arithmetic +=
        terms * weft_direct_term_cycles(candidate, part->height, (double)part->width);
    work->join += sums * (weft_parts_of(&candidate->problem) - 1);
    work->strided_store += sums * (weft_has_paired_rows(self->kind) ? 2 : 1);
}

static void count_steady(const weft_candidate *candidate, const weft_direct_part *part,
                         double microtiles, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    const int parts = weft_parts_of(&candidate->problem), windows = weft_windows_of(self->kind);
    const double rows = microtiles * part->height, sums = rows * (double)part->width;
    const double terms = (double)self->steps;
    work->steady_microtile += microtiles;
    work->steady_product += sums * ((terms + 2) * parts - 2);
    work->steady_store += sums;
    *(windows ? &work->steady_window : &work->steady_load) +=
        rows * terms * (windows ? windows * (1 + weft_has_batch_rows(self->kind)) : 1);
}

/* The rows of a microtile or a stroke. */
static double rows_of(const weft_candidate *candidate, const weft_direct_part *part)
{
    const weft_direct *self = weft_state_of(candidate);
    return part->height ? part->height
                        : (double)weft_divide_up(part->microtiles.bytes,
                                                 self->lanes * candidate->problem.element);
}

static void count_strokes(const weft_candidate *candidate, const weft_direct_part *part,
                          double strokes, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    const double parts = weft_parts_of(&candidate->problem), terms = (double)self->steps;
    /* The loads of so many terms are hidden behind a store. */
    enum { FEW_FACTORS = 3 };
    const double pieces = weft_has_paired_rows(self->kind) ? 2 : 1;
    const double fibers = strokes * (double)part->width, rows = rows_of(candidate, part);
    work->stroke += strokes;
    *(part->height ? &work->short_fiber : &work->long_fiber) += fibers;
    work->stroke_factor += fibers * terms * parts;
    if (!part->height && terms * parts > FEW_FACTORS)
        work->long_load += fibers * rows * (terms * parts - FEW_FACTORS);
    *(part->height ? &work->short_product : &work->long_product) +=
        fibers * rows * ((terms + 1) * parts - 1);
    if (part->height)
        work->held_piece +=
            strokes * rows * terms * (self->kind == WEFT_ROWS_GATHERED ? 4 : pieces);
    *(pieces > 1 || weft_has_element_rows(self->kind) ? &work->stroke_piece
                                                      : &work->stroke_store) +=
        fibers * rows * pieces;
}

/* What it adds that an input is used in place, by so many microtiles or strokes. */
static void count_in_place(const weft_candidate *candidate, const weft_direct_part *part, int input,
                           double microtiles, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    const weft_loop *sum = problem->groups[WEFT_K].loops;
    const double terms = microtiles * (double)self->steps;
    if (self->steps == 1)
        return;
    weft_count_terms_in_place(problem, input, terms, sum->extent, work);
    /* The first microtile to reach a line waits for it. */
    double uses =
        (double)problem->size[input == WEFT_A ? WEFT_N : WEFT_M] /
        (input == WEFT_A ? (double)part->width : rows_of(candidate, part) * (double)self->lanes);
    if (!self->fetched[input] &&
        weft_magnitude(sum->stride[input]) * problem->element >= WEFT_DISTANT_BYTES)
        work->cold_term += weft_share_beyond_l2(candidate->machine, weft_problem_bytes(problem)) *
                           terms / fmax(uses, 1);
}

static void count_part(const weft_candidate *candidate, const weft_direct_part *part, double boxes,
                       const double *box_bytes, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    const double microtiles = boxes * (double)weft_direct_microtiles(part);
    const double terms = microtiles * (double)self->steps;
    work->strided_call += boxes;
    work->strided_loop += microtiles / (double)part->microtiles.loops[0].count;
    const bool quicker = part->plain_leaf != part->leaf;
    if (quicker && weft_has_dots(self->kind)) {
        work->short_dots += microtiles;
        work->short_dot_vector +=
            terms * part->height * (weft_parts_of(problem) + weft_has_batch_rows(self->kind));
        return;
    }
    if (self->strokes)
        count_strokes(candidate, part, microtiles, work);
    else if (quicker)
        count_steady(candidate, part, microtiles, work);
    else
        count_microtiles(candidate, part, microtiles, work);
    if (weft_has_dots(self->kind)) {
        count_dots(candidate, part, microtiles, box_bytes, work);
        return;
    }
    if (weft_windows_of(self->kind) && !quicker)
        count_picks(candidate, part, microtiles, work);
    if (!self->strokes)
        *(self->relaid ? &work->relayed_l2_line : &work->l2_line) +=
            terms * missed_lines(candidate, part, box_bytes);
    for (int input = WEFT_A; input <= WEFT_B; input++)
        if (!weft_is_relaid(self, input))
            count_in_place(candidate, part, input, microtiles, work);
    const weft_repeat *inner = part->microtiles.loops;
    const int64_t across = part->microtiles.column.c;
    const double sums = microtiles * part->height * (double)part->width;
    if (weft_has_element_rows(self->kind) && across != problem->element)
        weft_count_stores_apart(sums, weft_min(part->microtiles.row.c, inner->step.c), inner->count,
                                work);
    else if (!weft_is_relaid(self, WEFT_C) && part->width > 1 &&
             (double)across >
                 rows_of(candidate, part) * (double)(self->lanes * problem->element) + WEFT_LINE)
        work->distant_column += microtiles * (double)part->width;
}

/* An operand is read once, and again for every step of a loop over boxes that it lacks. */
static void count_traffic(const weft_candidate *candidate, const double *box_bytes, weft_work *work)
{
    /* The hardware follows about this many streams. */
    enum { STREAMS = 16 };
    const weft_direct *self = weft_state_of(candidate);
    weft_traffic traffic[WEFT_OPERANDS];
    double touched[WEFT_OPERANDS], all = weft_problem_bytes(&candidate->problem), outside = 1;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++) {
        double run = (double)weft_direct_run(candidate, operand, false);
        bool crowded = box_bytes[operand] > STREAMS * run;
        if (!crowded)
            run = (double)weft_direct_run(candidate, operand, true);
        weft_direction out = self->stream ? WEFT_STREAM : WEFT_WRITE;
        traffic[operand] =
            (weft_traffic){.bytes = candidate->problem.bytes[operand],
                           .run = run,
                           .reach = all,
                           .direction = operand == WEFT_C ? out : WEFT_READ,
                           .prefetched = operand != WEFT_C && self->fetched[operand] > 0,
                           .crowded = crowded};
        weft_count_traffic(candidate->machine, traffic[operand], work);
        touched[operand] = box_bytes[operand];
    }
    for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++)
        outside *= (double)mode->extent / (double)mode->box;
    for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++) {
        double steps = (double)mode->extent / (double)mode->box;
        double reach = touched[WEFT_A] + touched[WEFT_B] + touched[WEFT_C];
        outside /= steps;
        for (int operand = 0; mode->boxes > 1 && operand < WEFT_OPERANDS; operand++) {
            if (weft_offset_in(mode->step, operand) != 0) {
                touched[operand] *= steps;
                continue;
            }
            traffic[operand].bytes = touched[operand] * (steps - 1) * outside;
            traffic[operand].reach = reach;
            weft_count_traffic(candidate->machine, traffic[operand], work);
        }
    }
}

/* An input is not relaid again while only modes that it lacks go on. */
static void count_relay(const weft_candidate *candidate, int operand, double boxes, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    for (const weft_direct_mode *mode = self->modes;
         mode < self->modes + self->depth &&
         (mode->boxes == 1 || weft_offset_in(mode->step, operand) == 0);
         mode++)
        boxes /= (double)mode->extent / (double)mode->box;
    weft_relay relay;
    weft_direct_plan_relay(candidate, NULL, operand, operand == WEFT_C ? WEFT_TO : WEFT_FROM,
                           &relay);
    weft_relay_count(&relay, boxes, work);
    work->relay_setup += 1;
    if ((double)(self->buffers[WEFT_A] + self->buffers[WEFT_B] + self->buffers[WEFT_C]) >
        candidate->machine->l1 / 2)
        work->packed_line += boxes * (double)self->buffers[operand] / WEFT_LINE;
}

void weft_direct_count(weft_candidate *candidate, double bound, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    weft_direct_cut(candidate, 1, false);
    double boxes = 1, box_bytes[WEFT_OPERANDS];
    for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++)
        boxes *= (double)mode->extent / (double)mode->box;
    weft_direct_box_bytes(candidate, box_bytes);
    for (int part = 0; part < self->whole.count; part++)
        count_part(candidate, &self->whole.parts[part], boxes, box_bytes, work);
    work->prefetch += boxes * (double)(self->whole.microtiles * self->pace.count);
    if (self->copied)
        weft_relay_count(&self->copy, 1, work);
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        if (weft_is_relaid(self, operand))
            count_relay(candidate, operand, boxes, work);
    if (self->stream)
        work->staged_line += boxes * box_bytes[WEFT_C] / WEFT_LINE;
    if (weft_problem_bytes(&candidate->problem) > candidate->machine->l1 &&
        weft_work_time(candidate->machine, work) <= bound)
        count_traffic(candidate, box_bytes, work);
    const double far_lines = work->memory_line + work->l3_line / 3;
    work->parted_line = self->whole.count > 1 && !self->relaid ? far_lines : 0;
    work->masked_line = weft_direct_masks(candidate) ? far_lines : 0;
    work->picked_line = weft_windows_of(self->kind) ? far_lines : 0;
    work->microtiled_line = self->strokes || weft_has_dots(self->kind) ? 0 : far_lines;
    /* Relays and arithmetic take turns, so less of the traffic is hidden. */
    if (self->relaid && !weft_has_dots(self->kind)) {
        work->relayed_run = work->memory_cold_run + work->l3_cold_run;
        work->relayed_l3_line = work->l3_line;
        work->relayed_memory_line = work->memory_line + work->streamed_line;
    }
}

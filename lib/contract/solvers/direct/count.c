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
        double bytes =
            input == WEFT_A ? part->height * vector : part->width * (double)problem->element;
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
    int missed = (box_bytes[WEFT_A] > l1 / 2 && self->modes[self->columns].extent > part->width) *
                     part->height +
                 (sum * (part->height + part->width) > l1) * part->width;
    work->strided_fiber += microtiles * (double)self->hop_count;
    work->strided_total += microtiles * part->width;
    work->strided_dot_load += microtiles * (double)self->steps * (part->height + part->width);
    work->strided_dot_line += microtiles * missed * sum / WEFT_LINE;
}

static void count_picks(const weft_candidate *candidate, const weft_direct_part *part,
                        double microtiles, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    const bool loose = self->loose && part->height > 1;
    int picks = part->height + (weft_has_batch_rows(self->kind) ? part->height : part->width);
    *(loose ? &work->picked_window : &work->masked_window) +=
        microtiles * (double)self->steps * weft_windows_of(self->kind) * picks;
    if (part->microtiles.bytes < candidate->kernels->lanes * candidate->problem.element)
        work->picked_store += microtiles * part->width * (loose ? 1 : part->height);
}

static void count_part(const weft_candidate *candidate, const weft_direct_part *part, double boxes,
                       const double *box_bytes, weft_work *work)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    double microtiles = boxes * (double)weft_direct_microtiles(part);
    double terms = microtiles * (double)self->steps, sums = microtiles * part->height * part->width;
    work->strided_call += boxes;
    work->strided_loop += microtiles / (double)part->microtiles.loops[0].count;
    work->strided_microtile += microtiles;
    work->prefetch += microtiles * (double)self->pace.count;
    work->strided_term += terms;
    work->strided_arithmetic +=
        terms * weft_direct_term_cycles(candidate, part->height, part->width);
    work->join += sums * (weft_parts_of(problem) - 1);
    work->strided_store += sums * (weft_has_paired_rows(self->kind) ? 2 : 1);
    if (weft_has_dots(self->kind)) {
        count_dots(candidate, part, microtiles, box_bytes, work);
        return;
    }
    if (weft_windows_of(self->kind))
        count_picks(candidate, part, microtiles, work);
    *(self->relaid ? &work->relayed_l2_line : &work->l2_line) +=
        terms * missed_lines(candidate, part, box_bytes);
    const weft_loop *sum = problem->groups[WEFT_K].loops;
    double cold = weft_share_beyond_l2(candidate->machine, weft_problem_bytes(problem));
    for (int input = WEFT_A; input <= WEFT_B; input++) {
        if (weft_is_relaid(self, input))
            continue;
        weft_count_terms_in_place(problem, input, terms, sum->extent, work);
        /* The first microtile to reach a line waits for it. */
        double uses = (double)problem->size[input == WEFT_A ? WEFT_N : WEFT_M] /
                      (double)(input == WEFT_A ? part->width : part->height * self->lanes);
        if (!self->fetched[input] &&
            weft_magnitude(sum->stride[input]) * problem->element >= WEFT_DISTANT_BYTES)
            work->cold_term += cold * terms / fmax(uses, 1);
    }
    const weft_repeat *inner = part->microtiles.loops;
    if (weft_has_element_rows(self->kind) && part->microtiles.column.c != problem->element)
        weft_count_stores_apart(sums, weft_min(part->microtiles.row.c, inner->step.c), inner->count,
                                work);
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
    /* Relays and arithmetic take turns, so less of the traffic is hidden. */
    if (self->relaid && !weft_has_dots(self->kind)) {
        work->relayed_run = work->memory_cold_run + work->l3_cold_run;
        work->relayed_l3_line = work->l3_line;
        work->relayed_memory_line = work->memory_line + work->streamed_line;
    }
}

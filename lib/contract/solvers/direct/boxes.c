/* Cutting the free modes into boxes, and covering a box with microtiles. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"

#include <math.h>

/* A mode this short is whole in every box, so that what it shares is read from memory once. */
enum { SHORT_MODE = 64 };

/* Enough that threads which finish early find some left to take. */
enum { UNITS_PER_THREAD = 8 };

void weft_direct_box_bytes(const weft_candidate *candidate, double bytes[WEFT_OPERANDS])
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    double element = (double)problem->element, k = (double)problem->size[WEFT_K];
    bytes[WEFT_A] = element * k * self->fibers;
    bytes[WEFT_B] = element * k;
    bytes[WEFT_C] = element * self->fibers;
    for (const weft_free_mode *mode = self->modes; mode < self->modes + self->depth; mode++)
        for (int operand = 0; operand < WEFT_OPERANDS; operand++)
            if (weft_offset_in(mode->step, operand) != 0)
                bytes[operand] *= (double)mode->box;
}

/* Cuts a mode evenly into boxes of about `most`, which is at least `quantum`. The last box takes in
 * a rest of less than `least`. */
static void cut_mode(weft_free_mode *mode, int64_t most, int64_t quantum, int64_t least)
{
    mode->box = mode->last = mode->extent;
    mode->boxes = 1;
    if (most >= mode->extent)
        return;
    int64_t count = weft_divide_up(mode->extent, most);
    int64_t box = weft_round_up(weft_divide_up(mode->extent, count), quantum);
    count = weft_divide_up(mode->extent - least + 1, box);
    if (count > 1)
        *mode = (weft_free_mode){
            mode->extent, mode->step, box, count, mode->extent - (count - 1) * box, mode->group};
}

static int64_t quantum_of(const weft_direct *self, int mode)
{
    return mode == self->rows      ? self->height * self->lanes
           : mode == self->columns ? self->width
                                   : 1;
}

static void cut_to(weft_direct *self, int mode, double most)
{
    int64_t quantum = quantum_of(self, mode);
    cut_mode(&self->modes[mode], weft_max((int64_t)fmin(most, 0x1p62), quantum), quantum,
             mode == self->rows ? self->lanes : 1);
}

/* The indices of a mode that fill two lines of C, if several share one. Or else 1. With fewer in a
 * box, each line would be written again and again, and by several threads. */
static int64_t sharing_lines(const weft_free_mode *mode)
{
    if (mode->step.c == 0 || mode->step.c >= WEFT_LINE)
        return 1;
    int64_t count = 2 * (int64_t)WEFT_LINE / mode->step.c;
    return mode->extent <= 2 * count ? mode->extent : count;
}

/* From the innermost loop on, takes modes whole until one brings the box to `target` bytes. */
static void grow(weft_candidate *candidate, double target, int64_t short_mode)
{
    weft_direct *self = weft_state_of(candidate);
    int room = WEFT_STRIDED_LOOPS - 2; /* for the modes that the microtile does not have */
    for (int mode = 0; mode < self->depth; mode++) {
        bool tiled = mode == self->rows || mode == self->columns;
        int64_t least = tiled ? short_mode : room > 0 ? sharing_lines(&self->modes[mode]) : 1;
        cut_to(self, mode, (double)least);
        room -= !tiled && self->modes[mode].box > 1;
    }
    for (int mode = 0; mode < self->depth; mode++) {
        weft_free_mode *grown = &self->modes[mode];
        if (grown->boxes == 1)
            continue;
        if (mode != self->rows && mode != self->columns && grown->box == 1 && room-- == 0)
            return;
        double bytes[WEFT_OPERANDS], growing = 0;
        weft_direct_box_bytes(candidate, bytes);
        for (int operand = 0; operand < WEFT_OPERANDS; operand++)
            growing += weft_offset_in(grown->step, operand) != 0 ? bytes[operand] : 0;
        double most = (double)grown->box * target / growing;
        cut_to(self, mode,
               mode == self->rows || mode == self->columns ? most : fmax(most, (double)grown->box));
        if (grown->boxes > 1)
            return;
    }
}

static bool is_contiguous(const weft_candidate *candidate)
{
    const weft_direct *self = weft_state_of(candidate);
    double bytes[WEFT_OPERANDS];
    weft_direct_box_bytes(candidate, bytes);
    int64_t span = candidate->problem.element + (self->fibers == 2 ? self->pair.c : 0);
    for (const weft_free_mode *mode = self->modes; mode < self->modes + self->depth; mode++)
        span += (mode->box - 1) * mode->step.c;
    return (double)span == bytes[WEFT_C] && bytes[WEFT_C] <= candidate->machine->l1;
}

int64_t weft_direct_run(const weft_candidate *candidate, int operand, bool onward)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_nest *sum = &candidate->problem.groups[WEFT_K];
    int64_t element = candidate->problem.element, run = element;
    for (int64_t before = 0; run > before;) {
        before = run;
        if (self->fibers == 2 && weft_offset_in(self->pair, operand) == run)
            run *= 2;
        for (int mode = 0; mode < sum->depth; mode++)
            if (weft_magnitude(sum->loops[mode].stride[operand]) * element == run)
                run *= sum->loops[mode].extent;
        bool innermost = onward;
        for (const weft_free_mode *mode = self->modes; mode < self->modes + self->depth; mode++) {
            int64_t step = weft_magnitude(weft_offset_in(mode->step, operand));
            if (step == run) {
                run *= innermost ? mode->extent : mode->box;
                if (!innermost && mode->boxes > 1)
                    return run;
            } else if (step != 0 && mode->boxes > 1) {
                innermost = false;
            }
        }
    }
    return run;
}

static bool is_far(const weft_candidate *candidate, int input)
{
    return candidate->problem.bytes[input] > candidate->machine->l3 / 4;
}

/* An input's next box is prefetched if it is one run and likely to come from memory. Microtiles
 * that take less than two lines of it, or have few terms, are too brief to ask, and the hardware
 * keeps up with them. */
static void pace_prefetching(weft_candidate *candidate, bool eager)
{
    enum { FEW_TERMS = 16 };
    weft_direct *self = weft_state_of(candidate);
    /* Several parts do not read a box in order. */
    bool brief = candidate->problem.size[WEFT_K] < FEW_TERMS && self->whole.count == 1;
    double bytes[WEFT_OPERANDS];
    weft_direct_box_bytes(candidate, bytes);
    int64_t microtiles = 0;
    for (int part = 0; part < self->whole.count; part++)
        microtiles += weft_direct_microtiles(&self->whole.parts[part]);
    const weft_free_mode *next = self->modes;
    while (next < self->modes + self->depth - 1 && next->boxes == 1)
        next++;
    for (int input = WEFT_A; input <= WEFT_B; input++) {
        int64_t run = weft_direct_run(candidate, input, false);
        bool pays =
            eager || (!brief && is_far(candidate, input) && run >= microtiles * 2 * WEFT_LINE);
        pays &= weft_offset_in(next->step, input) > 0 && (double)run == bytes[input];
        self->fetched[input] = pays ? run : 0;
    }
    self->pace.count = weft_divide_up(weft_max(self->fetched[WEFT_A], self->fetched[WEFT_B]),
                                      microtiles * WEFT_LINE);
    for (int input = WEFT_A; self->pace.count > 0 && input <= WEFT_B; input++)
        self->pace.step[input] =
            weft_divide_up(self->fetched[input], microtiles * self->pace.count);
}

static void cut_to_target(weft_candidate *candidate, double target, int threads, bool eager)
{
    weft_direct *self = weft_state_of(candidate);
    const weft_machine *machine = candidate->machine;
    /* The hardware does not fetch ahead for stores that alternate between two fibers. */
    bool alternates = self->fibers == 2 && self->pair.c >= WEFT_LINE;
    double bytes = candidate->problem.bytes[WEFT_C] / (alternates ? 1 : machine->streamed_stage);
    bool large = !eager && weft_should_stream(machine, bytes, threads, false);
    /* The core can go on with the next box while it streams a small one. */
    if (large)
        grow(candidate, target / 4, SHORT_MODE);
    if (!large || !is_contiguous(candidate))
        grow(candidate, target, eager ? 8 : SHORT_MODE);
    self->stream = (eager || large) && is_contiguous(candidate);
    weft_direct_cover(candidate, NULL, &self->whole);
    pace_prefetching(candidate, eager);
}

void weft_direct_cut(weft_candidate *candidate, int threads, bool eager)
{
    enum { EAGER_BYTES = 1024 };
    weft_direct *self = weft_state_of(candidate);
    double bytes = weft_problem_bytes(&candidate->problem);
    /* The parts of a box take turns, so it should stay in the first-level cache. But a long sum
     * needs a larger one to repay the calls of the leaves. */
    double target = candidate->machine->l1 / 2;
    if (candidate->problem.size[WEFT_K] > 16)
        target *= (double)candidate->problem.size[WEFT_K] / 16;
    if (threads > 1)
        target = fmin(target, bytes / threads / UNITS_PER_THREAD);
    self->stream = false;
    self->pace.count = self->fetched[WEFT_A] = self->fetched[WEFT_B] = 0;
    if (!eager && bytes <= target && self->depth <= WEFT_STRIDED_LOOPS) {
        for (int mode = 0; mode < self->depth; mode++)
            cut_mode(&self->modes[mode], INT64_MAX, 1, 1);
        weft_direct_cover(candidate, NULL, &self->whole);
        return;
    }
    cut_to_target(candidate, eager ? EAGER_BYTES : target, threads, eager);
    /* Parts that each pass over the whole box defeat the hardware's prefetching, unless it is
     * small.
     */
    if (!eager && !self->stream && self->whole.count > 1 && self->pace.count == 0 &&
        (is_far(candidate, WEFT_A) || is_far(candidate, WEFT_B)))
        cut_to_target(candidate, target / 4, threads, false);
}

/* Microtiles of one size that follow each other along a mode. */
typedef struct series {
    int size;
    int64_t count, start; /* the start is in rows or columns of microtiles */
} series;

/* Sizes differ by at most one, since a small microtile would run slowly. The larger ones come last.
 */
static int cut_evenly(int64_t total, int most, series *cuts)
{
    if (total <= most) {
        cuts[0] = (series){(int)total, 1, 0};
        return 1;
    }
    int64_t microtiles = weft_divide_up(total, most), size = weft_divide_up(total, microtiles);
    int64_t smaller = microtiles * size - total;
    cuts[0] = (series){(int)size - 1, smaller, 0};
    cuts[smaller > 0] = (series){(int)size, microtiles - smaller, smaller * (size - 1)};
    return 1 + (smaller > 0);
}

static weft_offsets times(weft_offsets offsets, int64_t factor)
{
    return (weft_offsets){offsets.a * factor, offsets.b * factor, offsets.c * factor};
}

static int64_t extent_of(const weft_direct *self, const int64_t *extents, int mode)
{
    return extents ? extents[mode] : self->modes[mode].box;
}

/* `spare` is the lanes by which the last vector of each microtile steps back. */
static void make_part(const weft_candidate *candidate, const int64_t *extents, series down,
                      series across, int64_t spare, weft_direct_part *part)
{
    const weft_direct *self = weft_state_of(candidate);
    weft_offsets row = self->modes[self->rows].step, column = self->modes[self->columns].step;
    weft_offsets top = times(row, down.start * self->lanes), left = times(column, across.start);
    weft_strided *microtiles = &part->microtiles;
    part->leaf = candidate->kernels->strided->leaf[self->kind][down.size - 1][across.size - 1];
    part->height = down.size;
    part->width = across.size;
    microtiles->start = (weft_offsets){top.a + left.a, top.b + left.b, top.c + left.c};
    microtiles->row = weft_has_vector_rows(self->kind)
                          ? times(row, (down.size - 1) * self->lanes - spare)
                      : weft_has_element_rows(self->kind) ? row
                                                          : self->pair;
    microtiles->column = column;
    microtiles->hops = self->hops;
    microtiles->hops_end = self->hops + candidate->problem.size[WEFT_K];
    microtiles->loops[0] = (weft_repeat){.count = 1};
    int depth = 0;
    for (int mode = 0; mode < self->depth; mode++) {
        weft_repeat loop = {extent_of(self, extents, mode), self->modes[mode].step};
        if (mode == self->rows)
            loop = (weft_repeat){down.count, times(row, down.size * self->lanes)};
        else if (mode == self->columns)
            loop = (weft_repeat){across.count, times(column, across.size)};
        if (loop.count > 1)
            microtiles->loops[depth++] = loop;
    }
    microtiles->depth = depth > 0 ? depth : 1;
}

void weft_direct_cover(const weft_candidate *candidate, const int64_t *extents,
                       weft_direct_parts *cover)
{
    const weft_direct *self = weft_state_of(candidate);
    int64_t rows = weft_divide_up(extent_of(self, extents, self->rows), self->lanes);
    int64_t spare = rows * self->lanes - extent_of(self, extents, self->rows);
    series down[3], across[2];
    int heights = cut_evenly(rows, self->height, down);
    int widths = cut_evenly(extent_of(self, extents, self->columns), self->width, across);
    series *last = &down[heights - 1];
    if (spare > 0 && last->count > 1) {
        last->count--;
        down[heights++] = (series){last->size, 1, rows - last->size};
    }
    cover->count = 0;
    for (int j = 0; j < widths; j++)
        for (int i = 0; i < heights; i++)
            make_part(candidate, extents, down[i], across[j], i == heights - 1 ? spare : 0,
                      &cover->parts[cover->count++]);
}

/* Growing the boxes of the free modes to a size. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"

#include <math.h>

/* Memory delivers shorter runs slowly. */
enum { RUN_BYTES = 256 };

void weft_direct_box_bytes(const weft_candidate *candidate, double bytes[WEFT_OPERANDS])
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    double element = (double)problem->element, k = (double)problem->size[WEFT_K];
    bytes[WEFT_A] = element * k * self->fibers;
    bytes[WEFT_B] = element * k;
    bytes[WEFT_C] = element * self->fibers;
    for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++)
        for (int operand = 0; operand < WEFT_OPERANDS; operand++)
            if (weft_offset_in(mode->step, operand) != 0)
                bytes[operand] *= (double)mode->box;
}

static void weigh_box(const weft_candidate *candidate, double bytes[WEFT_OPERANDS])
{
    const weft_direct *self = weft_state_of(candidate);
    weft_direct_box_bytes(candidate, bytes);
    bytes[WEFT_C] *= self->weight_of_c;
}

/* Cuts a mode evenly into boxes of about `most`, which is at least `quantum`. The last box takes in
 * a rest of less than `least`. */
static void cut_mode(weft_direct_mode *mode, int64_t most, int64_t quantum, int64_t least)
{
    weft_keep_whole(mode);
    if (most >= mode->extent)
        return;
    int64_t count = weft_divide_up(mode->extent, most);
    int64_t box = weft_round_up(weft_divide_up(mode->extent, count), quantum);
    count = weft_divide_up(mode->extent - least + 1, box);
    if (count > 1) {
        mode->box = box;
        mode->boxes = count;
        mode->last = mode->extent - (count - 1) * box;
    }
}

static void cut_to(weft_direct *self, int mode, double most)
{
    int64_t least = 1, quantum = mode == self->columns ? self->width : 1;
    if (mode == self->rows) {
        least = weft_divide_up(self->lanes, self->joined);
        quantum = weft_max(self->height * self->lanes / self->joined, least);
    }
    cut_mode(&self->modes[mode], weft_max((int64_t)fmin(most, 0x1p62), quantum), quantum, least);
}

/* The indices of a mode that fill two lines of C, if several share one. Or else 1. With fewer in a
 * box, each line would be written again and again, and by several threads. */
static int64_t sharing_lines(const weft_direct_mode *mode)
{
    if (mode->step.c == 0 || mode->step.c >= WEFT_LINE)
        return 1;
    int64_t count = 2 * (int64_t)WEFT_LINE / mode->step.c;
    return mode->extent <= 2 * count ? mode->extent : count;
}

/* From the innermost loop on, takes modes whole until one brings the box to `target` bytes. */
static void grow_by_loops(weft_candidate *candidate, double target, int64_t short_mode)
{
    weft_direct *self = weft_state_of(candidate);
    int room = WEFT_STRIDED_LOOPS - 2; /* for the modes that the microtile does not have */
    for (int mode = 0; mode < self->depth; mode++) {
        if (weft_is_joined(self, mode)) {
            weft_keep_whole(&self->modes[mode]);
            continue;
        }
        bool tiled = mode == self->rows || mode == self->columns;
        /* The columns of strokes share nothing that the order of the loops does not keep. */
        bool shares = mode == self->rows || (tiled && !self->strokes);
        int64_t least = shares              ? short_mode
                        : tiled || room > 0 ? sharing_lines(&self->modes[mode])
                                            : 1;
        cut_to(self, mode, (double)least);
        room -= !tiled && self->modes[mode].box > 1;
    }
    for (int mode = 0; mode < self->depth; mode++) {
        weft_direct_mode *grown = &self->modes[mode];
        if (grown->boxes == 1)
            continue;
        if (mode != self->rows && mode != self->columns && grown->box == 1 && room-- == 0)
            return;
        double bytes[WEFT_OPERANDS], growing = 0;
        weigh_box(candidate, bytes);
        for (int operand = 0; operand < WEFT_OPERANDS; operand++)
            growing += weft_offset_in(grown->step, operand) != 0 ? bytes[operand] : 0;
        double most = (double)grown->box * target / growing;
        cut_to(self, mode,
               mode == self->rows || mode == self->columns ? most : fmax(most, (double)grown->box));
        if (grown->boxes > 1)
            return;
    }
}

/* Whether the leaves have a loop for a mode, or one to spare. */
static bool has_loop(const weft_direct *self, int wanted)
{
    int loops = 0;
    for (int mode = 0; mode < self->depth; mode++)
        loops += !weft_is_joined(self, mode) && self->modes[mode].extent > 1 &&
                 (mode == self->rows || mode == self->columns || mode == wanted ||
                  self->modes[mode].box > 1);
    return loops <= WEFT_STRIDED_LOOPS;
}

/* Gives the boxes of a mode `wanted` indices, or as many as the target leaves room for. */
static void widen(weft_candidate *candidate, int mode, double wanted, double target)
{
    weft_direct *self = weft_state_of(candidate);
    const weft_direct_mode *grown = &self->modes[mode];
    if (grown->boxes == 1 || wanted <= (double)grown->box || !has_loop(self, mode))
        return;
    double bytes[WEFT_OPERANDS], growing = 0;
    weigh_box(candidate, bytes);
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        if (weft_offset_in(grown->step, operand) != 0)
            growing += bytes[operand];
        else
            target -= bytes[operand];
    double room = (double)grown->box * target / growing;
    /* A mode that is only a little too long stays whole. */
    double most =
        (double)grown->extent <= fmin(2 * wanted, 1.25 * room) ? INFINITY : fmin(wanted, room);
    if (most >= (double)grown->box + 1)
        cut_to(self, mode, most);
}

/* Widens the modes of an operand in its own order, until a box has runs of so many bytes. */
static void lengthen_runs(weft_candidate *candidate, int operand, double run, double target)
{
    const weft_direct *self = weft_state_of(candidate);
    for (;;) {
        int next = -1;
        int64_t least = INT64_MAX;
        for (int mode = 0; mode < self->depth; mode++) {
            int64_t step = weft_magnitude(weft_offset_in(self->modes[mode].step, operand));
            if (self->modes[mode].boxes > 1 && step != 0 && step < least) {
                least = step;
                next = mode;
            }
        }
        if (next < 0)
            return;
        widen(candidate, next, ceil(run / (double)least), target);
        if (self->modes[next].boxes > 1)
            return;
    }
}

/* Widens the modes that a relaid input lacks, until a box uses each of its elements so often. */
static void add_uses(weft_candidate *candidate, int input, double uses, double target)
{
    const weft_direct *self = weft_state_of(candidate);
    for (int mode = 0; mode < self->depth; mode++)
        if (weft_offset_in(self->modes[mode].step, input) == 0) {
            widen(candidate, mode, ceil(uses), target);
            uses /= (double)self->modes[mode].box;
        }
}

/* A relay needs some lines of its operand at a time, and repays itself by the uses of its buffer.
 * The room that is then left goes to the runs of the largest operands. */
static void grow_by_needs(weft_candidate *candidate, double target)
{
    enum { USES = 16 };
    weft_direct *self = weft_state_of(candidate);
    const double *bytes = candidate->problem.bytes;
    for (int mode = 0; mode < self->depth; mode++)
        cut_to(self, mode, weft_is_joined(self, mode) ? INFINITY : 1);
    int larger = bytes[WEFT_B] > bytes[WEFT_A] ? WEFT_B : WEFT_A;
    int by_size[WEFT_OPERANDS] = {WEFT_C, larger, !larger};
    for (int i = 0; i < 2 && bytes[by_size[i]] < bytes[by_size[i + 1]]; i++) {
        by_size[i] = by_size[i + 1];
        by_size[i + 1] = WEFT_C;
    }
    const double relay_target = fmax(target, 1.5 * candidate->machine->l1);
    for (int i = 0; i < WEFT_OPERANDS; i++)
        if (weft_is_relaid(self, by_size[i]))
            lengthen_runs(candidate, by_size[i], WEFT_LINE, relay_target);
    for (int i = 0; i < WEFT_OPERANDS; i++)
        if (8 * bytes[by_size[i]] >= bytes[by_size[0]])
            lengthen_runs(candidate, by_size[i], RUN_BYTES, relay_target);
    for (int input = WEFT_A; input <= WEFT_B; input++)
        if (weft_is_relaid(self, input))
            add_uses(candidate, input, USES, relay_target);
    for (int i = 0; i < WEFT_OPERANDS; i++)
        lengthen_runs(candidate, by_size[i], INFINITY, target);
}

void weft_direct_grow(weft_candidate *candidate, double target, int64_t short_mode)
{
    const weft_direct *self = weft_state_of(candidate);
    if (self->relaid)
        grow_by_needs(candidate, target);
    else
        grow_by_loops(candidate, target, short_mode);
    for (int operand = 0; !self->relaid && !self->spread && operand < WEFT_OPERANDS; operand++)
        if (candidate->problem.bytes[operand] >
                fmax(candidate->machine->l2, weft_problem_bytes(&candidate->problem) / 8) &&
            weft_direct_run(candidate, operand, false) < RUN_BYTES)
            lengthen_runs(candidate, operand, RUN_BYTES, 4 * target);
}

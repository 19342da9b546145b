/* The size of the boxes, and what is prefetched and streamed. */
#include "base/arithmetic.h"
#include "contract/counts.h"
#include "contract/solvers/direct/direct.h"

#include <math.h>

/* A mode this short is whole in every box, so that what it shares is read from memory once. */
enum { SHORT_MODE = 64 };

/* Enough that threads which finish early find some left to take. */
enum { UNITS_PER_THREAD = 8 };

static bool is_contiguous(const weft_candidate *candidate)
{
    const weft_direct *self = weft_state_of(candidate);
    double bytes[WEFT_OPERANDS];
    weft_direct_box_bytes(candidate, bytes);
    int64_t span = candidate->problem.element + (self->fibers == 2 ? self->pair.c : 0);
    for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++)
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
        for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++) {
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

/* Loose rows still pick from B with masks, unless it has rows too. That matters only if it is far.
 */
static bool loads_with_masks(const weft_candidate *candidate, int input)
{
    const weft_direct *self = weft_state_of(candidate);
    if (weft_has_dots(self->kind))
        return self->hop_terms % candidate->kernels->lanes != 0;
    return weft_windows_of(self->kind) &&
           (!self->loose ||
            (input == WEFT_B && !weft_has_batch_rows(self->kind) && is_far(candidate, input)));
}

bool weft_direct_masks(const weft_candidate *candidate)
{
    return loads_with_masks(candidate, WEFT_A) || loads_with_masks(candidate, WEFT_B);
}

/* Whether the hardware sees the inputs of a box as steady streams. Relays, several parts and
 * distant terms break them up, and masks hide them. */
static bool reads_evenly(const weft_candidate *candidate)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_nest *sum = &candidate->problem.groups[WEFT_K];
    for (const weft_loop *loop = sum->loops; loop < sum->loops + sum->depth; loop++)
        if (weft_magnitude(loop->stride[WEFT_A]) * candidate->problem.element >=
                WEFT_DISTANT_BYTES &&
            is_far(candidate, WEFT_A))
            return false;
    return self->whole.count == 1 && !self->relaid && !weft_direct_masks(candidate);
}

weft_streams weft_direct_pace(const weft_direct *self, int64_t first, int64_t second)
{
    const int64_t microtiles = self->whole.microtiles;
    int64_t count = weft_divide_up(weft_max(first, second), microtiles * WEFT_LINE);
    int64_t requests = weft_max(microtiles * count, 1);
    return (weft_streams){
        .step = {weft_divide_up(first, requests), weft_divide_up(second, requests)},
        .count = count};
}

/* An input's next box is prefetched if it is one run and likely to come from memory. Microtiles
 * that take less than two lines of it, or have few terms, are too brief to ask, and the hardware
 * keeps up with them if it can see them. */
static void pace_prefetching(weft_candidate *candidate, bool eager)
{
    enum { FEW_TERMS = 16 };
    weft_direct *self = weft_state_of(candidate);
    bool brief = candidate->problem.size[WEFT_K] < FEW_TERMS && reads_evenly(candidate);
    double bytes[WEFT_OPERANDS];
    weft_direct_box_bytes(candidate, bytes);
    const int64_t microtiles = self->whole.microtiles;
    const weft_direct_mode *next = self->modes;
    while (next < self->modes + self->depth - 1 && next->boxes == 1)
        next++;
    for (int input = WEFT_A; input <= WEFT_B; input++) {
        int64_t run = weft_direct_run(candidate, input, false);
        bool pays =
            eager || (!brief && !self->spread && is_far(candidate, input) &&
                      (run >= microtiles * 2 * WEFT_LINE || loads_with_masks(candidate, input)));
        pays &= weft_offset_in(next->step, input) > 0 && (double)run == bytes[input];
        self->fetched[input] = pays ? run : 0;
    }
    self->pace = weft_direct_pace(self, self->fetched[WEFT_A], self->fetched[WEFT_B]);
}

/* An output that is written in place need not stay in cache, and longer runs of it go faster. But
 * a team still needs its units. */
static double weight_of_output(const weft_candidate *candidate, double target, int threads)
{
    const weft_direct *self = weft_state_of(candidate);
    const double for_team = threads > 1 ? target * threads * UNITS_PER_THREAD : 0;
    return weft_is_relaid(self, WEFT_C)
               ? 1
               : fmin(fmax(1.0 / 16, for_team / candidate->problem.bytes[WEFT_C]), 1);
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
    self->weight_of_c = 1;
    if (large)
        weft_direct_grow(candidate, target / 4, SHORT_MODE);
    if (!large || !is_contiguous(candidate)) {
        self->weight_of_c = eager ? 1 : weight_of_output(candidate, target, threads);
        weft_direct_grow(candidate, target, eager || self->spread ? 8 : SHORT_MODE);
    }
    self->stream = (eager || large) && is_contiguous(candidate);
    if (self->relaid)
        weft_direct_lay_out(candidate);
    if (weft_windows_of(self->kind))
        weft_direct_loosen(candidate);
    weft_direct_cover(candidate, NULL, &self->whole);
    pace_prefetching(candidate, eager);
}

void weft_direct_cut(weft_candidate *candidate, int threads, bool eager)
{
    enum { EAGER_BYTES = 1024, SPREAD_BYTES = 1 << 20 };
    weft_direct *self = weft_state_of(candidate);
    double bytes = weft_problem_bytes(&candidate->problem);
    /* The parts of a box take turns, so it should stay in the first-level cache. But a long sum
     * needs a larger one to repay the calls of the leaves. */
    double target = candidate->machine->l1 / 2;
    if (candidate->problem.size[WEFT_K] > 16 && (!self->relaid || weft_has_dots(self->kind)))
        target *= (double)candidate->problem.size[WEFT_K] / 16;
    if (self->spread)
        target = fmax(target, SPREAD_BYTES);
    if (threads > 1)
        target = fmin(target, bytes / threads / UNITS_PER_THREAD);
    self->stream = self->loose = false;
    self->pace.count = self->fetched[WEFT_A] = self->fetched[WEFT_B] = 0;
    if (!eager && bytes <= target && self->depth <= WEFT_STRIDED_LOOPS) {
        for (int mode = 0; mode < self->depth; mode++)
            weft_keep_whole(&self->modes[mode]);
        if (self->relaid)
            weft_direct_lay_out(candidate);
        weft_direct_cover(candidate, NULL, &self->whole);
        return;
    }
    cut_to_target(candidate, eager ? EAGER_BYTES : target, threads, eager);
    /* Parts that each pass over the whole box defeat the hardware's prefetching, unless it is
     * small.
     */
    if (!eager && !self->stream && !self->relaid && !self->spread && self->whole.count > 1 &&
        self->pace.count == 0 && (is_far(candidate, WEFT_A) || is_far(candidate, WEFT_B)))
        cut_to_target(candidate, target / 4, threads, false);
}

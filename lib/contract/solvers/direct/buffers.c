/* The buffers of the operands that are relaid. In each, the modes that vectors run along come
 * first, and the others follow in the operand's own order. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"

static int64_t *offset_for(weft_offsets *offsets, int operand)
{
    return operand == WEFT_A ? &offsets->a : operand == WEFT_B ? &offsets->b : &offsets->c;
}

/* The bytes of the vectors' modes. A multiple of eight lines would crowd a few sets of the cache.
 */
static int64_t pitch_of(const weft_candidate *candidate)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_direct_mode *rows = &self->modes[self->rows];
    int64_t elements = weft_has_dots(self->kind) ? self->hop_terms
                                                 : self->joined * weft_max(rows->box, rows->last);
    int64_t pitch = weft_round_up(elements, candidate->kernels->lanes) * candidate->problem.element;
    return pitch % (8 * (int64_t)WEFT_LINE) ? pitch : pitch + WEFT_LINE;
}

static int64_t lay_out(weft_candidate *candidate, int operand, int64_t pitch)
{
    weft_direct *self = weft_state_of(candidate);
    weft_nest others; /* with the number of each mode in place of a second stride */
    weft_nest_clear(&others);
    for (int i = 0; i < self->depth + candidate->problem.groups[WEFT_K].depth; i++) {
        weft_direct_mode *mode = &self->modes[i];
        int64_t step = weft_offset_in(mode->step, operand);
        *offset_for(&mode->held, operand) = mode->lane_step * candidate->problem.element;
        if (!mode->lane_step && step != 0)
            weft_nest_add(&others, (weft_loop){weft_max(mode->box, mode->last), {step, i}});
    }
    weft_nest_sort(&others, 0);
    for (const weft_loop *loop = others.loops; loop < others.loops + others.depth; loop++) {
        *offset_for(&self->modes[loop->stride[1]].held, operand) = pitch;
        pitch *= loop->extent;
    }
    return weft_round_up(pitch, WEFT_LINE);
}

void weft_direct_lay_out(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    int64_t pitch = pitch_of(candidate);
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        self->buffers[operand] =
            weft_is_relaid(self, operand) ? lay_out(candidate, operand, pitch) : 0;
}

void weft_direct_plan_relay(const weft_candidate *candidate, const int64_t *extents, int operand,
                            int far, weft_relay *relay)
{
    const weft_direct *self = weft_state_of(candidate);
    weft_nest loops;
    weft_nest_clear(&loops);
    for (int i = 0; i < self->depth + candidate->problem.groups[WEFT_K].depth; i++) {
        const weft_direct_mode *mode = &self->modes[i];
        weft_loop loop = {.extent = extents && i < self->depth ? extents[i] : mode->box};
        loop.stride[far] = weft_offset_in(mode->step, operand);
        loop.stride[!far] = weft_offset_in(mode->held, operand);
        if (loop.stride[!far] != 0)
            weft_nest_add(&loops, loop);
    }
    weft_relay_plan(relay, &loops, candidate->kernels, candidate->problem.element, far);
}

/* Running the direct solver's units. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"
#include "contract/stage.h"

/* A box of one shape. */
typedef struct box {
    uint64_t short_modes; /* a bit for each in which it is the last box, and differs */
    int64_t elements;     /* in C */
    int64_t extents[WEFT_DIRECT_MODES];
} box;

/* What it takes to do the boxes of one shape through the buffers. */
typedef struct recipe {
    uint64_t short_modes;
    weft_direct_parts cover;
    weft_relay in[WEFT_OPERANDS], out;
} recipe;

enum { RECIPES = 4 };

typedef struct relays {
    int64_t made;
    struct {
        const char *source;
        uint64_t short_modes;
    } holds[2]; /* what is in the inputs' buffers */
    recipe recipes[RECIPES];
    _Alignas(WEFT_LINE) char buffers[];
} relays;

/* A worker's memory is the copy of A or the relays, if there is either, and then the stage. */
static int64_t bytes_before_stage(const weft_direct *self)
{
    if (!self->relaid)
        return weft_round_up(self->copied, WEFT_LINE);
    return (int64_t)sizeof(relays) + self->buffers[WEFT_A] + self->buffers[WEFT_B] +
           self->buffers[WEFT_C];
}

static weft_stage *stage_in(const weft_direct *self, void *memory)
{
    return (weft_stage *)(void *)((char *)memory + bytes_before_stage(self));
}

size_t weft_direct_worker_bytes(const weft_candidate *candidate)
{
    const weft_direct *self = weft_state_of(candidate);
    if (!self->stream)
        return (size_t)bytes_before_stage(self);
    int64_t largest = candidate->problem.element * self->fibers;
    for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++)
        largest *= weft_max(mode->box, mode->last);
    return (size_t)(bytes_before_stage(self) + largest) + sizeof(weft_stage);
}

void weft_direct_start(const weft_candidate *candidate, const weft_call *call, void *memory)
{
    const weft_direct *self = weft_state_of(candidate);
    if (self->stream)
        weft_stage_open(stage_in(self, memory));
    if (self->copied)
        weft_relay_run(&self->copy, call->inputs[WEFT_A], memory);
    if (self->relaid) {
        relays *own = memory;
        own->made = 0;
        own->holds[WEFT_A].source = own->holds[WEFT_B].source = NULL;
    }
}

static inline void run_parts(const weft_direct_parts *cover, const weft_scaling *scaling,
                             const char *a, const char *b, char *c, weft_streams *ahead)
{
    const bool plain = scaling->alpha_is_one && scaling->beta_is_zero;
    for (const weft_direct_part *part = cover->parts; part < cover->parts + cover->count; part++)
        (plain ? part->plain_leaf : part->leaf)(&part->microtiles, scaling, a, b, c, ahead);
}

static void find_box(const weft_direct *self, int64_t unit, box *found)
{
    found->short_modes = 0;
    found->elements = self->fibers;
    for (int level = 0; level < self->depth; level++) {
        const weft_direct_mode *mode = &self->modes[level];
        int64_t extent = mode->box;
        if (mode->boxes > 1) {
            extent = unit % mode->boxes == mode->boxes - 1 ? mode->last : mode->box;
            unit /= mode->boxes;
        }
        found->short_modes |= (uint64_t)(extent != mode->box) << level;
        found->elements *= found->extents[level] = extent;
    }
}

static const recipe *recipe_for(const weft_candidate *candidate, const weft_call *call,
                                const box *shape, relays *own)
{
    const weft_direct *self = weft_state_of(candidate);
    for (int64_t i = 0; i < weft_min(own->made, RECIPES); i++)
        if (own->recipes[i].short_modes == shape->short_modes)
            return &own->recipes[i];
    recipe *made = &own->recipes[own->made++ % RECIPES];
    made->short_modes = shape->short_modes;
    weft_direct_cover(candidate, shape->extents, &made->cover);
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        if (weft_is_relaid(self, operand) && (operand != WEFT_C || !call->scaling.beta_is_zero))
            weft_direct_plan_relay(candidate, shape->extents, operand, WEFT_FROM,
                                   &made->in[operand]);
    if (weft_is_relaid(self, WEFT_C))
        weft_direct_plan_relay(candidate, shape->extents, WEFT_C, WEFT_TO, &made->out);
    return made;
}

/* An input is still in its buffer if the box has changed only in modes that it lacks. */
static const char *relay_input(const weft_direct *self, const recipe *how, int input,
                               const char *source, relays *own, char *buffer)
{
    uint64_t short_modes = how->short_modes;
    for (uint64_t rest = short_modes; rest; rest &= rest - 1)
        if (weft_offset_in(self->modes[__builtin_ctzll(rest)].held, input) == 0)
            short_modes ^= rest & -rest;
    if (own->holds[input].source != source || own->holds[input].short_modes != short_modes)
        weft_relay_run(&how->in[input], source, buffer);
    own->holds[input].source = source;
    own->holds[input].short_modes = short_modes;
    return buffer;
}

static void run_relaid(const weft_direct *self, const recipe *how, const weft_scaling *scaling,
                       const char *a, const char *b, char *c, weft_streams *ahead, relays *own)
{
    char *for_a = own->buffers, *for_b = for_a + self->buffers[WEFT_A];
    char *for_c = weft_is_relaid(self, WEFT_C) ? for_b + self->buffers[WEFT_B] : c;
    if (weft_is_relaid(self, WEFT_A))
        a = relay_input(self, how, WEFT_A, a, own, for_a);
    if (weft_is_relaid(self, WEFT_B))
        b = relay_input(self, how, WEFT_B, b, own, for_b);
    if (for_c != c && !scaling->beta_is_zero)
        weft_relay_run(&how->in[WEFT_C], c, for_c);
    run_parts(&how->cover, scaling, a, b, for_c, ahead);
    if (for_c != c)
        weft_relay_run(&how->out, for_c, c);
}

/* Not inlined, so that a single box does not pay for its stack. */
__attribute__((noinline)) static void run_boxes(const weft_candidate *candidate,
                                                const weft_call *call, const char *first_a,
                                                void *memory, const weft_run *units)
{
    const weft_direct *self = weft_state_of(candidate);
    weft_stage *staged = self->stream && call->scaling.beta_is_zero ? stage_in(self, memory) : NULL;
    box shape;
    weft_direct_parts own_cover;
    const weft_direct_parts *cover = NULL;
    const recipe *how = NULL;
    for (int64_t i = 0; i < units->count; i++) {
        const int64_t *at = units->offset, *step = units->stride;
        const int64_t in_a = at[WEFT_A] + i * step[WEFT_A], in_b = at[WEFT_B] + i * step[WEFT_B];
        /* Only the last box of a run can differ from the first. */
        if (i == 0 || i == units->count - 1) {
            find_box(self, units->position + i, &shape);
            cover = &self->whole;
            how = self->relaid ? recipe_for(candidate, call, &shape, memory) : NULL;
        }
        bool near_end =
            self->loose && (in_a > self->loose_until[WEFT_A] || in_b > self->loose_until[WEFT_B]);
        if (!how && cover != &own_cover && (shape.short_modes || near_end)) {
            weft_direct_cover(candidate, shape.extents, &own_cover);
            cover = &own_cover;
        }
        char *c = call->output + at[WEFT_C] + i * step[WEFT_C], *to = staged ? staged->data : c;
        const char *a = first_a + in_a, *b = call->inputs[WEFT_B] + in_b;
        weft_streams streams = self->pace, *ahead = streams.count > 0 ? &streams : NULL;
        streams.next[WEFT_A] = a + step[WEFT_A];
        streams.next[WEFT_B] = b + step[WEFT_B];
        if (how)
            run_relaid(self, how, &call->scaling, a, b, to, ahead, memory);
        else
            run_parts(cover, &call->scaling, a, b, to, ahead);
        if (staged)
            weft_stage_stream(staged, candidate->kernels->isa, c,
                              shape.elements * candidate->problem.element);
    }
}

/* A single box, whose microtiles share out the lines that the caller wants. */
__attribute__((noinline)) static void run_asking(const weft_direct *self, const weft_call *call,
                                                 const char *a)
{
    const weft_wanted *wanted = call->wanted;
    weft_streams streams = weft_direct_pace(self, wanted[0].bytes, wanted[1].bytes);
    for (int i = 0; i < WEFT_STREAMS; i++)
        streams.next[i] = wanted[i].start;
    run_parts(&self->whole, &call->scaling, a, call->inputs[WEFT_B], call->output,
              streams.count > 0 ? &streams : NULL);
}

void weft_direct_run_units(const weft_candidate *candidate, const weft_call *call, void *memory,
                           const weft_run *units)
{
    const weft_direct *self = weft_state_of(candidate);
    const char *a = self->copied ? memory : call->inputs[WEFT_A];
    if (candidate->units.depth > 0 || self->relaid)
        run_boxes(candidate, call, a, memory, units);
    else if (call->wanted)
        run_asking(self, call, a);
    else
        run_parts(&self->whole, &call->scaling, a, call->inputs[WEFT_B], call->output, NULL);
}

void weft_direct_flush(const weft_candidate *candidate, const weft_call *call, void *memory)
{
    (void)call;
    const weft_direct *self = weft_state_of(candidate);
    if (self->stream)
        weft_stage_flush(stage_in(self, memory), candidate->kernels->isa);
}

/* The direct solver's units, and running them. */
#include "contract/solvers/direct/direct.h"

#include "base/arithmetic.h"
#include "contract/describe.h"
#include "kernels/elementwise/leaves.h"

#include <string.h>

/* A worker's memory is the copy of A, if there is one, and then this, if C is streamed. */
typedef struct stage {
    weft_line_writer writer;
    _Alignas(WEFT_LINE) char box[];
} stage;

static stage *stage_in(const weft_direct *self, void *memory)
{
    return (stage *)(void *)((char *)memory + weft_round_up(self->copied, WEFT_LINE));
}

static void list_hops(const weft_problem *problem, weft_hop *hops)
{
    const weft_nest *sum = &problem->groups[WEFT_K];
    weft_hop back = {0, 0};
    int64_t count = 1;
    for (const weft_loop *loop = sum->loops; loop < sum->loops + sum->depth; loop++) {
        int64_t a = loop->stride[WEFT_A] * problem->element;
        int64_t b = loop->stride[WEFT_B] * problem->element;
        hops[count - 1] = (weft_hop){back.a + a, back.b + b};
        for (int64_t i = count; i < count * loop->extent; i++)
            hops[i] = hops[count > 1 ? i - count : 0];
        count *= loop->extent;
        back = (weft_hop){back.a - (loop->extent - 1) * a, back.b - (loop->extent - 1) * b};
    }
    hops[count - 1] = back;
}

static void prepare(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    weft_direct_cut(candidate, candidate->threads, candidate->eager);
    list_hops(&candidate->problem, self->hops);
    int64_t units = 1, largest = candidate->problem.element * self->fibers;
    for (const weft_free_mode *mode = self->modes; mode < self->modes + self->depth; mode++) {
        largest *= weft_max(mode->box, mode->last);
        if (mode->boxes == 1)
            continue;
        weft_offsets step = mode->step;
        weft_nest_add(
            &candidate->units,
            (weft_loop){mode->boxes, {step.a * mode->box, step.b * mode->box, step.c * mode->box}});
        units *= mode->boxes;
    }
    if (candidate->threads > 1)
        candidate->imbalance = (double)weft_round_up(units, candidate->threads) / (double)units;
    candidate->worker_bytes = (size_t)weft_round_up(self->copied, WEFT_LINE) +
                              (self->stream ? sizeof(stage) + (size_t)largest : 0);
}

typedef struct copying {
    const char *from;
    char *to;
    int64_t element;
} copying;

static inline void copy_elements(char *to, const char *from, const weft_run *run, size_t size)
{
    for (int64_t i = 0; i < run->count; i++)
        memcpy(to + (size_t)i * size, from + i * run->stride[0], size);
}

static bool copy_run(void *argument, const weft_run *run)
{
    const copying *copy = argument;
    const char *from = copy->from + run->offset[0];
    char *to = copy->to + run->position * copy->element;
    if (run->stride[0] == copy->element)
        memcpy(to, from, (size_t)(run->count * copy->element));
    else if (copy->element == 4)
        copy_elements(to, from, run, 4);
    else if (copy->element == 8)
        copy_elements(to, from, run, 8);
    else
        copy_elements(to, from, run, 16);
    return true;
}

static void start(const weft_candidate *candidate, const weft_call *call, void *memory)
{
    const weft_direct *self = weft_state_of(candidate);
    if (self->stream)
        stage_in(self, memory)->writer.held = 0;
    if (!self->copied)
        return;
    copying copy = {call->inputs[WEFT_A], memory, candidate->problem.element};
    weft_recurse(&self->source, 0, weft_nest_size(&self->source), 0, copy_run, &copy);
}

static inline void run_parts(const weft_direct_parts *cover, const weft_scaling *scaling,
                             const char *a, const char *b, char *c, weft_streams *ahead)
{
    for (const weft_direct_part *part = cover->parts; part < cover->parts + cover->count; part++)
        part->leaf(&part->microtiles, scaling, a, b, c, ahead);
}

/* A box of one shape, with its elements in C. */
typedef struct box {
    const weft_direct_parts *cover;
    int64_t elements;
    weft_direct_parts own;
} box;

static void find_box(const weft_candidate *candidate, int64_t unit, box *found)
{
    const weft_direct *self = weft_state_of(candidate);
    int64_t extents[WEFT_MAX_ORDER + 2];
    bool whole = true;
    found->elements = self->fibers;
    for (int level = 0; level < self->depth; level++) {
        const weft_free_mode *mode = &self->modes[level];
        extents[level] = mode->box;
        if (mode->boxes > 1) {
            extents[level] = unit % mode->boxes == mode->boxes - 1 ? mode->last : mode->box;
            unit /= mode->boxes;
        }
        whole &= extents[level] == mode->box;
        found->elements *= extents[level];
    }
    found->cover = whole ? &self->whole : &found->own;
    if (!whole)
        weft_direct_cover(candidate, extents, &found->own);
}

static void stream_box(const weft_candidate *candidate, stage *staged, int64_t elements, char *c)
{
    static const int64_t no_offset = 0;
    const int64_t element = candidate->problem.element;
    weft_strip to = {.rows = &no_offset,
                     .cells = &no_offset,
                     .row_count = 1,
                     .cell_count = 1,
                     .length = elements,
                     .stride = element,
                     .size = element};
    to.data = c;
    weft_movers_for(candidate->kernels->isa)
        ->stream(&to, 0, staged->box, &staged->writer, &(weft_lookahead){0});
}

/* Not inlined, so that a single box does not pay for its stack. */
__attribute__((noinline)) static void run_boxes(const weft_candidate *candidate,
                                                const weft_call *call, const char *first_a,
                                                void *memory, const weft_run *units)
{
    const weft_direct *self = weft_state_of(candidate);
    stage *staged = self->stream && call->scaling.beta_is_zero ? stage_in(self, memory) : NULL;
    box current;
    for (int64_t i = 0; i < units->count; i++) {
        /* Only the last box of a run can differ from the first. */
        if (i == 0 || i == units->count - 1)
            find_box(candidate, units->position + i, &current);
        const int64_t *at = units->offset, *step = units->stride;
        char *c = call->output + at[WEFT_C] + i * step[WEFT_C];
        const char *a = first_a + at[WEFT_A] + i * step[WEFT_A];
        const char *b = call->inputs[WEFT_B] + at[WEFT_B] + i * step[WEFT_B];
        weft_streams ahead = self->pace;
        ahead.next[WEFT_A] = a + step[WEFT_A];
        ahead.next[WEFT_B] = b + step[WEFT_B];
        run_parts(current.cover, &call->scaling, a, b, staged ? staged->box : c,
                  ahead.count > 0 ? &ahead : NULL);
        if (staged)
            stream_box(candidate, staged, current.elements, c);
    }
}

static void run(const weft_candidate *candidate, const weft_call *call, void *memory,
                const weft_run *units)
{
    const weft_direct *self = weft_state_of(candidate);
    const char *a = self->copied ? memory : call->inputs[WEFT_A];
    if (candidate->units.depth == 0)
        run_parts(&self->whole, &call->scaling, a, call->inputs[WEFT_B], call->output, NULL);
    else
        run_boxes(candidate, call, a, memory, units);
}

static void flush(const weft_candidate *candidate, const weft_call *call, void *memory)
{
    (void)call;
    const weft_direct *self = weft_state_of(candidate);
    if (self->stream)
        weft_movers_for(candidate->kernels->isa)->finish(&stage_in(self, memory)->writer);
}

static void print(const weft_candidate *candidate, const weft_printer *printer)
{
    const weft_direct *self = weft_state_of(candidate);
    for (int group = 0; group < WEFT_GROUPS; group++)
        weft_print_group(candidate, printer, group, NULL);
    if (self->copied)
        (void)fprintf(printer->stream, "  packs     %s\n",
                      weft_operand_name(candidate->choice.swapped));
    if (self->stream)
        (void)fputs("  streams   C, if beta is 0\n", printer->stream);
    const weft_free_mode *cut = &self->modes[self->depth - 1];
    while (cut > self->modes && cut->boxes == 1)
        cut--;
    weft_print_split(
        candidate, printer, cut->group,
        &(weft_loop){cut->extent, {[WEFT_C] = cut->step.c / candidate->problem.element}});
    weft_print_kernel(candidate, printer, self->height * (int)self->lanes * self->fibers,
                      self->width,
                      weft_has_element_rows(self->kind)       ? "nothing"
                      : self->kind == WEFT_ROWS_BATCH_VECTORS ? "the batch"
                                                              : "m");
}

const weft_solver weft_solver_direct = {.name = "direct",
                                        .offers = weft_direct_offers,
                                        .propose = weft_direct_propose,
                                        .count = weft_direct_count,
                                        .prepare = prepare,
                                        .run = run,
                                        .start = start,
                                        .pause = flush,
                                        .print = print};

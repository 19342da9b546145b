/* The direct solver's units, and its description. */
#include "contract/solvers/direct/direct.h"

#include "base/arithmetic.h"
#include "contract/describe.h"

static void list_hops(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    const weft_problem *problem = &candidate->problem;
    const weft_nest *sum = &problem->groups[WEFT_K];
    weft_hop *hops = self->hops, back = {0, 0};
    int64_t count = 1;
    for (int mode = self->first_hopping; mode < sum->depth; mode++) {
        const weft_loop *loop = &sum->loops[mode];
        const weft_direct_mode *relaid = &self->modes[self->depth + mode];
        int64_t a = self->relaid ? relaid->held.a : loop->stride[WEFT_A] * problem->element;
        int64_t b = self->relaid ? relaid->held.b : loop->stride[WEFT_B] * problem->element;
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
    list_hops(candidate);
    for (const weft_direct_mode *mode = self->modes; mode < self->modes + self->depth; mode++) {
        if (mode->boxes == 1)
            continue;
        weft_offsets step = mode->step;
        weft_nest_add(
            &candidate->units,
            (weft_loop){mode->boxes, {step.a * mode->box, step.b * mode->box, step.c * mode->box}});
    }
    candidate->worker_bytes = weft_direct_worker_bytes(candidate);
}

static void print_microtile(const weft_candidate *candidate, const weft_printer *printer)
{
    const weft_direct *self = weft_state_of(candidate);
    weft_print_kernel(
        candidate, printer,
        self->height * (int)self->lanes *
            (weft_windows_of(self->kind) ? self->modes[self->rows].lane_step : self->fibers),
        self->width,
        weft_windows_of(self->kind)             ? "the output"
        : weft_has_dots(self->kind)             ? "k"
        : weft_has_element_rows(self->kind)     ? "nothing"
        : self->kind == WEFT_ROWS_BATCH_VECTORS ? "the batch"
                                                : "m");
}

static void print(const weft_candidate *candidate, const weft_printer *printer)
{
    const weft_direct *self = weft_state_of(candidate);
    for (int group = 0; group < WEFT_GROUPS; group++)
        weft_print_group(candidate, printer, group, NULL);
    if (self->copied)
        (void)fprintf(printer->stream, "  packs     %s\n",
                      weft_operand_name(candidate->choice.swapped));
    if (self->relaid) {
        (void)fputs("  relays   ", printer->stream);
        for (int named = 0; named < WEFT_OPERANDS; named++)
            if (weft_is_relaid(self, named == WEFT_C ? named : named != candidate->choice.swapped))
                (void)fprintf(printer->stream, " %s", weft_operand_name(named));
        (void)fputc('\n', printer->stream);
    }
    if (self->stream)
        (void)fputs("  streams   C, if beta is 0\n", printer->stream);
    const weft_direct_mode *cut = &self->modes[self->depth - 1];
    while (cut > self->modes && cut->boxes == 1)
        cut--;
    weft_print_split(
        candidate, printer, cut->group,
        &(weft_loop){cut->extent, {[WEFT_C] = cut->step.c / candidate->problem.element}});
    if (self->strokes)
        (void)fprintf(printer->stream, "  kernel    %s %s, strokes along m\n",
                      weft_isa_name(candidate->kernels->isa),
                      weft_dtype_name(candidate->problem.dtype));
    else
        print_microtile(candidate, printer);
}

const weft_solver weft_solver_direct = {.name = "direct",
                                        .offers = weft_direct_offers,
                                        .propose = weft_direct_propose,
                                        .count = weft_direct_count,
                                        .prepare = prepare,
                                        .run = weft_direct_run_units,
                                        .start = weft_direct_start,
                                        .pause = weft_direct_flush,
                                        .print = print};

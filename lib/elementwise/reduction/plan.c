#include "elementwise/reduction/plan.h"

#include "elementwise/operands.h"
#include "elementwise/traversal.h"

enum {
    INPUT = WEFT_REDUCED_INPUT,
    /* From these extents on, a loop fills the vectors well enough. */
    LONG_TERMS = 16,
    LONG_RESULTS = 8,
    /* Records are shorter than this, and need so many terms to repay adding up their copies. */
    RECORD_BYTES = 128,
    RECORD_TERMS = 64
};

typedef struct budget {
    int64_t results;     /* of a block, which has room for any record */
    int64_t sheet_terms; /* few enough to be in cache for a second pass, and to round little */
    int64_t block_bytes; /* of the fibers of a sheet, which repay the start of a block */
    int64_t chunk_terms, chunk_bytes; /* the least, beside which partial totals are cheap */
} budget;

static const budget real_budget = {WEFT_BLOCK_RESULTS, 4096, 1 << 17, 128, 1 << 18};
static const budget tiny_budget = {RECORD_BYTES, 75, 600, 20, 64};

static void make_nests(const weft_iter *a, uint64_t reduced, const weft_iter *output,
                       weft_reduction_plan *plan)
{
    weft_nest_clear(&plan->outputs);
    weft_nest_clear(&plan->terms);
    plan->term_count = 1;
    for (int mode = 0; mode < a->order; mode++) {
        if (a->extents[mode] == 1)
            continue;
        weft_loop loop = {a->extents[mode], {a->strides[mode] * weft_element_bytes(a)}};
        if (reduced >> mode & 1) {
            loop.stride[WEFT_REDUCED_POSITION] = weft_locates(plan->kind) ? plan->term_count : 0;
            plan->term_count *= loop.extent;
            weft_nest_add(&plan->terms, loop);
        } else {
            loop.stride[WEFT_REDUCED_OUTPUT] = output->strides[mode] * weft_element_bytes(output);
            weft_nest_add(&plan->outputs, loop);
        }
    }
    weft_nest_normalise(&plan->outputs, INPUT);
    /* The leaves find the first extreme only if the positions of their terms rise. */
    if (weft_locates(plan->kind))
        weft_nest_merge(&plan->terms);
    else
        weft_nest_normalise(&plan->terms, INPUT);

    weft_nest_clear(&plan->results);
    plan->results.origin[INPUT] = plan->outputs.origin[INPUT];
    weft_nest_add(&plan->results, (weft_loop){plan->parts, {plan->size}});
    for (int level = 0; level < plan->outputs.depth; level++) {
        const weft_loop *loop = &plan->outputs.loops[level];
        weft_nest_add(&plan->results, (weft_loop){loop->extent, {loop->stride[INPUT]}});
    }
    weft_nest_merge(&plan->results);
    weft_nest *nests[] = {&plan->outputs, &plan->results, &plan->terms};
    for (int i = 0; i < 3; i++)
        if (nests[i]->depth == 0)
            nests[i]->loops[nests[i]->depth++] = (weft_loop){.extent = 1};
}

static void bring_longest_inside(weft_nest *nest)
{
    for (int level = 1; level < nest->depth; level++)
        if (nest->loops[level].extent > nest->loops[0].extent) {
            weft_loop inner = nest->loops[0];
            nest->loops[0] = nest->loops[level];
            nest->loops[level] = inner;
        }
}

static void choose_form(weft_reduction_plan *plan)
{
    weft_nest by_memory = plan->terms;
    weft_nest_sort(&by_memory, INPUT);
    const weft_loop *terms = by_memory.loops, *results = plan->results.loops;
    int64_t down = terms->stride[INPUT], sideways = results->stride[INPUT];
    bool contiguous = sideways == plan->size, few = weft_nest_size(&plan->results) < LONG_RESULTS;
    bool nearer = down != 0 && (sideways == 0 || weft_magnitude(down) < sideways);
    if (contiguous && down == results->extent * plan->size && down < RECORD_BYTES &&
        terms->extent >= RECORD_TERMS && !weft_locates(plan->kind)) {
        plan->form = WEFT_FORM_RECORDS;
        plan->staged = false;
    } else if (few || (nearer && terms->extent >= LONG_TERMS)) {
        if (terms->extent < LONG_TERMS)
            bring_longest_inside(&by_memory);
        plan->form = WEFT_FORM_ALONG;
        plan->terms = by_memory;
        plan->staged = terms->stride[INPUT] != plan->size;
    } else {
        plan->form = WEFT_FORM_ACROSS;
        plan->staged = !contiguous || results->extent < LONG_RESULTS;
    }
}

/* A width is even wherever a run is, so that the parts of a complex number stay together. */
static void cut_results(const budget *limits, weft_reduction_plan *plan)
{
    int64_t run = plan->results.loops[0].extent, all = weft_nest_size(&plan->results);
    int64_t fiber = weft_min(plan->terms.loops[0].extent, plan->sheet_terms) * plan->size;
    /* Rows of doubles, their prefetches and three totals each would outgrow the first-level cache.
     */
    bool crowded = plan->size == 8 && plan->kind == WEFT_VARIANCE && run > limits->results;
    int64_t most = crowded ? limits->results / 2 : limits->results;
    /* Narrow extremes take little room, and their rows are to be as long as those of floats. */
    if (plan->form == WEFT_FORM_ACROSS && !plan->staged && plan->size < 4 && run > most &&
        weft_is_extreme(plan->kind) && !weft_locates(plan->kind))
        most *= 4 / plan->size;
    while (plan->form != WEFT_FORM_ACROSS && most * fiber > limits->block_bytes &&
           most / 2 >= (plan->form == WEFT_FORM_RECORDS ? run : 2))
        most /= 2;
    if (run > most) {
        plan->group = run;
        plan->width = weft_round_up(weft_divide_up(run, weft_divide_up(run, most)),
                                    weft_min(most, WEFT_LINE));
    } else {
        plan->group = all;
        plan->width = weft_min(most / run * run, all);
    }
    plan->blocks_per_group = weft_divide_up(plan->group, plan->width);
    plan->blocks = all / plan->group * plan->blocks_per_group;
}

void weft_plan_reduction(const weft_context *ctx, weft_reduction kind, const weft_iter *a,
                         uint64_t reduced, const weft_iter *output, weft_reduction_plan *plan)
{
    const budget *limits = ctx->eager ? &tiny_budget : &real_budget;
    plan->kind = kind;
    plan->isa = weft_context_isa(ctx);
    plan->dtype = a->dtype == WEFT_BOOL ? WEFT_U8 : weft_real_dtype(a->dtype);
    plan->result_dtype = weft_real_dtype(output->dtype);
    plan->size = (int64_t)weft_dtype_size(plan->dtype);
    plan->parts = weft_dtype_kind(a->dtype) == WEFT_KIND_COMPLEX ? 2 : 1;
    plan->input = a->data;
    plan->output = output->data;
    plan->sheet_terms = limits->sheet_terms;
    make_nests(a, reduced, output, plan);
    choose_form(plan);
    cut_results(limits, plan);

    /* The terms are cut only as far as the blocks are too few for a large team. */
    int64_t least = weft_max(limits->chunk_terms, limits->chunk_bytes / (plan->width * plan->size));
    plan->chunks = weft_max(weft_min(WEFT_PARTS / plan->blocks, plan->term_count / least), 1);
}

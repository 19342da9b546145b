#include "iter/recursion.h"

#include "base/arithmetic.h"
#include "runtime/tasks.h"

typedef struct descent {
    const weft_nest *nest;
    weft_leaf *leaf;
    void *argument;
    weft_run run;
    int64_t inside[WEFT_MAX_ORDER]; /* the iterations in one step of each loop */
} descent;

/* Visits iterations first to end - 1 of the loops up to `level`, which start at `origin`. */
static bool descend(descent *state, int level, const int64_t *origin, int64_t first, int64_t end)
{
    static const weft_loop single = {.extent = 1};
    const weft_loop *loop = level < 0 ? &single : &state->nest->loops[level];
    if (level <= 0) {
        weft_run *run = &state->run;
        for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
            run->offset[operand] = origin[operand] + first * loop->stride[operand];
        run->stride = loop->stride;
        run->position += run->count;
        run->count = end - first;
        return state->leaf(state->argument, run);
    }

    int64_t inside = state->inside[level];
    for (int64_t index = first ? first / inside : 0; index * inside < end; index++) {
        int64_t offset[WEFT_NEST_OPERANDS], start = index * inside;
        for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
            offset[operand] = origin[operand] + index * loop->stride[operand];
        if (!descend(state, level - 1, offset, weft_max(first - start, 0),
                     weft_min(end - start, inside)))
            return false;
    }
    return true;
}

bool weft_recurse(const weft_nest *nest, int64_t first, int64_t end, int worker, weft_leaf *leaf,
                  void *argument)
{
    if (first >= end)
        return true;
    descent state;
    state.nest = nest;
    state.leaf = leaf;
    state.argument = argument;
    state.run = (weft_run){.position = first, .worker = worker};
    int64_t inside = 1;
    for (int level = 0; level < nest->depth; level++) {
        state.inside[level] = inside;
        inside *= nest->loops[level].extent;
    }
    return descend(&state, nest->depth - 1, nest->origin, first, end);
}

typedef struct split {
    const weft_nest *nest;
    int64_t size, unit;
    weft_leaf *leaf;
    void *argument;
} split;

static void recurse_on_units(void *argument, int worker, int64_t first, int64_t end)
{
    const split *cut = argument;
    weft_recurse(cut->nest, first * cut->unit, weft_min(end * cut->unit, cut->size), worker,
                 cut->leaf, cut->argument);
}

void weft_split(const weft_context *ctx, const weft_nest *nest, int workers, int64_t unit,
                int64_t grain, weft_leaf *leaf, void *argument)
{
    split cut = {nest, weft_nest_size(nest), unit, leaf, argument};
    weft_run_tasks(ctx, workers, weft_divide_up(cut.size, unit), grain, recurse_on_units, &cut);
}

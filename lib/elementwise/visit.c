#include "elementwise/visit.h"

#include "base/arithmetic.h"
#include "iter/check.h"
#include "iter/recursion.h"
#include "runtime/tasks.h"

enum {
    CALL_NANOSECONDS = 8, /* a callback's cost is unknown: assume a call and a short formula */
    PART_ELEMENTS = 256   /* enough to outweigh the start of a part */
};

typedef struct visitor {
    const weft_visit *visit;
    const weft_nest *nest;
    int parts, part;
} visitor;

static bool visit_run(void *argument, const weft_run *run)
{
    const visitor *at = argument;
    const weft_visit *visit = at->visit;
    weft_fiber fiber = {.count = run->count,
                        .position = run->offset[WEFT_POSITION],
                        .position_stride = run->stride[WEFT_POSITION],
                        .part = at->part,
                        .worker = run->worker};
    for (int operand = 0; operand < visit->count; operand++) {
        int64_t size = weft_element_bytes(&visit->operands[operand]);
        fiber.data[operand] = (char *)visit->operands[operand].data + run->offset[operand] * size;
        fiber.stride[operand] = run->stride[operand] * size;
    }
    return visit->leaf(visit->argument, &fiber);
}

static void make_nest(const weft_visit *visit, weft_nest *nest)
{
    weft_nest_from_iters(nest, visit->count, visit->operands);
    weft_count_positions(nest);
    weft_nest_merge(nest);
}

int weft_visit_workers(const weft_context *ctx, const weft_visit *visit)
{
    if (visit->execution == WEFT_SERIAL)
        return 1;
    double nanoseconds = (double)weft_count_elements(visit->operands) * CALL_NANOSECONDS;
    return weft_workers_for(weft_context_resolve(ctx), weft_visit_parts(ctx, visit), nanoseconds);
}

int weft_visit_parts(const weft_context *ctx, const weft_visit *visit)
{
    int64_t each = weft_context_resolve(ctx)->eager ? 3 : PART_ELEMENTS;
    return (int)weft_min(weft_divide_up(weft_count_elements(visit->operands), each),
                         visit->execution == WEFT_SERIAL ? 1 : WEFT_PARTS);
}

void weft_run_visit(const weft_context *ctx, const weft_visit *visit)
{
    weft_nest nest;
    make_nest(visit, &nest);
    if (visit->execution == WEFT_PARALLEL)
        weft_nest_normalise(&nest, 0);
    visitor at = {.visit = visit};
    int workers = weft_visit_workers(ctx, visit);
    int64_t grain = weft_divide_up(weft_nest_size(&nest), 16 * (int64_t)workers);
    weft_split(weft_context_resolve(ctx), &nest, workers, 1, grain, visit_run, &at);
}

static void run_some_parts(void *argument, int worker, int64_t first, int64_t end)
{
    visitor at = *(const visitor *)argument;
    int64_t size = weft_nest_size(at.nest);
    for (at.part = (int)first; at.part < end; at.part++)
        weft_recurse(at.nest, weft_part_start(size, at.parts, at.part),
                     weft_part_start(size, at.parts, at.part + 1), worker, visit_run, &at);
}

void weft_run_parts(const weft_context *ctx, const weft_visit *visit, int workers)
{
    weft_nest nest;
    make_nest(visit, &nest);
    visitor all = {visit, &nest, weft_visit_parts(ctx, visit), 0};
    weft_run_tasks(weft_context_resolve(ctx), workers, all.parts, 1, run_some_parts, &all);
}

#include "elementwise/traversal.h"

#include "elementwise/banded.h"
#include "iter/check.h"
#include "iter/recursion.h"
#include "runtime/tasks.h"
#include "runtime/topology.h"

/* Below this, operands are likely to be in the caches. */
enum { LARGE_BYTES = 1 << 21 };

static bool take_tiles(void *argument, const weft_run *run)
{
    weft_walker *walk = argument;
    const weft_traversal *traversal = walk->work->traversal;
    const weft_tiling *tiling = &walk->work->tiling;
    for (int64_t i = 0; i < run->count; i++) {
        weft_tile next = {.part = walk->part};
        next.position = run->offset[WEFT_POSITION] + i * run->stride[WEFT_POSITION];
        int64_t bound = traversal->bound ? *traversal->bound : INT64_MAX;
        if (bound == 0)
            return false;
        if (next.position + tiling->least_position >= bound) {
            if (run->stride[WEFT_POSITION] >= 0)
                break;
            continue;
        }
        for (int operand = 0; operand < traversal->count; operand++)
            next.data[operand] = (char *)traversal->operands[operand].data + run->offset[operand] +
                                 i * run->stride[operand];
        next.length = weft_axis_length(&tiling->cell, run->position + i);
        next.cells = weft_axis_length(&tiling->row, run->position + i);
        next.rows = weft_axis_length(&tiling->column, run->position + i);
        weft_walker_step(walk, &next);
    }
    return true;
}

/* A unit is a tile if the traversal writes, and otherwise a part. */
static void walk_units(void *argument, int worker, int64_t first, int64_t end)
{
    const weft_traversal_job *work = argument;
    weft_walker walk;
    weft_walker_start(&walk, work);
    if (work->traversal->writes)
        weft_recurse(&work->tiling.tiles, first, end, worker, take_tiles, &walk);
    for (int64_t part = first; !work->traversal->writes && part < end; part++) {
        walk.part = (int)part;
        weft_recurse(&work->tiling.tiles, part * work->tiles_per_part,
                     weft_min((part + 1) * work->tiles_per_part, work->tile_count), worker,
                     take_tiles, &walk);
    }
    weft_walker_step(&walk, NULL);
}

/* An output that is also an input has to be read anyway. */
static bool worth_streaming(const weft_context *ctx, const weft_traversal *traversal, double bytes)
{
    for (int operand = 1; operand < traversal->count; operand++)
        if (traversal->operands[operand].data == traversal->operands[0].data)
            return false;
    /* Plain stores and loads go on while a slow function computes. */
    return traversal->writes && traversal->nanoseconds == 0 &&
           (ctx->eager || weft_should_stream(weft_machine_for(ctx, bytes), bytes, 1, false));
}

int weft_run_traversal(const weft_context *ctx, const weft_traversal *traversal)
{
    ctx = weft_context_resolve(ctx);
    int64_t elements = weft_count_elements(&traversal->operands[0]);
    if (elements == 0)
        return 0;
    double bytes = 0;
    for (int operand = 0; operand < traversal->count; operand++)
        bytes += (double)(elements * weft_element_bytes(&traversal->operands[operand]));

    weft_traversal_job work;
    work.traversal = traversal;
    work.movers = weft_movers_for(weft_context_isa(ctx));
    work.streams = worth_streaming(ctx, traversal, bytes);
    work.prefetches = (ctx->eager || bytes >= LARGE_BYTES);
    weft_tiling_request request = {traversal->count,
                                   traversal->operands,
                                   traversal->positions,
                                   work.streams,
                                   traversal->count == 1 && !traversal->writes &&
                                       !traversal->positions,
                                   ctx->eager,
                                   0,
                                   work.streams && traversal->streaming};
    double nanoseconds =
        bytes / WEFT_BYTES_PER_NANOSECOND + (double)elements * traversal->nanoseconds;
    bool banded = work.streams && (!traversal->function || traversal->factor.size) &&
                  weft_tile_in_bands(weft_machine_for(ctx, bytes), request,
                                     weft_workers_for(ctx, elements, nanoseconds), &work);
    if (!banded)
        weft_make_tiling(&request, &work.tiling);
    work.streams &= work.tiling.access[0] == WEFT_ACCESS_DIRECT;
    work.tile_count = weft_nest_size(&work.tiling.tiles);
    work.tiles_per_part = traversal->writes ? 1 : weft_divide_up(work.tile_count, WEFT_PARTS);

    int64_t units = weft_divide_up(work.tile_count, work.tiles_per_part);
    int workers = weft_workers_for(ctx, units, nanoseconds);
    /* A task restarts the lookahead, so none is made of less than a sixteenth of a share. */
    weft_run_tasks(ctx, workers, units, weft_divide_up(units, 16 * (int64_t)workers),
                   banded ? weft_walk_bands : walk_units, &work);
    return traversal->writes ? 0 : (int)units;
}

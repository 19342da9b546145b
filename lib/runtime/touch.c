#include "runtime/touch.h"

#include "base/arithmetic.h"
#include "base/memory.h"
#include "runtime/tasks.h"
#include "runtime/team.h"
#include "runtime/topology.h"

#include <string.h>

/* One core clears mapped memory at about 20 GB/s; fresh pages take many times longer. */
static const double NANOSECONDS_PER_BYTE = 0.05;

/* A smaller block is mostly read from the caches, wherever its pages lie. */
enum { LARGE_BYTES = 2 * WEFT_HUGE_PAGE };

typedef struct block {
    char *memory;
    int64_t bytes, unit;
    bool clears;
    int threads;
} block;

static void touch_units(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const block *all = argument;
    int64_t start = first * all->unit, stop = weft_min(end * all->unit, all->bytes);
    if (all->clears && start < stop)
        memset(all->memory + start, 0, (size_t)(stop - start));
    for (; !all->clears && start < stop; start += WEFT_PAGE)
        all->memory[start] = 0;
}

/* A thread touches the units whose middles lie in its share. */
static void touch_shares(void *argument, int worker, int64_t first, int64_t end)
{
    const block *all = argument;
    int64_t start = weft_part_start(all->bytes, all->threads, first);
    int64_t stop = weft_part_start(all->bytes, all->threads, end);
    touch_units(argument, worker, (start + all->unit / 2) / all->unit,
                (stop + (end == all->threads ? all->unit - 1 : all->unit / 2)) / all->unit);
}

static void touch(const weft_context *ctx, void *memory, size_t bytes, bool clears)
{
    /* Two threads that fault on one huge page both clear it, and one throws its copy away. */
    block all = {memory, (int64_t)bytes, bytes >= LARGE_BYTES ? WEFT_HUGE_PAGE : WEFT_PAGE, clears,
                 bytes >= LARGE_BYTES ? weft_choose_team_size(ctx, true).threads : 1};
    if (all.threads > 1 && weft_machine_topology()->groups[WEFT_LEVEL_NODE] > 1) {
        weft_run_on_each_thread(ctx, all.threads, touch_shares, &all);
        return;
    }
    int64_t units = weft_divide_up(all.bytes, all.unit);
    int workers = weft_workers_for(ctx, units, (double)bytes * NANOSECONDS_PER_BYTE);
    weft_run_tasks(ctx, workers, units, 1, touch_units, &all);
}

void weft_zero_fill(const weft_context *ctx, void *memory, size_t bytes)
{
    touch(weft_context_resolve(ctx), memory, bytes, true);
}

void weft_touch_pages(const weft_context *ctx, void *memory, size_t bytes)
{
    if (bytes >= LARGE_BYTES)
        touch(weft_context_resolve(ctx), memory, bytes, false);
}

#include "runtime/touch.h"

#include "base/arithmetic.h"
#include "base/memory.h"
#include "runtime/tasks.h"

#include <string.h>

/* One core clears mapped memory at about 20 GB/s; fresh pages take many times longer. */
static const double NANOSECONDS_PER_BYTE = 0.05;

typedef struct block {
    char *memory;
    int64_t bytes, unit;
} block;

static void clear_units(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const block *all = argument;
    int64_t start = first * all->unit;
    memset(all->memory + start, 0, (size_t)(weft_min(end * all->unit, all->bytes) - start));
}

void weft_zero_fill(const weft_context *ctx, void *memory, size_t bytes)
{
    ctx = weft_context_resolve(ctx);
    /* Two threads that fault on one huge page both clear it, and one throws its copy away. */
    block all = {memory, (int64_t)bytes,
                 bytes >= 2 * (size_t)WEFT_HUGE_PAGE ? WEFT_HUGE_PAGE : WEFT_PAGE};
    int64_t units = weft_divide_up(all.bytes, all.unit);
    int workers = weft_workers_for(ctx, units, (double)bytes * NANOSECONDS_PER_BYTE);
    weft_run_tasks(ctx, workers, units, 1, clear_units, &all);
}

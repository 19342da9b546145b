#include "elementwise/map.h"

#include "base/error.h"
#include "elementwise/snapshot.h"

static void apply_leaf(void *argument, const weft_chunk *chunk)
{
    const weft_map *map = argument;
    map->leaf(chunk->data[0], chunk->data[1], chunk->data[2], chunk->count, &map->factors);
}

weft_sweep weft_map_sweep(weft_map *map, const weft_iter *a, const weft_iter *b,
                          const weft_iter *output)
{
    return (weft_sweep){.count = b ? 3 : 2,
                        .operands = {*output, *a, b ? *b : *a},
                        .writes = true,
                        .function = map ? apply_leaf : NULL,
                        .argument = map};
}

weft_status weft_run_map(const char *operation, const weft_context *ctx, weft_sweep sweep)
{
    if (!sweep.function && weft_same_elements(&sweep.operands[0], &sweep.operands[1]))
        return WEFT_OK;
    ctx = weft_context_resolve(ctx);
    weft_snapshot snapshot;
    snapshot.workspace = (weft_workspace){.workers = 1};
    WEFT_TRY(weft_take_snapshot(operation, ctx, sweep.count, sweep.operands, &snapshot));
    weft_run_sweep(ctx, &sweep);
    weft_workspace_release(ctx, &snapshot.workspace);
    return WEFT_OK;
}

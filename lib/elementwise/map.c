#include "elementwise/map.h"

#include "base/error.h"
#include "elementwise/snapshot.h"

static void apply_leaf(void *argument, const weft_segment *segment)
{
    const weft_map *map = argument;
    map->leaf(segment->data[0], segment->data[1], segment->data[2], segment->count, &map->factors);
}

weft_traversal weft_map_traversal(weft_map *map, const weft_iter *a, const weft_iter *b,
                                  const weft_iter *output)
{
    return (weft_traversal){.count = b ? 3 : 2,
                            .operands = {*output, *a, b ? *b : *a},
                            .writes = true,
                            .function = map ? apply_leaf : NULL,
                            .argument = map};
}

weft_status weft_run_map(const char *operation, const weft_context *ctx, weft_traversal traversal)
{
    if (!traversal.function && weft_same_elements(&traversal.operands[0], &traversal.operands[1]))
        return WEFT_OK;
    ctx = weft_context_resolve(ctx);
    weft_snapshot snapshot;
    snapshot.workspace = (weft_workspace){.workers = 1};
    WEFT_TRY(weft_take_snapshot(operation, ctx, traversal.count, traversal.operands, &snapshot));
    weft_run_traversal(ctx, &traversal);
    weft_workspace_release(ctx, &snapshot.workspace);
    return WEFT_OK;
}

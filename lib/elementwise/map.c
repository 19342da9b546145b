#include "elementwise/map.h"

#include "base/dtype.h"
#include "base/error.h"
#include "elementwise/snapshot.h"

#include <math.h>

static void apply_leaf(void *argument, const weft_segment *segment)
{
    const weft_map *map = argument;
    map->leaf(segment->data[0], segment->data[1], segment->data[2], segment->count, &map->factors);
}

/* Bands also multiply the zeros that fill a short vector, which infinity would raise a flag for. */
static weft_band_factor factor_of(const weft_map *map, weft_dtype dtype)
{
    if (!map || !map->scales || weft_dtype_kind(dtype) != WEFT_KIND_REAL)
        return (weft_band_factor){0, 0};
    double value = dtype == WEFT_F32 ? map->factors.alpha.f32[0] : map->factors.alpha.f64[0];
    return (weft_band_factor){isfinite(value) ? (int)weft_dtype_size(dtype) : 0, value};
}

weft_traversal weft_map_traversal(weft_map *map, const weft_iter *a, const weft_iter *b,
                                  const weft_iter *output)
{
    return (weft_traversal){.count = b ? 3 : 2,
                            .operands = {*output, *a, b ? *b : *a},
                            .writes = true,
                            .function = map ? apply_leaf : NULL,
                            .argument = map,
                            .factor = factor_of(map, output->dtype)};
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

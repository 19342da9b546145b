/* Traversals that write. */
#ifndef WEFT_ELEMENTWISE_MAP_H
#define WEFT_ELEMENTWISE_MAP_H

#include "elementwise/traversal.h"
#include "kernels/elementwise/leaves.h"

typedef struct weft_map {
    weft_map_leaf *leaf;
    weft_factors factors;
    bool scales; /* the leaf is that of WEFT_MAP_SCALE */
} weft_map;

/* The traversal `output = leaf(a, b)`, where b may be NULL. With no map it copies a. */
weft_traversal weft_map_traversal(weft_map *map, const weft_iter *a, const weft_iter *b,
                                  const weft_iter *output);

/* Runs a traversal that writes, as if its inputs were read first. Fails for lack of workspace. */
weft_status weft_run_map(const char *operation, const weft_context *ctx, weft_traversal traversal);

/* The leaves of the context's instruction set. */
static inline const weft_typed_leaves *weft_leaves(const weft_context *ctx, weft_dtype dtype)
{
    return weft_leaves_for(weft_context_isa(ctx), dtype);
}

#endif

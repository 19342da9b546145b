#include "elementwise/update.h"

#include "elementwise/map.h"
#include "elementwise/operands.h"

static bool has_value(weft_dtype dtype, const weft_element *element, int value)
{
    weft_scalar scalar = weft_scalar_load(dtype, element);
    if (scalar.dtype == WEFT_I64 || scalar.dtype == WEFT_U64)
        return scalar.as.i64 == value;
    return scalar.as.c128[0] == value && scalar.as.c128[1] == 0;
}

void weft_update(const weft_context *ctx, const weft_element *alpha, bool conjugate, weft_iter from,
                 const weft_element *beta, weft_iter to)
{
    bool reads = !has_value(to.dtype, beta, 0);
    bool scales = reads || !has_value(to.dtype, alpha, 1);
    conjugate &= weft_dtype_kind(to.dtype) == WEFT_KIND_COMPLEX;
    weft_map_kind kind = reads ? WEFT_MAP_UPDATE : scales ? WEFT_MAP_SCALE : WEFT_MAP_CONJUGATE;
    weft_map map = {
        weft_leaves(ctx, to.dtype)->map[kind], {*alpha, *beta, conjugate}, kind == WEFT_MAP_SCALE};
    weft_traversal traversal =
        weft_map_traversal(scales || conjugate ? &map : NULL, &from, reads ? &to : NULL, &to);
    weft_run_traversal(ctx, &traversal);
}

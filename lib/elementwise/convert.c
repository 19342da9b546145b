#include "elementwise/convert.h"

#include "elementwise/operands.h"
#include "kernels/elementwise/leaves.h"

#include <string.h>

/* Through the widest type of the source's kind, which holds it exactly. */
static void convert_reals(weft_isa isa, weft_dtype from_dtype, const char *from, int64_t count,
                          weft_dtype to_dtype, char *to)
{
    weft_kind kind = weft_dtype_kind(from_dtype);
    bool real = kind == WEFT_KIND_REAL, is_signed = kind == WEFT_KIND_SIGNED;
    weft_dtype wide = real ? WEFT_F64 : is_signed ? WEFT_I64 : WEFT_U64;
    weft_map_kind back = real        ? WEFT_MAP_FROM_REAL
                         : is_signed ? WEFT_MAP_FROM_SIGNED
                                     : WEFT_MAP_FROM_UNSIGNED;
    weft_map_leaf *widen = weft_leaves_for(isa, from_dtype)->map[WEFT_MAP_WIDEN];
    weft_map_leaf *narrow = weft_leaves_for(isa, to_dtype)->map[back];
    if (from_dtype == wide || to_dtype == wide) {
        (from_dtype == wide ? narrow : widen)(to, from, NULL, count, NULL);
        return;
    }
    for (int64_t done = 0; done < count; done += WEFT_BATCH) {
        weft_element batch[WEFT_BATCH / 2];
        int64_t length = weft_min(WEFT_BATCH, count - done);
        widen(batch, from + done * (int64_t)weft_dtype_size(from_dtype), NULL, length, NULL);
        narrow(to + done * (int64_t)weft_dtype_size(to_dtype), batch, NULL, length, NULL);
    }
}

/* Moves the numbers at the start of `parts` apart, and puts a zero after each. */
static inline void insert_zeros(char *parts, int64_t count, int64_t size)
{
    for (int64_t i = count - 1; i >= 0; i--) {
        memmove(parts + 2 * i * size, parts + i * size, (size_t)size);
        memset(parts + (2 * i + 1) * size, 0, (size_t)size);
    }
}

void weft_convert(weft_isa isa, weft_dtype from_dtype, const void *from, int64_t count,
                  weft_dtype to_dtype, void *to)
{
    weft_dtype from_part = weft_real_dtype(from_dtype), to_part = weft_real_dtype(to_dtype);
    bool from_complex = from_part != from_dtype;
    convert_reals(isa, from_part, from, from_complex ? 2 * count : count, to_part, to);
    if (!from_complex && to_dtype == WEFT_C64)
        insert_zeros(to, count, sizeof(float));
    if (!from_complex && to_dtype == WEFT_C128)
        insert_zeros(to, count, sizeof(double));
}

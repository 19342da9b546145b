/* Conversions between one real type and the three widest, through which all others pass without
 * rounding twice. See type.inc. */

#if defined(IS_FLOATING)
typedef double TYPED(wide);
#elif defined(IS_SIGNED)
typedef int64_t TYPED(wide);
#else
typedef uint64_t TYPED(wide);
#endif

static void TYPED(widen)(void *output, const void *a, const void *b, int64_t count,
                         const weft_factors *factors)
{
    (void)b, (void)factors;
    TYPED(wide) *result = output;
    const ELEMENT *x = a;
    int64_t i = 0;
    for (; i + BLOCK <= count; i += BLOCK) {
        ELEMENT block[BLOCK];
        memcpy(block, x + i, sizeof block);
        for (int j = 0; j < BLOCK; j++)
            result[i + j] = (TYPED(wide))block[j];
    }
    for (; i < count; i++)
        result[i] = (TYPED(wide))x[i];
}

WEFT_INLINE ELEMENT TYPED(saturated)(double value)
{
#ifndef IS_FLOATING
#ifdef IS_SIGNED
    const ELEMENT most = (ELEMENT)((UNSIGNED)-1 >> 1), least = (ELEMENT)(-most - 1);
#else
    const ELEMENT most = (ELEMENT)-1, least = 0;
#endif
    if (isnan(value))
        return 0;
    if (value <= (double)least)
        return least;
    if (value >= (double)most)
        return most;
#endif
    return (ELEMENT)value;
}

WEFT_INLINE ELEMENT TYPED(narrowed)(weft_map_kind kind, const void *a, int64_t i)
{
    if (kind == WEFT_MAP_FROM_SIGNED)
        return (ELEMENT)((const int64_t *)a)[i];
    if (kind == WEFT_MAP_FROM_UNSIGNED)
        return (ELEMENT)((const uint64_t *)a)[i];
    return TYPED(saturated)(((const double *)a)[i]);
}

WEFT_INLINE void TYPED(narrow)(weft_map_kind kind, ELEMENT *output, const void *a, int64_t count)
{
    int64_t i = 0;
    for (; i + BLOCK <= count; i += BLOCK) {
        ELEMENT block[BLOCK];
        for (int j = 0; j < BLOCK; j++)
            block[j] = TYPED(narrowed)(kind, a, i + j);
        memcpy(output + i, block, sizeof block);
    }
    for (; i < count; i++)
        output[i] = TYPED(narrowed)(kind, a, i);
}

static void TYPED(from_signed)(void *output, const void *a, const void *b, int64_t count,
                               const weft_factors *factors)
{
    (void)b, (void)factors;
    TYPED(narrow)(WEFT_MAP_FROM_SIGNED, output, a, count);
}

static void TYPED(from_unsigned)(void *output, const void *a, const void *b, int64_t count,
                                 const weft_factors *factors)
{
    (void)b, (void)factors;
    TYPED(narrow)(WEFT_MAP_FROM_UNSIGNED, output, a, count);
}

static void TYPED(from_real)(void *output, const void *a, const void *b, int64_t count,
                             const weft_factors *factors)
{
    (void)b, (void)factors;
    TYPED(narrow)(WEFT_MAP_FROM_REAL, output, a, count);
}

/* Comparisons of one real type. See type.inc. */

/* Opaque elements come here as unsigned integers at any address. */
WEFT_INLINE ELEMENT TYPED(element)(const void *elements, int64_t i)
{
    typedef ELEMENT unaligned __attribute__((aligned(1), may_alias));
    return ((const unaligned *)elements)[i];
}

WEFT_INLINE bool TYPED(holds)(weft_map_kind relation, const void *a, const void *b, int64_t i)
{
    ELEMENT x = TYPED(element)(a, i), y = TYPED(element)(b, i);
    if (relation == WEFT_MAP_LESS || relation == WEFT_MAP_LESS_EQUAL)
        return relation == WEFT_MAP_LESS ? x < y : x <= y;
    return relation == WEFT_MAP_EQUAL ? x == y : x != y;
}

WEFT_INLINE void TYPED(compare)(weft_map_kind relation, uint8_t *output, const void *a,
                                const void *b, int64_t count)
{
    int64_t i = 0;
    for (; i + BLOCK <= count; i += BLOCK) {
        uint8_t block[BLOCK];
        for (int j = 0; j < BLOCK; j++)
            block[j] = TYPED(holds)(relation, a, b, i + j);
        memcpy(output + i, block, sizeof block);
    }
    for (; i < count; i++)
        output[i] = TYPED(holds)(relation, a, b, i);
}

static void TYPED(equal)(void *output, const void *a, const void *b, int64_t count,
                         const weft_factors *factors)
{
    (void)factors;
    TYPED(compare)(WEFT_MAP_EQUAL, output, a, b, count);
}

static void TYPED(not_equal)(void *output, const void *a, const void *b, int64_t count,
                             const weft_factors *factors)
{
    (void)factors;
    TYPED(compare)(WEFT_MAP_NOT_EQUAL, output, a, b, count);
}

static void TYPED(less)(void *output, const void *a, const void *b, int64_t count,
                        const weft_factors *factors)
{
    (void)factors;
    TYPED(compare)(WEFT_MAP_LESS, output, a, b, count);
}

static void TYPED(less_equal)(void *output, const void *a, const void *b, int64_t count,
                              const weft_factors *factors)
{
    (void)factors;
    TYPED(compare)(WEFT_MAP_LESS_EQUAL, output, a, b, count);
}

static int64_t TYPED(count_equal)(const void *a, const void *b, int64_t count)
{
    const char *x = a, *y = b;
    int64_t total = 0, i = 0;
    while (i + LANES <= count) {
        /* A lane of one byte counts to 255. */
        int64_t end = weft_min(count, i + UINT8_MAX * LANES);
        MASK counts = {0};
        for (; i + LANES <= end; i += LANES)
            counts -= (MASK)((VECTOR)weft_load(x + i * SIZE) == (VECTOR)weft_load(y + i * SIZE));
        for (int lane = 0; lane < LANES; lane++)
            total += (int64_t)counts[lane];
    }
    for (; i < count; i++)
        total += TYPED(holds)(WEFT_MAP_EQUAL, a, b, i);
    return total;
}

WEFT_INLINE bool TYPED(is_nan)(ELEMENT a)
{
    ELEMENT same = a;
    return a != same;
}

/* Whether `next` takes the place of `best`, which came before it. The first NaN stays. */
WEFT_INLINE bool TYPED(beats)(ELEMENT next, ELEMENT best, bool largest)
{
    if (TYPED(is_nan)(next))
        return !TYPED(is_nan)(best);
    return largest ? next > best : next < best;
}

WEFT_INLINE ELEMENT TYPED(better)(ELEMENT best, ELEMENT next, bool largest)
{
    return TYPED(beats)(next, best, largest) ? next : best;
}

/* The better in each lane. If either is NaN, that of `best` stays. */
WEFT_INLINE VECTOR TYPED(better_lanes)(VECTOR best, VECTOR next, bool largest)
{
#if defined(IS_FLOATING) && WEFT_X86_BITS
    return (VECTOR)weft_extreme_reals((weft_vector)next, (weft_vector)best, SIZE, largest);
#elif !defined(IS_FLOATING)
    /* Compilers know this loop as one instruction. */
    ELEMENT x[LANES], y[LANES];
    weft_store(x, (weft_vector)best);
    weft_store(y, (weft_vector)next);
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = (largest ? y[lane] > x[lane] : y[lane] < x[lane]) ? y[lane] : x[lane];
    return (VECTOR)weft_load(x);
#else
    MASK wins = (MASK)(largest ? next > best : next < best);
    return (VECTOR)(((MASK)next & wins) | ((MASK)best & ~wins));
#endif
}

WEFT_INLINE MASK TYPED(nan_lanes)(VECTOR a)
{
    VECTOR same = a;
    return (MASK)(a != same);
}

/* Of lanes without NaN. */
WEFT_INLINE ELEMENT TYPED(best_lane)(VECTOR a, bool largest)
{
    WEFT_UNROLL
    for (int step = 1; step <= 6; step++)
        if (WEFT_VECTOR_BYTES >> step >= SIZE)
            a = TYPED(better_lanes)(
                a, (VECTOR)swap_groups((weft_vector)a, WEFT_VECTOR_BYTES >> step), largest);
    return a[0];
}

/* The last vectors step back to end with the elements, since a repeat changes nothing. */
WEFT_INLINE ELEMENT TYPED(best_of)(ELEMENT best, const ELEMENT *a, int64_t count, bool largest)
{
    if (count >= LANES) {
        VECTOR even = (VECTOR)weft_load(a), odd = (VECTOR)weft_load(a + count - LANES);
        MASK nans = TYPED(nan_lanes)(even) | TYPED(nan_lanes)(odd);
        prefetch_bytes(a, RUN_DISTANCE, 2 * WEFT_VECTOR_BYTES);
        for (int64_t i = LANES; i + LANES < count; i += 2 * LANES) {
            prefetch_bytes(a + i + LANES, RUN_DISTANCE, 2 * WEFT_VECTOR_BYTES);
            VECTOR x = (VECTOR)weft_load(a + i);
            VECTOR y = (VECTOR)weft_load(a + weft_min(i + LANES, count - LANES));
            even = TYPED(better_lanes)(even, x, largest);
            odd = TYPED(better_lanes)(odd, y, largest);
            nans |= TYPED(nan_lanes)(x) | TYPED(nan_lanes)(y);
        }
        even = TYPED(better_lanes)(even, odd, largest);
        if (!weft_any((weft_vector)nans))
            return TYPED(better)(best, TYPED(best_lane)(even, largest), largest);
    }
    for (int64_t i = 0; i < count; i++) {
        best = TYPED(better)(best, a[i], largest);
        if (TYPED(is_nan)(best))
            break;
    }
    return best;
}

static void TYPED(extreme)(const void *a, int64_t count, bool largest, weft_element *extreme)
{
    ELEMENT best = TYPED(element)(extreme, 0);
    best = largest ? TYPED(best_of)(best, a, count, true) : TYPED(best_of)(best, a, count, false);
    memcpy(extreme, &best, sizeof best);
}

WEFT_INLINE weft_vector TYPED(clipped)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)b;
    /* Subtracting zeros keeps the sign of a bound that is -0. */
    VECTOR low = (VECTOR)(TYPED(part)(&factors->alpha, 0) - (NUMBERS){0});
    VECTOR high = (VECTOR)(TYPED(part)(&factors->beta, 0) - (NUMBERS){0});
    return (weft_vector)TYPED(better_lanes)(TYPED(better_lanes)((VECTOR)a, low, true), high, false);
}

static void TYPED(clip)(void *output, const void *a, const void *b, int64_t count,
                        const weft_factors *factors)
{
    (void)b;
    weft_factors own = *factors;
    ELEMENT low = TYPED(element)(&own.alpha, 0), high = TYPED(element)(&own.beta, 0);
    if (!TYPED(is_nan)(low) && !TYPED(is_nan)(high)) {
        map_vectors(TYPED(clipped), output, a, a, count * SIZE, &own);
        return;
    }
    for (int64_t i = 0; i < count; i++)
        ((ELEMENT *)output)[i] = TYPED(is_nan)(low) ? low : high;
}

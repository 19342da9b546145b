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

WEFT_INLINE ELEMENT TYPED(better)(ELEMENT best, ELEMENT next, bool largest)
{
#ifdef IS_FLOATING
    if (isnan(next))
        return next;
#endif
    return (largest ? next > best : next < best) ? next : best;
}

/* `better` in each lane. */
WEFT_INLINE VECTOR TYPED(better_lanes)(VECTOR best, VECTOR next, bool largest)
{
    MASK wins = (MASK)(largest ? next > best : next < best);
#ifdef IS_FLOATING
    VECTOR same = next;
    wins |= (MASK)(next != same);
#endif
    return (VECTOR)(((MASK)next & wins) | ((MASK)best & ~wins));
}

WEFT_INLINE ELEMENT TYPED(best_of)(ELEMENT best, const ELEMENT *a, int64_t count, bool largest)
{
    int64_t i = 0;
    if (count >= 2 * LANES) {
        VECTOR even = (VECTOR)weft_load(a), odd = even;
        for (; i + 2 * LANES <= count; i += 2 * LANES) {
            even = TYPED(better_lanes)(even, (VECTOR)weft_load(a + i), largest);
            odd = TYPED(better_lanes)(odd, (VECTOR)weft_load(a + i + LANES), largest);
        }
        even = TYPED(better_lanes)(even, odd, largest);
        for (int lane = 0; lane < LANES; lane++)
            best = TYPED(better)(best, even[lane], largest);
    }
    for (; i < count; i++)
        best = TYPED(better)(best, a[i], largest);
    return best;
}

static void TYPED(extreme)(const void *a, int64_t count, bool largest, weft_element *extreme)
{
    ELEMENT best = TYPED(element)(extreme, 0);
    best = largest ? TYPED(best_of)(best, a, count, true) : TYPED(best_of)(best, a, count, false);
    memcpy(extreme, &best, sizeof best);
}

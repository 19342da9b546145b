/* Pointwise leaves of the complex type over one floating type. See type.inc. */

typedef ELEMENT _Complex TYPED(complex);

/* Negates the real parts (0) or the imaginary parts (1). */
WEFT_INLINE VECTOR TYPED(flipped)(VECTOR a, int part)
{
    MASK signs = {0};
    WEFT_UNROLL
    for (int lane = 0; lane < LANES; lane++)
        signs[lane] = (UNSIGNED)(lane % 2 == part) << (8 * SIZE - 1);
    return (VECTOR)((MASK)a ^ signs);
}

WEFT_INLINE weft_vector TYPED(complex_times)(weft_vector a, weft_vector b,
                                             const weft_factors *factors)
{
    (void)factors;
    weft_vector reals = b, imaginaries = b;
    weft_exchange(&reals, &imaginaries, SIZE);
    VECTOR crossed = TYPED(swapped)((VECTOR)a) * (VECTOR)imaginaries;
    return (weft_vector)((VECTOR)a * (VECTOR)reals + TYPED(flipped)(crossed, 0));
}

WEFT_INLINE weft_vector TYPED(conjugated)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)b, (void)factors;
    return (weft_vector)TYPED(flipped)((VECTOR)a, 1);
}

/* A real factor must not turn an infinite part into a NaN in the other. */
WEFT_INLINE VECTOR TYPED(times_scalar)(VECTOR a, const weft_element *factor)
{
    ELEMENT real = TYPED(part)(factor, 0), imaginary = TYPED(part)(factor, 1);
    if (imaginary == 0)
        return a * real;
    return a * real + TYPED(flipped)(TYPED(swapped)(a) * imaginary, 0);
}

WEFT_INLINE weft_vector TYPED(complex_scaled)(weft_vector a, weft_vector b,
                                              const weft_factors *factors)
{
    (void)b;
    VECTOR x = factors->conjugate ? TYPED(flipped)((VECTOR)a, 1) : (VECTOR)a;
    return (weft_vector)TYPED(times_scalar)(x, &factors->alpha);
}

WEFT_INLINE weft_vector TYPED(complex_updated)(weft_vector a, weft_vector b,
                                               const weft_factors *factors)
{
    return (weft_vector)((VECTOR)TYPED(complex_scaled)(a, b, factors) +
                         TYPED(times_scalar)((VECTOR)b, &factors->beta));
}

static void TYPED(complex_add)(void *output, const void *a, const void *b, int64_t count,
                               const weft_factors *factors)
{
    TYPED(add)(output, a, b, 2 * count, factors);
}

static void TYPED(complex_subtract)(void *output, const void *a, const void *b, int64_t count,
                                    const weft_factors *factors)
{
    TYPED(subtract)(output, a, b, 2 * count, factors);
}

static void TYPED(complex_negate)(void *output, const void *a, const void *b, int64_t count,
                                  const weft_factors *factors)
{
    TYPED(negate)(output, a, b, 2 * count, factors);
}

static void TYPED(complex_multiply)(void *output, const void *a, const void *b, int64_t count,
                                    const weft_factors *factors)
{
    map_vectors(TYPED(complex_times), output, a, b, 2 * count * SIZE, factors);
}

static void TYPED(conjugate)(void *output, const void *a, const void *b, int64_t count,
                             const weft_factors *factors)
{
    (void)b;
    map_vectors(TYPED(conjugated), output, a, a, 2 * count * SIZE, factors);
}

static void TYPED(complex_scale)(void *output, const void *a, const void *b, int64_t count,
                                 const weft_factors *factors)
{
    (void)b;
    weft_factors own = *factors;
    map_vectors(TYPED(complex_scaled), output, a, a, 2 * count * SIZE, &own);
}

static void TYPED(complex_update)(void *output, const void *a, const void *b, int64_t count,
                                  const weft_factors *factors)
{
    weft_factors own = *factors;
    map_vectors(TYPED(complex_updated), output, a, b, 2 * count * SIZE, &own);
}

/* C's division and hypot scale their operands, which the textbook formulas do not. */
static void TYPED(complex_divide)(void *output, const void *a, const void *b, int64_t count,
                                  const weft_factors *factors)
{
    (void)factors;
    const TYPED(complex) *x = a, *y = b;
    for (int64_t i = 0; i < count; i++)
        ((TYPED(complex) *)output)[i] = x[i] / y[i];
}

static void TYPED(complex_absolute)(void *output, const void *a, const void *b, int64_t count,
                                    const weft_factors *factors)
{
    (void)b, (void)factors;
    const ELEMENT *parts = a;
    for (int64_t i = 0; i < count; i++)
        ((ELEMENT *)output)[i] = (ELEMENT)hypot((double)parts[2 * i], (double)parts[2 * i + 1]);
}

WEFT_INLINE bool TYPED(complex_same)(const ELEMENT *a, const ELEMENT *b, int64_t i)
{
    return a[2 * i] == b[2 * i] && a[2 * i + 1] == b[2 * i + 1];
}

static void TYPED(complex_equal)(void *output, const void *a, const void *b, int64_t count,
                                 const weft_factors *factors)
{
    (void)factors;
    for (int64_t i = 0; i < count; i++)
        ((uint8_t *)output)[i] = TYPED(complex_same)(a, b, i);
}

static void TYPED(complex_not_equal)(void *output, const void *a, const void *b, int64_t count,
                                     const weft_factors *factors)
{
    (void)factors;
    for (int64_t i = 0; i < count; i++)
        ((uint8_t *)output)[i] = !TYPED(complex_same)(a, b, i);
}

static int64_t TYPED(complex_count_equal)(const void *a, const void *b, int64_t count)
{
    const ELEMENT *x = a, *y = b;
    MASK counts = {0};
    int64_t total = 0, i = 0;
    for (; i + LANES / 2 <= count; i += LANES / 2) {
        MASK same = (MASK)((VECTOR)weft_load(x + 2 * i) == (VECTOR)weft_load(y + 2 * i));
        counts -= same & (MASK)TYPED(swapped)((VECTOR)same);
    }
    for (int lane = 0; lane < LANES; lane += 2)
        total += (int64_t)counts[lane];
    for (; i < count; i++)
        total += TYPED(complex_same)(x, y, i);
    return total;
}

static const weft_typed_leaves TYPED(complex_leaves) = {
    .map =
        {
            [WEFT_MAP_ADD] = TYPED(complex_add),
            [WEFT_MAP_SUBTRACT] = TYPED(complex_subtract),
            [WEFT_MAP_MULTIPLY] = TYPED(complex_multiply),
            [WEFT_MAP_DIVIDE] = TYPED(complex_divide),
            [WEFT_MAP_NEGATE] = TYPED(complex_negate),
            [WEFT_MAP_CONJUGATE] = TYPED(conjugate),
            [WEFT_MAP_ABSOLUTE] = TYPED(complex_absolute),
            [WEFT_MAP_SCALE] = TYPED(complex_scale),
            [WEFT_MAP_UPDATE] = TYPED(complex_update),
            [WEFT_MAP_EQUAL] = TYPED(complex_equal),
            [WEFT_MAP_NOT_EQUAL] = TYPED(complex_not_equal),
        },
    .streaming =
        {[WEFT_MAP_ADD] = TYPED(stream_sum), [WEFT_MAP_SUBTRACT] = TYPED(stream_difference)},
    .count_equal = TYPED(complex_count_equal),
};

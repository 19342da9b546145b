/* Pointwise arithmetic on one real type. See type.inc. */

WEFT_INLINE weft_vector TYPED(plus)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)factors;
    return (weft_vector)((NUMBERS)a + (NUMBERS)b);
}

static void TYPED(add)(void *output, const void *a, const void *b, int64_t count,
                       const weft_factors *factors)
{
    map_vectors(TYPED(plus), output, a, b, count * SIZE, factors);
}

WEFT_INLINE weft_vector TYPED(minus)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)factors;
    return (weft_vector)((NUMBERS)a - (NUMBERS)b);
}

static void TYPED(subtract)(void *output, const void *a, const void *b, int64_t count,
                            const weft_factors *factors)
{
    map_vectors(TYPED(minus), output, a, b, count * SIZE, factors);
}

WEFT_INLINE weft_vector TYPED(times)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)factors;
    return (weft_vector)((NUMBERS)a * (NUMBERS)b);
}

static void TYPED(multiply)(void *output, const void *a, const void *b, int64_t count,
                            const weft_factors *factors)
{
    map_vectors(TYPED(times), output, a, b, count * SIZE, factors);
}

WEFT_INLINE weft_vector TYPED(negative)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)b, (void)factors;
    return (weft_vector)(-(NUMBERS)a);
}

static void TYPED(negate)(void *output, const void *a, const void *b, int64_t count,
                          const weft_factors *factors)
{
    (void)b;
    map_vectors(TYPED(negative), output, a, a, count * SIZE, factors);
}

WEFT_INLINE weft_vector TYPED(magnitude)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)b, (void)factors;
#if defined(IS_FLOATING)
    return (weft_vector)((MASK)a << 1 >> 1);
#elif defined(IS_SIGNED)
    MASK negative = (MASK)((VECTOR)a < 0);
    return (weft_vector)(((MASK)a ^ negative) - negative);
#else
    return a;
#endif
}

static void TYPED(absolute)(void *output, const void *a, const void *b, int64_t count,
                            const weft_factors *factors)
{
    (void)b;
    map_vectors(TYPED(magnitude), output, a, a, count * SIZE, factors);
}

WEFT_INLINE weft_vector TYPED(scaled)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)b;
    return (weft_vector)((NUMBERS)a * TYPED(part)(&factors->alpha, 0));
}

static void TYPED(scale)(void *output, const void *a, const void *b, int64_t count,
                         const weft_factors *factors)
{
    (void)b;
    /* A copy, which the stores cannot alias. */
    weft_factors own = *factors;
    map_vectors(TYPED(scaled), output, a, a, count * SIZE, &own);
}

WEFT_INLINE weft_vector TYPED(updated)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    return (weft_vector)((NUMBERS)a * TYPED(part)(&factors->alpha, 0) +
                         (NUMBERS)b * TYPED(part)(&factors->beta, 0));
}

static void TYPED(update)(void *output, const void *a, const void *b, int64_t count,
                          const weft_factors *factors)
{
    weft_factors own = *factors;
    map_vectors(TYPED(updated), output, a, b, count * SIZE, &own);
}

WEFT_INLINE ELEMENT TYPED(quotient)(ELEMENT a, ELEMENT b)
{
#ifdef IS_SIGNED
    if (b == -1)
        return (ELEMENT)(0 - (UNSIGNED)a);
#endif
#ifndef IS_FLOATING
    if (b == 0)
        return 0;
#endif
    return (ELEMENT)(a / b);
}

/* No processor divides integer vectors, and padding a floating one would divide 0 by 0. */
static void TYPED(divide)(void *output, const void *a, const void *b, int64_t count,
                          const weft_factors *factors)
{
    (void)factors;
    ELEMENT *result = output;
    const ELEMENT *x = a, *y = b;
    int64_t i = 0;
#ifdef IS_FLOATING
    for (; i + LANES <= count; i += LANES)
        weft_store(result + i, (weft_vector)((VECTOR)weft_load(x + i) / (VECTOR)weft_load(y + i)));
#endif
    for (; i < count; i++)
        result[i] = TYPED(quotient)(x[i], y[i]);
}

DEFINE_STREAMING(stream_sum, plus)
DEFINE_STREAMING(stream_difference, minus)
DEFINE_STREAMING(stream_product, times)

#ifdef IS_FLOATING
WEFT_INLINE weft_vector TYPED(over)(weft_vector a, weft_vector b, const weft_factors *factors)
{
    (void)factors;
    return (weft_vector)((VECTOR)a / (VECTOR)b);
}

DEFINE_STREAMING(stream_quotient, over)
#endif

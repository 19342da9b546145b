/* Sums over one real type. The order of the terms depends on their number alone. See type.inc. */

#ifdef IS_FLOATING

/* Swaps each even lane with the odd one after it. */
WEFT_INLINE VECTOR TYPED(swapped)(VECTOR a)
{
    return (VECTOR)swap_groups((weft_vector)a, SIZE);
}

typedef VECTOR TYPED(term)(VECTOR sum, VECTOR a, VECTOR b);

/* Four partial sums hide the latency of an addition, and shorten each chain of roundings. */
WEFT_INLINE void TYPED(add_terms)(TYPED(term) * add, const ELEMENT *a, const ELEMENT *b,
                                  int64_t count, weft_element *sum)
{
    VECTOR sums[4] = {{0}};
    int64_t i = 0;
    for (; i + 4 * LANES <= count; i += 4 * LANES) {
        WEFT_UNROLL
        for (int k = 0; k < 4; k++)
            sums[k] = add(sums[k], (VECTOR)weft_load(a + i + k * LANES),
                          (VECTOR)weft_load(b + i + k * LANES));
    }
    VECTOR total = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; i < count; i += LANES) {
        int bytes = (int)(weft_min(count - i, LANES) * SIZE);
        total = add(total, (VECTOR)weft_load_first(a + i, bytes),
                    (VECTOR)weft_load_first(b + i, bytes));
    }
    double even = 0, odd = 0;
    for (int lane = 0; lane < LANES; lane += 2) {
        even += total[lane];
        odd += total[lane + 1];
    }
    *sum = (weft_element){.f64 = {even, odd}};
}

WEFT_INLINE VECTOR TYPED(plus_first)(VECTOR sum, VECTOR a, VECTOR b)
{
    (void)b;
    return sum + a;
}

WEFT_INLINE VECTOR TYPED(plus_product)(VECTOR sum, VECTOR a, VECTOR b)
{
    return TYPED(weft_fma)(a, b, sum);
}

WEFT_INLINE VECTOR TYPED(plus_crossed)(VECTOR sum, VECTOR a, VECTOR b)
{
    return TYPED(weft_fma)(a, TYPED(swapped)(b), sum);
}

static void TYPED(sum)(const void *a, const void *b, int64_t count, weft_element *sum)
{
    (void)b;
    TYPED(add_terms)(TYPED(plus_first), a, a, count, sum);
}

static void TYPED(dot)(const void *a, const void *b, int64_t count, weft_element *sum)
{
    TYPED(add_terms)(TYPED(plus_product), a, b, count, sum);
}

static void TYPED(crossed_dot)(const void *a, const void *b, int64_t count, weft_element *sum)
{
    TYPED(add_terms)(TYPED(plus_crossed), a, b, count, sum);
}

static double TYPED(squares)(const void *a, int64_t count, double scale)
{
    const ELEMENT *x = a;
    double sums[8] = {0};
    int64_t i = 0;
    for (; i + 8 <= count; i += 8) {
        WEFT_UNROLL
        for (int j = 0; j < 8; j++)
            sums[j] += x[i + j] * scale * (x[i + j] * scale);
    }
    for (; i < count; i++)
        sums[0] += x[i] * scale * (x[i] * scale);
    return sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7];
}

#else

static void TYPED(sum)(const void *a, const void *b, int64_t count, weft_element *sum)
{
    (void)b;
    const ELEMENT *x = a;
    uint64_t total = 0;
    int64_t i = 0;
    for (; i + BLOCK <= count; i += BLOCK)
        for (int j = 0; j < BLOCK; j++)
            total += (uint64_t)x[i + j];
    for (; i < count; i++)
        total += (uint64_t)x[i];
    sum->u64 = total;
}

/* Only the bits of the type's own width are right. */
static void TYPED(dot)(const void *a, const void *b, int64_t count, weft_element *sum)
{
    const UNSIGNED *x = a, *y = b;
    NUMBERS sums = {0};
    uint64_t total = 0;
    int64_t i = 0;
    for (; i + LANES <= count; i += LANES)
        sums += (NUMBERS)weft_load(x + i) * (NUMBERS)weft_load(y + i);
    for (int lane = 0; lane < LANES; lane++)
        total += sums[lane];
    for (; i < count; i++)
        total += (uint64_t)x[i] * y[i];
    sum->u64 = total;
}

#endif

/* The short dots of strided.h. They give the bits of the microtiles that they stand in for. */

enum { DOT_ROWS = WEFT_STRIDED_ROWS, HAS_SHORT_DOTS = HAS_UNROLLED && (int)LANES >= DOT_ROWS };

/* With n words in an element: the totals that fold_lanes has spread over a vector. */
#define SPREAD_TOTALS(w, n) (((w) / (n) * (WEFT_WORDS / DOT_ROWS) + (w) % (n)) % WEFT_WORDS)

/* The rows come one after the other, so that a batch of records is read in order. */
WEFT_INLINE vector short_dots_at(bool batch, int whole, int rest, const weft_scaling *signs,
                                 const char *a, const char *b, weft_offsets row)
{
    vector values[DOT_ROWS];
    WEFT_UNROLL
    for (int i = 0; i < DOT_ROWS; i++) {
        vector sums[PARTS] = {0};
        WEFT_UNROLL
        for (int64_t v = 0; v < whole + (rest > 0); v++) {
            const int bytes = v < whole ? 0 : rest;
            vector left = load_some(a + v * WEFT_VECTOR_BYTES, bytes);
            vector right = load_some(b + v * WEFT_VECTOR_BYTES, bytes);
            WEFT_UNROLL
            for (int part = 0; part < PARTS; part++)
                sums[part] = FMA(left, factor_of(right, part), sums[part]);
        }
        values[i] = join(signs, sums);
        a += row.a;
        b += batch ? row.b : 0;
    }
    fold_lanes(values, DOT_ROWS);
    return (vector)WEFT_SHUFFLE((weft_vector)values[0], (weft_vector)values[0], SPREAD_TOTALS,
                                SIZE / 4);
}

WEFT_INLINE void repeat_short_dots(bool batch, int whole, int rest, const weft_strided *microtiles,
                                   const weft_scaling *scaling, const char *first_a,
                                   const char *first_b, char *first_c, weft_streams *ahead)
{
    const weft_offsets row = microtiles->row;
    const weft_repeat inner = microtiles->loops[0];
    const weft_scaling signs = {.conjugate_a = scaling->conjugate_a,
                                .conjugate_b = scaling->conjugate_b};
    weft_offsets at = microtiles->start;
    int64_t done[WEFT_STRIDED_LOOPS] = {0};
    do {
        const char *a = first_a + at.a, *b = first_b + at.b;
        char *c = first_c + at.c;
        for (int64_t left = inner.count;; a += inner.step.a, b += inner.step.b, c += inner.step.c) {
            if (ahead)
                fetch_streams(ahead);
            vector totals = short_dots_at(batch, whole, rest, &signs, a, b, row);
            memcpy(c, &totals, HAS_SHORT_DOTS ? DOT_ROWS * SIZE : 0);
            if (--left == 0)
                break;
        }
    } while (next_repeat(microtiles, done, &at));
}

#define FIVE_LENGTHS_OF(X, batch) X(batch, 0) X(batch, 1) X(batch, 2) X(batch, 3) X(batch, 4)
#define EACH_SHORT_DOTS(X) FIVE_LENGTHS_OF(X, 0) FIVE_LENGTHS_OF(X, 1)

#define DEFINE_SHORT_DOTS(batch, whole)                                                            \
    static void short_dots_##batch##_##whole(const weft_strided *microtiles,                       \
                                             const weft_scaling *scaling, const char *a,           \
                                             const char *b, char *c, weft_streams *ahead)          \
    {                                                                                              \
        const int rest = (int)(microtiles->bytes & (WEFT_VECTOR_BYTES - 1));                       \
        if (HAS_SHORT_DOTS && rest > 0)                                                            \
            repeat_short_dots(batch, whole, rest, microtiles, scaling, a, b, c, ahead);            \
        else if (HAS_SHORT_DOTS && (whole) > 0)                                                    \
            repeat_short_dots(batch, whole, 0, microtiles, scaling, a, b, c, ahead);               \
    }
#define LIST_SHORT_DOTS(batch, whole)                                                              \
    .short_dots[batch][whole] = HAS_SHORT_DOTS ? short_dots_##batch##_##whole : NULL,

EACH_SHORT_DOTS(DEFINE_SHORT_DOTS)

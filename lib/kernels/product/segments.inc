/* The leaf of columns.h for segments. */

/* Adds a vector from each stream. `keep` clears the lanes that belong to the next segment. */
WEFT_INLINE void add_segment_vectors(int streams, const char *const *a, int64_t at, int bytes,
                                     const weft_vector *keep, const vector *factors,
                                     vector sums[][PARTS])
{
    WEFT_UNROLL
    for (int i = 0; i < streams; i++) {
        vector left = load_some(a[i] + at, bytes);
        if (keep)
            left = (vector)((weft_vector)left & *keep);
        WEFT_UNROLL
        for (int part = 0; part < PARTS; part++)
            sums[i][part] = FMA(left, factor_of(factors[i], part), sums[i][part]);
    }
}

/* `rest` is the bytes of its last vector. That is loaded whole, unless `keep` is NULL. */
WEFT_INLINE void add_segment(int streams, const weft_segments *now, const vector *last_factors,
                             int64_t at, int64_t whole, int rest, const weft_vector *keep,
                             const weft_scaling *signs, char *total)
{
    vector sums[WEFT_COLUMN_STREAMS][PARTS] = {0};
    WEFT_KEEP_LOOP
    for (int64_t within = 0; within < whole; within += WEFT_VECTOR_BYTES) {
        vector factors[WEFT_COLUMN_STREAMS];
        WEFT_UNROLL
        for (int i = 0; i < streams; i++)
            factors[i] = (vector)weft_load(now->b[i] + within);
        add_segment_vectors(streams, now->a, at + within, 0, NULL, factors, sums);
    }
    add_segment_vectors(streams, now->a, at + whole, keep ? 0 : rest, keep, last_factors, sums);
    WEFT_UNROLL
    for (int i = 1; i < streams; i++) {
        WEFT_UNROLL
        for (int part = 0; part < PARTS; part++)
            sums[0][part] += sums[i][part];
    }
    weft_store(total, (weft_vector)((vector)weft_load(total) + join(signs, sums[0])));
}

WEFT_INLINE void add_segments_of(int streams, const weft_segments *segments,
                                 const weft_scaling *scaling, char *sums)
{
    /* Copies, which the stores cannot alias, stay in registers. */
    const weft_segments now = *segments;
    const weft_scaling signs = {.conjugate_a = scaling->conjugate_a,
                                .conjugate_b = scaling->conjugate_b};
    const int64_t whole = (now.segment - 1) & -WEFT_VECTOR_BYTES;
    const int rest = (int)(now.segment - whole);
    const weft_vector keep = first_bytes(rest);
    vector last_factors[WEFT_COLUMN_STREAMS];
    WEFT_UNROLL
    for (int i = 0; i < streams; i++)
        last_factors[i] = load_some(now.b[i] + whole, rest);
    int64_t at = 0;
    WEFT_KEEP_LOOP
    for (; at + whole + WEFT_VECTOR_BYTES <= now.bytes;
         at += now.segment, sums += WEFT_VECTOR_BYTES)
        add_segment(streams, &now, last_factors, at, whole, rest, &keep, &signs, sums);
    if (at < now.bytes)
        add_segment(streams, &now, last_factors, at, whole,
                    (int)weft_min(rest, now.bytes - at - whole), NULL, &signs, sums);
}

static void add_segments(const weft_segments *segments, const weft_scaling *scaling, char *sums)
{
    if (segments->streams == 1)
        add_segments_of(1, segments, scaling, sums);
    else
        add_segments_of(WEFT_COLUMN_STREAMS, segments, scaling, sums);
}

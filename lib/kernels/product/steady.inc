/* The steady microtiles of strided.h. */

/* Constants once inlined. `row` is loose, and has one row. */
typedef struct steady_shape {
    outline row;
    int terms;
} steady_shape;

/* Copies, which the stores cannot alias, stay in registers. */
typedef struct steady_frame {
    weft_hop terms[WEFT_STEADY_TERMS]; /* from the first one */
    picker pickers[2];
    int64_t column; /* in C */
    weft_scaling signs;
    vector factors[WEFT_STEADY_TERMS][WEFT_STEADY_COLUMNS][PARTS];
} steady_frame;

WEFT_INLINE void load_steady_factors(steady_shape is, steady_frame *frame, const char *b,
                                     int64_t column)
{
    WEFT_UNROLL
    for (int k = 0; k < is.terms; k++) {
        WEFT_UNROLL
        for (int j = 0; j < is.row.columns * PARTS; j++) {
            const char *from = b + frame->terms[k].b + j / PARTS * column;
            frame->factors[k][j / PARTS][j % PARTS] =
                weft_windows_of(is.row.kind) ? factor_of(pick(is.row, from, frame->pickers[1],
                                                              weft_has_batch_rows(is.row.kind)),
                                                         j % PARTS)
                                             : broadcast(from + j % PARTS * sizeof(PART));
        }
    }
}

WEFT_INLINE void put_steady_row(steady_shape is, steady_frame *frame, const char *a, const char *b,
                                char *c, int bytes)
{
    vector sums[WEFT_STEADY_COLUMNS][PARTS] = {0};
    if (weft_has_batch_rows(is.row.kind))
        load_steady_factors(is, frame, b, 0);
    WEFT_UNROLL
    for (int k = 0; k < is.terms; k++) {
        const char *from = a + frame->terms[k].a;
        vector left = weft_windows_of(is.row.kind) ? pick(is.row, from, frame->pickers[0], true)
                                                   : (vector)weft_load(from);
        WEFT_UNROLL
        for (int j = 0; j < is.row.columns * PARTS; j++) {
            vector *sum = &sums[j / PARTS][j % PARTS];
            *sum = FMA(left, frame->factors[k][j / PARTS][j % PARTS], *sum);
        }
    }
    WEFT_UNROLL
    for (int j = 0; j < is.row.columns; j++) {
        weft_vector value = (weft_vector)join(&frame->signs, sums[j]);
        if (bytes == WEFT_VECTOR_BYTES)
            weft_store(c + j * frame->column, value);
        else
            weft_store_first(c + j * frame->column, value, bytes);
    }
}

WEFT_INLINE weft_offsets offsets_times(weft_offsets offsets, int64_t factor)
{
    return (weft_offsets){offsets.a * factor, offsets.b * factor, offsets.c * factor};
}

WEFT_INLINE void repeat_steady(steady_shape is, const weft_strided *microtiles,
                               const weft_scaling *scaling, const char *first_a,
                               const char *first_b, char *first_c, weft_streams *ahead)
{
    const bool picked = weft_windows_of(is.row.kind), batch = weft_has_batch_rows(is.row.kind);
    steady_frame frame = {
        .pickers = {picker_for(is.row, &microtiles->picking[0]),
                    picker_for(is.row, &microtiles->picking[1])},
        .column = microtiles->column.c,
        .signs = {.conjugate_a = scaling->conjugate_a, .conjugate_b = scaling->conjugate_b}};
    WEFT_UNROLL
    for (int k = 1; k < is.terms; k++)
        frame.terms[k] = (weft_hop){frame.terms[k - 1].a + microtiles->hops[k - 1].a,
                                    frame.terms[k - 1].b + microtiles->hops[k - 1].b};
    const int bytes = picked ? (int)microtiles->bytes : WEFT_VECTOR_BYTES;
    const weft_offsets row =
        picked ? microtiles->row : (weft_offsets){WEFT_VECTOR_BYTES, 0, WEFT_VECTOR_BYTES};
    int64_t rows = microtiles->rows;
    const int64_t back = picked ? 0 : microtiles->row.c - (rows - 1) * WEFT_VECTOR_BYTES;
    /* Microtiles that continue each other are one. */
    weft_repeat inner = microtiles->loops[0];
    const weft_offsets all = offsets_times(row, rows);
    if (!ahead && !back && memcmp(&all, &inner.step, sizeof all) == 0) {
        rows *= inner.count;
        inner.count = 1;
    }
    weft_offsets at = microtiles->start;
    int64_t done[WEFT_STRIDED_LOOPS] = {0};
    do {
        weft_offsets now = at;
        if (!batch)
            load_steady_factors(is, &frame, first_b + at.b, microtiles->column.b);
        for (int64_t left = inner.count; left != 0; left--) {
            const char *a = first_a + now.a, *b = first_b + now.b;
            char *c = first_c + now.c;
            if (ahead)
                fetch_streams(ahead);
            WEFT_KEEP_LOOP
            for (int64_t i = rows - 1; i != 0; i--, a += row.a, b += row.b, c += row.c) {
                put_steady_row(is, &frame, a, b, c, WEFT_VECTOR_BYTES);
                /* Keeps the compiler from giving each term and column a pointer of its own. */
                __asm__("" : "+r"(a), "+r"(c));
            }
            put_steady_row(is, &frame, a + back, b, c + back, bytes);
            now = (weft_offsets){now.a + inner.step.a, now.b + inner.step.b, now.c + inner.step.c};
        }
    } while (next_repeat(microtiles, done, &at));
}

#define STEADY_EXISTS(kind, terms, columns)                                                        \
    (HAS_UNROLLED && (terms) * (columns)*PARTS + 4 <= REGISTERS && STRIDED_EXISTS(kind, 1, columns))

// clang-format off
#define EACH_STEADY(X)                                                                             \
    FOUR_HEIGHTS_OF(X, VECTORS, 1) FOUR_HEIGHTS_OF(X, VECTORS, 2)                                  \
    FOUR_HEIGHTS_OF(X, VECTORS, 3) FOUR_HEIGHTS_OF(X, VECTORS, 4)                                  \
    FOUR_HEIGHTS_OF(X, PICKED, 1) FOUR_HEIGHTS_OF(X, PICKED, 2)                                    \
    FOUR_HEIGHTS_OF(X, WIDELY_PICKED, 1) FOUR_HEIGHTS_OF(X, WIDELY_PICKED, 2)                      \
    FOUR_HEIGHTS_OF(X, BATCH_PICKED, 1) FOUR_HEIGHTS_OF(X, BATCH_WIDELY_PICKED, 1)
// clang-format on

#define DEFINE_STEADY(kind, terms, columns)                                                        \
    static void steady_##kind##_##terms##x##columns(const weft_strided *microtiles,                \
                                                    const weft_scaling *scaling, const char *a,    \
                                                    const char *b, char *c, weft_streams *ahead)   \
    {                                                                                              \
        if (STEADY_EXISTS(WEFT_ROWS_##kind, terms, columns))                                       \
            repeat_steady((steady_shape){{WEFT_ROWS_##kind, 1, columns, true}, terms}, microtiles, \
                          scaling, a, b, c, ahead);                                                \
    }
#define LIST_STEADY(kind, terms, columns)                                                          \
    .steady[WEFT_ROWS_##kind][(terms)-1][(columns)-1] =                                            \
        STEADY_EXISTS(WEFT_ROWS_##kind, terms, columns) ? steady_##kind##_##terms##x##columns      \
                                                        : NULL,

EACH_STEADY(DEFINE_STEADY)

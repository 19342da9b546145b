/* The leaves of strokes, which strided.h describes. */

/* Constants once inlined. A long stroke has no rows. */
typedef struct stroke_shape {
    outline row;
    int terms;
} stroke_shape;

/* What stays the same through a call. Copies, which the stores cannot alias, stay in registers. */
typedef struct stroke_frame {
    vector signs;                      /* that conjugate A */
    vector crossing;                   /* 1 or -1, for the products with B's imaginary parts */
    weft_hop terms[WEFT_STROKE_TERMS]; /* from the first one */
    weft_offsets row, column;
    int64_t columns, bytes;
    const weft_scaling *scaling;
    weft_streams *ahead;
    bool scales;
} stroke_frame;

WEFT_INLINE stroke_frame frame_for(stroke_shape is, const weft_strided *strokes,
                                   const weft_scaling *scaling, weft_streams *ahead)
{
    stroke_frame frame = {.row = strokes->row,
                          .column = strokes->column,
                          .columns = strokes->columns,
                          .bytes = strokes->bytes,
                          .signs = conjugating(scaling->conjugate_a),
                          .scaling = scaling,
                          .ahead = ahead,
                          .scales = !scaling->alpha_is_one || !scaling->beta_is_zero};
    WEFT_UNROLL
    for (int k = 1; k < is.terms; k++)
        frame.terms[k] = (weft_hop){frame.terms[k - 1].a + strokes->hops[k - 1].a,
                                    frame.terms[k - 1].b + strokes->hops[k - 1].b};
#if PARTS == 2
    frame.crossing = negate_parts((vector){0} + 1, !scaling->conjugate_b, scaling->conjugate_b);
#endif
    return frame;
}

WEFT_INLINE vector join_stroke(const stroke_frame *frame, const vector *sums)
{
    return PARTS == 2 ? FMA(PERMUTE(sums[PARTS - 1], WEFT_SWAPPED_GROUPS), frame->crossing, sums[0])
                      : sums[0];
}

WEFT_INLINE void scale_rows(outline is, const weft_scaling *scaling, const char *c, int64_t row,
                            vector *values)
{
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++) {
        if (!scaling->alpha_is_one)
            values[i] = times(values[i], &scaling->alpha);
        if (!scaling->beta_is_zero)
            values[i] = plus_beta(scaling, values[i], load_row(is, c, i, row));
    }
}

WEFT_INLINE vector load_held(outline is, const stroke_frame *frame, const char *a, int i)
{
    if (is.kind != WEFT_ROWS_GATHERED)
        return load_row(is, a, i, frame->row.a);
    return (vector)weft_load_quad(a, a + frame->row.a, frame->bytes, SIZE);
}

typedef vector held_rows[WEFT_STROKE_TERMS][WEFT_STRIDED_ROWS];

WEFT_INLINE void draw_columns(stroke_shape is, const stroke_frame *frame, held_rows held,
                              int64_t count, const char **next_b, char **next_c)
{
    const char *b = *next_b;
    char *c = *next_c;
    WEFT_KEEP_LOOP
    do {
        vector sums[WEFT_STRIDED_ROWS][PARTS] = {0}, values[WEFT_STRIDED_ROWS];
        WEFT_UNROLL
        for (int j = 0; j < is.terms * PARTS; j++) {
            vector right = broadcast(b + frame->terms[j / PARTS].b + j % PARTS * sizeof(PART));
            WEFT_UNROLL
            for (int i = 0; i < is.row.rows; i++)
                sums[i][j % PARTS] = FMA(held[j / PARTS][i], right, sums[i][j % PARTS]);
        }
        WEFT_UNROLL
        for (int i = 0; i < is.row.rows; i++)
            values[i] = join_stroke(frame, sums[i]);
        if (__builtin_expect(frame->scales, false))
            scale_rows(is.row, frame->scaling, c, frame->row.c, values);
        WEFT_UNROLL
        for (int i = 0; i < is.row.rows; i++)
            store_row(is.row, c, i, frame->row.c, values[i]);
        b += frame->column.b;
        c += frame->column.c;
        __asm__("" : "+r"(c));
    } while (--count != 0);
    *next_b = b;
    *next_c = c;
}

/* All of A that it needs stays in registers. */
WEFT_INLINE void draw_short(stroke_shape is, const stroke_frame *frame, const char *a,
                            const char *b, char *c)
{
    held_rows held;
    WEFT_UNROLL
    for (int k = 0; k < is.terms; k++) {
        const char *term = a + frame->terms[k].a;
        /* Keeps the compiler from giving each piece of each term an offset of its own. */
        __asm__("" : "+r"(term));
        WEFT_UNROLL
        for (int i = 0; i < is.row.rows; i++)
            held[k][i] = with_signs(load_held(is.row, frame, term, i), frame->signs);
    }
    int64_t left = frame->columns;
    WEFT_KEEP_LOOP
    do {
        int64_t count = left;
        if (__builtin_expect(frame->ahead != NULL, false)) {
            fetch_streams(frame->ahead);
            count = weft_min(left, WEFT_PACED_COLUMNS);
        }
        left -= count;
        draw_columns(is, frame, held, count, &b, &c);
    } while (left != 0);
}

WEFT_INLINE vector sum_at(stroke_shape is, const stroke_frame *frame, const vector *factors,
                          const char *a)
{
    vector sums[PARTS] = {0};
    WEFT_UNROLL
    for (int j = 0; j < is.terms * PARTS; j++)
        sums[j % PARTS] =
            FMA((vector)weft_load(a + frame->terms[j / PARTS].a), factors[j], sums[j % PARTS]);
    return join_stroke(frame, sums);
}

/* The last vector overlaps the one before, so it reads C first. */
WEFT_INLINE void draw_scaled(stroke_shape is, const stroke_frame *frame, const vector *factors,
                             const char *a, char *c)
{
    const outline one = {WEFT_ROWS_VECTORS, 1, 1, false};
    const int64_t last = frame->bytes - WEFT_VECTOR_BYTES;
    vector end = sum_at(is, frame, factors, a + last);
    scale_rows(one, frame->scaling, c + last, 0, &end);
    WEFT_KEEP_LOOP
    for (char *to = c; to < c + last; to += WEFT_VECTOR_BYTES, a += WEFT_VECTOR_BYTES) {
        vector value = sum_at(is, frame, factors, a);
        scale_rows(one, frame->scaling, to, 0, &value);
        weft_store(to, (weft_vector)value);
    }
    weft_store(c + last, (weft_vector)end);
}

WEFT_INLINE void draw_plain(stroke_shape is, const stroke_frame *frame, const vector *factors,
                            const char *a, char *c)
{
    /* So many repay one more, after which the stores are aligned. With more than a few terms,
     * aligned loads are worth more. */
    enum { ALIGNED_VECTORS = 8, FEW_TERMS = 2 };
    char *const last = c + frame->bytes - WEFT_VECTOR_BYTES;
    const int64_t phase = (int64_t)(-(uintptr_t)c & (WEFT_VECTOR_BYTES - SIZE));
    if (frame->bytes >= (int64_t)ALIGNED_VECTORS * WEFT_VECTOR_BYTES && phase &&
        (is.terms <= FEW_TERMS || (uintptr_t)a % WEFT_VECTOR_BYTES)) {
        weft_store(c, (weft_vector)sum_at(is, frame, factors, a));
        a += phase;
        c += phase;
    }
    WEFT_KEEP_LOOP
    for (; c + WEFT_VECTOR_BYTES <= last; a += 2 * WEFT_VECTOR_BYTES, c += 2 * WEFT_VECTOR_BYTES) {
        weft_store(c, (weft_vector)sum_at(is, frame, factors, a));
        weft_store(c + WEFT_VECTOR_BYTES,
                   (weft_vector)sum_at(is, frame, factors, a + WEFT_VECTOR_BYTES));
        /* Keeps the compiler from giving each term a moving pointer of its own. */
        __asm__("" : "+r"(a));
    }
    if (c < last)
        weft_store(c, (weft_vector)sum_at(is, frame, factors, a));
    if (c < last + WEFT_VECTOR_BYTES)
        weft_store(last, (weft_vector)sum_at(is, frame, factors, a + (last - c)));
}

/* The factors from B stay in registers. */
WEFT_INLINE void draw_long(stroke_shape is, const stroke_frame *frame, const char *a, const char *b,
                           char *c)
{
    int64_t left = frame->columns;
    WEFT_KEEP_LOOP
    do {
        vector factors[WEFT_STROKE_TERMS * PARTS];
        WEFT_UNROLL
        for (int j = 0; j < is.terms * PARTS; j++)
            factors[j] = with_signs(
                broadcast(b + frame->terms[j / PARTS].b + j % PARTS * sizeof(PART)), frame->signs);
        if (frame->ahead)
            fetch_streams(frame->ahead);
        if (__builtin_expect(frame->scales, false))
            draw_scaled(is, frame, factors, a, c);
        else
            draw_plain(is, frame, factors, a, c);
        b += frame->column.b;
        c += frame->column.c;
    } while (--left != 0);
}

WEFT_INLINE void repeat_stroke(stroke_shape is, const weft_strided *strokes,
                               const weft_scaling *scaling, const char *first_a,
                               const char *first_b, char *first_c, weft_streams *ahead)
{
    const stroke_frame frame = frame_for(is, strokes, scaling, ahead);
    const weft_repeat inner = strokes->loops[0];
    weft_offsets at = strokes->start;
    int64_t done[WEFT_STRIDED_LOOPS] = {0};
    do {
        const char *a = first_a + at.a, *b = first_b + at.b;
        char *c = first_c + at.c;
        for (int64_t left = inner.count;; a += inner.step.a, b += inner.step.b, c += inner.step.c) {
            if (is.row.rows > 0)
                draw_short(is, &frame, a, b, c);
            else
                draw_long(is, &frame, a, b, c);
            if (--left == 0)
                break;
        }
    } while (next_repeat(strokes, done, &at));
}

/* The registers are for the factors that stay, the sums, and those that pass or hold signs. */
#define STROKE_EXISTS(kind, rows, terms)                                                           \
    (HAS_UNROLLED &&                                                                               \
     ((rows) ? (rows) * ((terms) + PARTS) : (terms)*PARTS + PARTS) + PARTS <= REGISTERS &&         \
     (!PIECE_BYTES(kind) || STRIDED_EXISTS(kind, 1, 1)))

// clang-format off
#define EACH_STROKE(X)                                                                             \
    SIX_WIDTHS_OF(X, VECTORS, 0) SIX_WIDTHS_OF(X, VECTORS, 1) SIX_WIDTHS_OF(X, VECTORS, 2)         \
    SIX_WIDTHS_OF(X, VECTORS, 3) SIX_WIDTHS_OF(X, VECTORS, 4)                                      \
    SIX_WIDTHS_OF(X, PAIR_8, 1) SIX_WIDTHS_OF(X, PAIR_16, 1) SIX_WIDTHS_OF(X, PAIR_32, 1)          \
    SIX_WIDTHS_OF(X, GATHERED, 1) SIX_WIDTHS_OF(X, ELEMENTS, 1) SIX_WIDTHS_OF(X, ELEMENTS, 2)
// clang-format on

#define DEFINE_STROKE(kind, rows, terms)                                                           \
    static void stroke_##kind##_##rows##x##terms(const weft_strided *strokes,                      \
                                                 const weft_scaling *scaling, const char *a,       \
                                                 const char *b, char *c, weft_streams *ahead)      \
    {                                                                                              \
        if (STROKE_EXISTS(WEFT_ROWS_##kind, rows, terms))                                          \
            repeat_stroke((stroke_shape){{WEFT_ROWS_##kind, rows, 1, false}, terms}, strokes,      \
                          scaling, a, b, c, ahead);                                                \
    }
#define LIST_STROKE(kind, rows, terms)                                                             \
    .leaf[WEFT_ROWS_##kind][rows][(terms)-1] =                                                     \
        STROKE_EXISTS(WEFT_ROWS_##kind, rows, terms) ? stroke_##kind##_##rows##x##terms : NULL,

EACH_STROKE(DEFINE_STROKE)

static const weft_stroke_leaves stroke_leaves = {EACH_STROKE(LIST_STROKE)};

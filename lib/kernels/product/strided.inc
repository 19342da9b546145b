/* The microtile that follows strides, written once for every kind of row and every size. */

/* Constants once inlined, and so passed by value. */
typedef struct outline {
    weft_row_kind kind;
    int rows, columns;
    bool loose;
} outline;

#define PIECE_BYTES(kind)                                                                          \
    ((kind) == WEFT_ROWS_PAIR_8     ? 8                                                            \
     : (kind) == WEFT_ROWS_PAIR_16  ? 16                                                           \
     : (kind) == WEFT_ROWS_PAIR_32  ? 32                                                           \
     : (kind) == WEFT_ROWS_GATHERED ? 2 * SIZE                                                     \
                                    : 0)

WEFT_INLINE int64_t row_offset(outline is, int i, int64_t row)
{
    if (weft_has_element_rows(is.kind) || weft_windows_of(is.kind))
        return i * row;
    return i > 0 && i == is.rows - 1 ? row : (int64_t)i * WEFT_VECTOR_BYTES;
}

WEFT_INLINE vector load_row(outline is, const char *microtile_start, int i, int64_t row)
{
    const char *address = microtile_start + row_offset(is, i, row);
    if (PIECE_BYTES(is.kind))
        return (vector)weft_load_pair(address, address + row, PIECE_BYTES(is.kind));
    return (vector)(weft_has_element_rows(is.kind) ? weft_load_piece(address, SIZE)
                                                   : weft_load(address));
}

WEFT_INLINE void store_row(outline is, char *microtile_start, int i, int64_t row, vector value)
{
    char *address = microtile_start + row_offset(is, i, row);
    if (PIECE_BYTES(is.kind))
        weft_store_pair(address, address + row, (weft_vector)value, PIECE_BYTES(is.kind));
    else if (weft_has_element_rows(is.kind))
        weft_store_piece(address, (weft_vector)value, SIZE);
    else
        weft_store(address, (weft_vector)value);
}

typedef vector strided_sums[WEFT_STRIDED_ROWS][WEFT_STRIDED_COLUMNS][PARTS];

WEFT_INLINE void add_strided_term(outline is, strided_sums sums, const char *a, const char *b,
                                  weft_offsets row, int64_t column)
{
    vector left[WEFT_STRIDED_ROWS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++)
        left[i] = load_row(is, a, i, row.a);
    WEFT_UNROLL
    for (int j = 0; j < is.columns * PARTS; j++) {
        const char *part = b + j / PARTS * column + j % PARTS * sizeof(PART);
        vector right = {0};
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++) {
            if (is.kind == WEFT_ROWS_BATCH_VECTORS)
                right = factor_of(load_row(is, b, i, row.b), j);
            else if (is.kind == WEFT_ROWS_BATCH_ELEMENTS)
                right = broadcast(part + i * row.b);
            else if (i == 0)
                right = broadcast(part);
            vector *sum = &sums[i][j / PARTS][j % PARTS];
            *sum = FMA(left[i], right, *sum);
        }
    }
}

/* A copy of a weft_picking, which the stores cannot alias. */
typedef struct picker {
    weft_vector index;
    uint32_t taken;
} picker;

WEFT_INLINE picker picker_for(outline is, const weft_picking *picking)
{
    return weft_windows_of(is.kind) ? (picker){weft_load(picking->index), picking->taken}
                                    : (picker){{0}, 0};
}

WEFT_INLINE vector pick(outline is, const char *address, picker from, bool whole)
{
    return (vector)weft_pick(address, whole ? UINT32_MAX : from.taken, from.index,
                             weft_windows_of(is.kind));
}

WEFT_INLINE void add_picked_term(outline is, strided_sums sums, const char *a, const char *b,
                                 weft_offsets row, int64_t column, const picker *pickers)
{
    vector left[WEFT_STRIDED_ROWS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++)
        left[i] = pick(is, a + i * row.a, pickers[0], is.loose);
    WEFT_UNROLL
    for (int j = 0; j < is.columns; j++) {
        vector right = {0};
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++) {
            if (i == 0 || weft_has_batch_rows(is.kind))
                right = pick(is, b + j * column + i * row.b, pickers[1],
                             is.loose && weft_has_batch_rows(is.kind));
            WEFT_UNROLL
            for (int part = 0; part < PARTS; part++)
                sums[i][j][part] = FMA(left[i], factor_of(right, part), sums[i][j][part]);
        }
    }
}

/* `bytes` is 0 for whole vectors. */
WEFT_INLINE void add_dot_vectors(outline is, strided_sums sums, const char *a, const char *b,
                                 weft_offsets row, int64_t column, int bytes)
{
    vector left[WEFT_STRIDED_ROWS];
    WEFT_UNROLL
    for (int i = 0; i < is.rows; i++)
        left[i] = load_some(a + i * row.a, bytes);
    WEFT_UNROLL
    for (int j = 0; j < is.columns * PARTS; j++) {
        vector right = {0};
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++) {
            if (i == 0 || weft_has_batch_rows(is.kind))
                right = factor_of(load_some(b + j / PARTS * column + i * row.b, bytes), j % PARTS);
            vector *sum = &sums[i][j / PARTS][j % PARTS];
            *sum = FMA(left[i], right, *sum);
        }
    }
}

WEFT_INLINE void add_dot_fiber(outline is, strided_sums sums, const char *a, const char *b,
                               weft_offsets row, int64_t column, int64_t bytes)
{
    const int rest = (int)(bytes & (WEFT_VECTOR_BYTES - 1));
    WEFT_KEEP_LOOP
    for (const char *end = a + bytes - rest; a != end;) {
        add_dot_vectors(is, sums, a, b, row, column, 0);
        a += WEFT_VECTOR_BYTES;
        b += WEFT_VECTOR_BYTES;
        /* Keeps the compiler from giving each row and column a moving pointer of its own. */
        __asm__("" : "+r"(a), "+r"(b));
    }
    if (rest)
        add_dot_vectors(is, sums, a, b, row, column, rest);
}

/* Adds the pairs that add_lanes does, but the values share the shuffles. The totals end up evenly
 * spaced in the first few values, whose number is returned. */
WEFT_INLINE int fold_lanes(vector *values, int count)
{
    const int padded = count == 3 ? 4 : count;
    int left = padded;
    values[padded - 1] = values[count - 1];
    WEFT_UNROLL
    for (int step = 1; step <= 4; step++) {
        if (WEFT_VECTOR_BYTES >> step < SIZE)
            break;
        const int half = left / 2;
        left -= half;
        WEFT_UNROLL
        for (int i = 0; i < WEFT_STRIDED_ROWS / 2; i++)
            if (i < left) {
                weft_vector even = (weft_vector)values[i], odd = (weft_vector)values[i + half];
                weft_exchange(&even, &odd, WEFT_VECTOR_BYTES >> step);
                values[i] = (vector)even + (vector)odd;
            }
    }
    return left;
}

/* Puts the total of each value's lanes into its first one. */
WEFT_INLINE void add_lanes_together(vector *values, int count)
{
    const int padded = count == 3 ? 4 : count, left = fold_lanes(values, count);
    char totals[WEFT_STRIDED_ROWS][WEFT_VECTOR_BYTES];
    memcpy(totals, values, (size_t)left * WEFT_VECTOR_BYTES);
    WEFT_UNROLL
    for (int i = 0; i < count; i++)
        values[i] = (vector)weft_load_piece(
            &totals[i % left][i / left * left * WEFT_VECTOR_BYTES / padded], SIZE);
}

/* Rows may overlap, so all of a column of C is read before any of it is written. */
WEFT_INLINE void put_strided(outline is, strided_sums sums, const weft_scaling *scaling,
                             bool scales, char *c, int64_t row, int64_t column, int bytes)
{
    const bool picked = weft_windows_of(is.kind);
    WEFT_UNROLL
    for (int j = 0; j < is.columns; j++, c += column) {
        vector values[WEFT_STRIDED_ROWS];
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++)
            values[i] = join(scaling, sums[i][j]);
        if (weft_has_dots(is.kind))
            add_lanes_together(values, is.rows);
        if (scales && !scaling->alpha_is_one) {
            WEFT_UNROLL
            for (int i = 0; i < is.rows; i++)
                values[i] = times(values[i], &scaling->alpha);
        }
        if (scales && !scaling->beta_is_zero) {
            WEFT_UNROLL
            for (int i = 0; i < is.rows; i++)
                values[i] = plus_beta(scaling, values[i],
                                      picked ? (vector)weft_load_first(c + i * row, bytes)
                                             : load_row(is, c, i, row));
        }
        WEFT_UNROLL
        for (int i = 0; i < is.rows; i++)
            if (is.loose && (i + 1 < is.rows || bytes == WEFT_VECTOR_BYTES))
                weft_store(c + i * row, (weft_vector)values[i]);
            else if (picked)
                weft_store_first(c + i * row, (weft_vector)values[i], bytes);
            else
                store_row(is, c, i, row, values[i]);
        /* Keeps the compiler from giving each column an offset of its own. */
        __asm__("" : "+r"(c));
    }
}

WEFT_INLINE void fetch_streams(weft_streams *streams)
{
    int64_t left = streams->count;
    WEFT_KEEP_LOOP
    do {
        WEFT_UNROLL
        for (int i = 0; i < 2; i++) {
            weft_prefetch_line(streams->next[i], 0);
            streams->next[i] += streams->step[i];
        }
    } while (--left > 0);
}

/* Steps the outer loops as an odometer does. False at their end. */
WEFT_INLINE bool next_repeat(const weft_strided *microtiles, int64_t *done, weft_offsets *at)
{
    for (int level = 1; level < microtiles->depth; level++) {
        const weft_repeat *loop = &microtiles->loops[level];
        if (++done[level] < loop->count) {
            *at = (weft_offsets){at->a + loop->step.a, at->b + loop->step.b, at->c + loop->step.c};
            return true;
        }
        int64_t back = loop->count - 1;
        *at = (weft_offsets){at->a - back * loop->step.a, at->b - back * loop->step.b,
                             at->c - back * loop->step.c};
        done[level] = 0;
    }
    return false;
}

WEFT_INLINE void repeat_microtile(outline is, const weft_strided *microtiles,
                                  const weft_scaling *scaling, const char *first_a,
                                  const char *first_b, char *first_c, weft_streams *ahead)
{
    /* Copies, which the stores cannot alias, stay in registers. */
    const weft_offsets row = microtiles->row, column = microtiles->column;
    const weft_repeat inner = microtiles->loops[0];
    const weft_hop *const hops = microtiles->hops, *const hops_end = microtiles->hops_end;
    const int64_t bytes = microtiles->bytes;
    const picker pickers[2] = {picker_for(is, &microtiles->picking[0]),
                               picker_for(is, &microtiles->picking[1])};
    const bool scales = !scaling->alpha_is_one || !scaling->beta_is_zero;
    const weft_scaling signs = {.conjugate_a = scaling->conjugate_a,
                                .conjugate_b = scaling->conjugate_b,
                                .real_b = scaling->real_b};
    weft_streams streams = ahead ? *ahead : (weft_streams){.count = 0};
    weft_offsets at = microtiles->start;
    int64_t done[WEFT_STRIDED_LOOPS] = {0};
    do {
        const char *a = first_a + at.a, *b = first_b + at.b;
        char *c = first_c + at.c;
        for (int64_t left = inner.count;; a += inner.step.a, b += inner.step.b, c += inner.step.c) {
            if (ahead)
                fetch_streams(&streams);
            strided_sums sums;
            WEFT_UNROLL
            for (int i = 0; i < is.rows; i++) {
                WEFT_UNROLL
                for (int j = 0; j < is.columns * PARTS; j++)
                    sums[i][j / PARTS][j % PARTS] = (vector){0};
            }
            const weft_hop *hop = hops;
            WEFT_KEEP_LOOP
            do {
                if (weft_has_dots(is.kind))
                    add_dot_fiber(is, sums, a, b, row, column.b, bytes);
                else if (weft_windows_of(is.kind))
                    add_picked_term(is, sums, a, b, row, column.b, pickers);
                else
                    add_strided_term(is, sums, a, b, row, column.b);
                a += hop->a;
                b += hop->b;
            } while (++hop != hops_end);
            if (__builtin_expect(scales, false))
                put_strided(is, sums, scaling, true, c, row.c, column.c, (int)bytes);
            else
                put_strided(is, sums, &signs, false, c, row.c, column.c, (int)bytes);
            if (--left == 0)
                break;
        }
    } while (next_repeat(microtiles, done, &at));
    if (ahead)
        *ahead = streams;
}

/* A pair of pieces is for fibers that are shorter than a vector and longer than an element, or for
 * two such fibers at once. Picking takes registers of its own, and more without masks. */
#define IS_PICKED(kind) ((kind) >= WEFT_ROWS_PICKED)
#define STRIDED_EXISTS(kind, rows, columns)                                                        \
    ((rows) * (columns)*PARTS + (rows) + 1 + IS_PICKED(kind) * (WEFT_HAS_MASKS ? 3 : 5) <=         \
         REGISTERS &&                                                                              \
     (!IS_PICKED(kind) || WEFT_HAS_PERMUTATIONS) &&                                                \
     (!PIECE_BYTES(kind) ||                                                                        \
      (PIECE_BYTES(kind) >= SIZE && 2 * PIECE_BYTES(kind) <= WEFT_VECTOR_BYTES)))

#define THREE_WIDTHS_OF(X, kind, rows) X(kind, rows, 1) X(kind, rows, 2) X(kind, rows, 3)
#define SIX_WIDTHS_OF(X, kind, rows)                                                               \
    THREE_WIDTHS_OF(X, kind, rows) X(kind, rows, 4) X(kind, rows, 5) X(kind, rows, 6)
#define EIGHT_WIDTHS_OF(X, kind, rows)                                                             \
    SIX_WIDTHS_OF(X, kind, rows) X(kind, rows, 7) X(kind, rows, 8)
#define FOUR_HEIGHTS_OF(X, kind, columns)                                                          \
    X(kind, 1, columns) X(kind, 2, columns) X(kind, 3, columns) X(kind, 4, columns)
// clang-format off
#define EACH_STRIDED(X)                                                                            \
    EIGHT_WIDTHS_OF(X, VECTORS, 1) EIGHT_WIDTHS_OF(X, VECTORS, 2)                                  \
    EIGHT_WIDTHS_OF(X, VECTORS, 3) SIX_WIDTHS_OF(X, VECTORS, 4)                                    \
    THREE_WIDTHS_OF(X, ELEMENTS, 1) THREE_WIDTHS_OF(X, ELEMENTS, 2)                                \
    THREE_WIDTHS_OF(X, ELEMENTS, 3) X(ELEMENTS, 4, 1)                                              \
    EIGHT_WIDTHS_OF(X, PAIR_8, 1) EIGHT_WIDTHS_OF(X, PAIR_16, 1) EIGHT_WIDTHS_OF(X, PAIR_32, 1)    \
    THREE_WIDTHS_OF(X, DOTS, 1) THREE_WIDTHS_OF(X, DOTS, 2)                                        \
    THREE_WIDTHS_OF(X, DOTS, 3) THREE_WIDTHS_OF(X, DOTS, 4)                                        \
    FOUR_HEIGHTS_OF(X, PICKED, 1) FOUR_HEIGHTS_OF(X, PICKED, 2)                                    \
    FOUR_HEIGHTS_OF(X, WIDELY_PICKED, 1) FOUR_HEIGHTS_OF(X, WIDELY_PICKED, 2)                      \
    FOUR_HEIGHTS_OF(X, BATCH_VECTORS, 1) FOUR_HEIGHTS_OF(X, BATCH_ELEMENTS, 1)                     \
    FOUR_HEIGHTS_OF(X, BATCH_DOTS, 1) FOUR_HEIGHTS_OF(X, BATCH_PICKED, 1)                          \
    FOUR_HEIGHTS_OF(X, BATCH_WIDELY_PICKED, 1)
// clang-format on

#define DEFINE_STRIDED(kind, rows, columns)                                                        \
    static void repeat_##kind##_##rows##x##columns(const weft_strided *microtiles,                 \
                                                   const weft_scaling *scaling, const char *a,     \
                                                   const char *b, char *c, weft_streams *ahead)    \
    {                                                                                              \
        if (!STRIDED_EXISTS(WEFT_ROWS_##kind, rows, columns))                                      \
            return;                                                                                \
        if (IS_PICKED(WEFT_ROWS_##kind) && (rows) > 1 && microtiles->loose)                        \
            repeat_microtile((outline){WEFT_ROWS_##kind, rows, columns, true}, microtiles,         \
                             scaling, a, b, c, ahead);                                             \
        else                                                                                       \
            repeat_microtile((outline){WEFT_ROWS_##kind, rows, columns, false}, microtiles,        \
                             scaling, a, b, c, ahead);                                             \
    }
#define LIST_STRIDED(kind, rows, columns)                                                          \
    .leaf[WEFT_ROWS_##kind][(rows)-1][(columns)-1] =                                               \
        STRIDED_EXISTS(WEFT_ROWS_##kind, rows, columns) ? repeat_##kind##_##rows##x##columns       \
                                                        : NULL,

EACH_STRIDED(DEFINE_STRIDED)

/* The leaf of columns.h. */

/* Constants once inlined. A column that is shorter than a vector is two pieces, which may overlap,
 * or one of 4 bytes. The sums of a short column stay in registers, as `rows` vectors. */
typedef struct column_shape {
    int streams, width, piece, rows;
} column_shape;

typedef vector column_factors[WEFT_COLUMN_STREAMS][WEFT_COLUMN_WIDTH][PARTS];

WEFT_INLINE void load_column_factors(column_shape is, const weft_columns *now, int64_t in_b,
                                     column_factors factors)
{
    WEFT_UNROLL
    for (int i = 0; i < is.streams; i++) {
        WEFT_UNROLL
        for (int j = 0; j < is.width * PARTS; j++)
            factors[i][j / PARTS][j % PARTS] =
                broadcast(now->b[i] + in_b + j / PARTS * now->b_apart + j % PARTS * sizeof(PART));
    }
}

WEFT_INLINE vector load_column(column_shape is, const char *address, int64_t bytes)
{
    if (is.piece == 4)
        return (vector)weft_load_piece(address, 4);
    return (vector)(is.piece ? weft_load_pair(address, address + bytes - is.piece, is.piece)
                             : weft_load(address));
}

/* Adds a term from each stream. */
WEFT_INLINE void add_round(column_shape is, const weft_columns *now, int64_t in_a,
                           column_factors factors, const weft_scaling *signs, vector *totals)
{
    vector sums[WEFT_COLUMN_WIDTH][PARTS] = {0};
    WEFT_UNROLL
    for (int i = 0; i < is.streams; i++) {
        vector left = load_column(is, now->a[i] + in_a, now->bytes);
        WEFT_UNROLL
        for (int j = 0; j < is.width * PARTS; j++) {
            vector *sum = &sums[j / PARTS][j % PARTS];
            *sum = FMA(left, factors[i][j / PARTS][j % PARTS], *sum);
        }
    }
    WEFT_UNROLL
    for (int j = 0; j < is.width; j++)
        totals[j] += join(signs, sums[j]);
}

WEFT_INLINE void load_totals(column_shape is, const weft_columns *now, const char *sums,
                             vector *totals)
{
    WEFT_UNROLL
    for (int j = 0; j < is.width; j++)
        totals[j] = load_column(is, sums + j * now->sums_apart, now->bytes);
}

WEFT_INLINE void store_totals(column_shape is, const weft_columns *now, char *sums,
                              const vector *totals)
{
    WEFT_UNROLL
    for (int j = 0; j < is.width; j++, sums += now->sums_apart)
        if (is.piece == 4)
            weft_store_piece(sums, (weft_vector)totals[j], 4);
        else if (is.piece)
            weft_store_pair(sums, sums + now->bytes - is.piece, (weft_vector)totals[j], is.piece);
        else
            weft_store(sums, (weft_vector)totals[j]);
}

WEFT_INLINE void add_round_to_sums(column_shape is, const weft_columns *now, int64_t in_a,
                                   column_factors factors, const weft_scaling *signs, char *sums)
{
    vector totals[WEFT_COLUMN_WIDTH];
    load_totals(is, now, sums, totals);
    add_round(is, now, in_a, factors, signs, totals);
    store_totals(is, now, sums, totals);
}

WEFT_INLINE void add_columns_of(column_shape is, const weft_columns *columns,
                                const weft_scaling *scaling, char *sums)
{
    /* Copies, which the stores cannot alias, stay in registers. */
    weft_columns now = *columns;
    const weft_scaling signs = {.conjugate_a = scaling->conjugate_a,
                                .conjugate_b = scaling->conjugate_b,
                                .real_b = scaling->real_b};
    const int64_t last = now.bytes - WEFT_VECTOR_BYTES;
    vector totals[WEFT_RESIDENT_SUMS][WEFT_COLUMN_WIDTH];
    WEFT_UNROLL
    for (int64_t i = 0; i < is.rows; i++)
        load_totals(is, &now, sums + i * WEFT_VECTOR_BYTES, totals[i]);
    WEFT_KEEP_LOOP
    for (int64_t in_b = 0;; in_b += now.b_step) {
        column_factors factors;
        load_column_factors(is, &now, in_b, factors);
        WEFT_UNROLL
        for (int64_t i = 0; i < is.rows; i++)
            add_round(is, &now, i > 0 && i == is.rows - 1 ? last : i * WEFT_VECTOR_BYTES, factors,
                      &signs, totals[i]);
        if (is.rows == 0) {
            int64_t at = 0;
            WEFT_KEEP_LOOP
            for (; at < last; at += WEFT_VECTOR_BYTES)
                add_round_to_sums(is, &now, at, factors, &signs, sums + at);
            add_round_to_sums(is, &now, last, factors, &signs, sums + at);
        }
        if (--now.terms == 0)
            break;
        WEFT_UNROLL
        for (int i = 0; i < is.streams; i++)
            now.a[i] += now.a_step;
    }
    WEFT_UNROLL
    for (int64_t i = 0; i < is.rows; i++)
        store_totals(is, &now, sums + i * WEFT_VECTOR_BYTES, totals[i]);
}

WEFT_INLINE bool takes_rows(int width, int64_t bytes, int rows)
{
    return rows * width <= WEFT_RESIDENT_SUMS && bytes <= (int64_t)rows * WEFT_VECTOR_BYTES;
}

WEFT_INLINE bool takes_piece(int64_t bytes, int piece)
{
    return piece >= SIZE && 2 * piece <= WEFT_VECTOR_BYTES && bytes < 2 * (int64_t)piece;
}

WEFT_INLINE void add_any_columns(int streams, int width, const weft_columns *columns,
                                 const weft_scaling *scaling, char *sums)
{
    if (takes_piece(columns->bytes, 4))
        add_columns_of((column_shape){streams, width, 4, 1}, columns, scaling, sums);
    else if (takes_piece(columns->bytes, 8))
        add_columns_of((column_shape){streams, width, 8, 1}, columns, scaling, sums);
    else if (takes_piece(columns->bytes, 16))
        add_columns_of((column_shape){streams, width, 16, 1}, columns, scaling, sums);
    else if (takes_piece(columns->bytes, 32))
        add_columns_of((column_shape){streams, width, 32, 1}, columns, scaling, sums);
    else if (takes_rows(width, columns->bytes, 1))
        add_columns_of((column_shape){streams, width, 0, 1}, columns, scaling, sums);
    else if (takes_rows(width, columns->bytes, 2))
        add_columns_of((column_shape){streams, width, 0, 2}, columns, scaling, sums);
    else if (takes_rows(width, columns->bytes, 3))
        add_columns_of((column_shape){streams, width, 0, 3}, columns, scaling, sums);
    else if (takes_rows(width, columns->bytes, 4))
        add_columns_of((column_shape){streams, width, 0, 4}, columns, scaling, sums);
    else
        add_columns_of((column_shape){streams, width, 0, 0}, columns, scaling, sums);
}

static void add_columns(const weft_columns *columns, const weft_scaling *scaling, char *sums)
{
    if (columns->streams == 1) {
        weft_columns one = *columns;
        for (int j = 0; j < columns->width; j++) {
            one.b[0] = columns->b[0] + j * columns->b_apart;
            add_any_columns(1, 1, &one, scaling, sums + j * columns->sums_apart);
        }
    } else if (columns->width == 1) {
        add_any_columns(WEFT_COLUMN_STREAMS, 1, columns, scaling, sums);
    } else if (columns->width == 2) {
        add_any_columns(WEFT_COLUMN_STREAMS, 2, columns, scaling, sums);
    } else if (columns->width == 3) {
        add_any_columns(WEFT_COLUMN_STREAMS, 3, columns, scaling, sums);
    } else {
        add_any_columns(WEFT_COLUMN_STREAMS, 4, columns, scaling, sums);
    }
}

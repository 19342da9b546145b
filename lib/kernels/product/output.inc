/* From finished sums to C. Every path does the same arithmetic on whole vectors, so the bits of an
 * element do not depend on where the edges of blocks and microtiles fall. */

#if PARTS == 2
WEFT_INLINE vector negate_parts(vector value, bool real, bool imaginary)
{
#define TWICE(...) __VA_ARGS__, __VA_ARGS__
#define EVERY_LANE(real, imaginary) TWICE(TWICE(TWICE(real, imaginary)))
    static const PART signs[2][2][16] = {{{EVERY_LANE(0, 0)}, {EVERY_LANE(0, -0.0F)}},
                                         {{EVERY_LANE(-0.0F, 0)}, {EVERY_LANE(-0.0F, -0.0F)}}};
    return (vector)((weft_vector)value ^ weft_load(signs[real][imaginary]));
}

/* For with_signs. */
WEFT_INLINE vector conjugating(bool conjugate)
{
    return negate_parts((vector){0}, false, conjugate);
}

/* A complex product is kept as two sums: of A times the real parts of B, and of A times the
 * imaginary parts. So the inner loop is the real one, and conjugation is a matter of signs here. */
WEFT_INLINE vector join(const weft_scaling *scaling, const vector *sums)
{
    bool a = scaling->conjugate_a, b = scaling->conjugate_b;
    vector value = negate_parts(sums[0], false, a);
    if (scaling->real_b)
        return value;
    return value + negate_parts(PERMUTE(sums[1], WEFT_SWAPPED_GROUPS), a == b, b);
}

WEFT_INLINE vector times(vector value, const weft_element *factor)
{
    vector turned = negate_parts(PERMUTE(value, WEFT_SWAPPED_GROUPS), true, false);
    return FMA(value, broadcast(factor), turned * broadcast((const char *)factor + sizeof(PART)));
}

WEFT_INLINE vector plus_beta(const weft_scaling *scaling, vector value, vector old)
{
    return value + (scaling->beta_is_one ? old : times(old, &scaling->beta));
}
#else
WEFT_INLINE vector conjugating(bool conjugate)
{
    (void)conjugate;
    return (vector){0};
}

WEFT_INLINE vector join(const weft_scaling *scaling, const vector *sums)
{
    (void)scaling;
    return sums[0];
}

WEFT_INLINE vector times(vector value, const weft_element *factor)
{
    return value * broadcast(factor);
}

WEFT_INLINE vector plus_beta(const weft_scaling *scaling, vector value, vector old)
{
    return FMA(old, broadcast(&scaling->beta), value);
}
#endif

/* The total of all lanes, in each lane. */
WEFT_INLINE vector add_lanes(vector value)
{
    WEFT_UNROLL
    for (int step = 1; step <= 4; step++) {
        weft_vector even = (weft_vector)value, odd = even;
        if (WEFT_VECTOR_BYTES >> step < SIZE)
            break;
        weft_exchange(&even, &odd, WEFT_VECTOR_BYTES >> step);
        value = (vector)even + (vector)odd;
    }
    return value;
}

/* Writes one row of a microtile. `beta` is NULL if it is 0. */
WEFT_INLINE void put_adjacent(const weft_scaling *beta, const vector *values, char *c, int lanes,
                              const weft_column *columns, int count)
{
    for (int j = 0; j < count; j++) {
        char *to = c + columns[j].c;
        vector value = values[j];
        if (beta)
            value = plus_beta(beta, value, (vector)weft_load_first(to, lanes * SIZE));
        weft_store_first(to, (weft_vector)value, lanes * SIZE);
    }
}

WEFT_INLINE void scatter(const vector *values, char *c, int lanes, const int64_t *offsets,
                         int piece, const weft_column *columns, int count)
{
    /* A copy, which the stores cannot alias, stays in registers. */
    int64_t own[LANES];
    WEFT_UNROLL
    for (int64_t lane = 0; lane < LANES; lane += piece)
        own[lane] = offsets[lane];
    for (int j = 0; j < count; j++) {
        char *to = c + columns[j].c;
        const char *from = (const char *)&values[j];
        WEFT_UNROLL
        for (int64_t lane = 0; lane < LANES; lane += piece)
            if (lane < lanes)
                memcpy(to + own[lane], from + lane * SIZE, (size_t)piece * SIZE);
    }
}

/* The same as put_adjacent for a row that lies in C in pieces of `piece` lanes, a constant. */
WEFT_INLINE void put_scattered(const weft_scaling *beta, vector *values, char *c, int lanes,
                               const int64_t *offsets, int piece, const weft_column *columns,
                               int count)
{
    const size_t bytes = (size_t)piece * SIZE;
    for (int j = 0; beta && j < count; j++) {
        char old[LANES][SIZE] = {{0}};
        for (int lane = 0; lane < lanes; lane += piece)
            memcpy(old[lane], c + columns[j].c + offsets[lane], bytes);
        values[j] = plus_beta(beta, values[j], (vector)weft_load(old));
    }
    if (lanes == LANES)
        scatter(values, c, LANES, offsets, piece, columns, count);
    else
        scatter(values, c, lanes, offsets, piece, columns, count);
}

/* Writes a microtile that has partial or scattered rows. `values` is row by row, times alpha. */
static void put_irregular(const weft_block *block, const weft_pass *pass, vector *values,
                          const weft_row *rows, int row_count, const weft_column *columns,
                          int count)
{
    const weft_scaling *beta = pass->scaling->beta_is_zero ? NULL : pass->scaling;
    char *c = pass->c;
    for (const weft_row *row = rows; row < rows + row_count; row++, values += count) {
        if (!row->scattered) {
            put_adjacent(beta, values, c + row->c, row->lanes, columns, count);
            continue;
        }
        const int64_t *offsets = block->c_lanes + (row - block->rows) * LANES;
        if (LANES > 8 && block->c_piece >= 8)
            put_scattered(beta, values, c, row->lanes, offsets, 8, columns, count);
        else if (LANES > 4 && block->c_piece >= 4)
            put_scattered(beta, values, c, row->lanes, offsets, 4, columns, count);
        else if (LANES > 2 && block->c_piece >= 2)
            put_scattered(beta, values, c, row->lanes, offsets, 2, columns, count);
        else
            put_scattered(beta, values, c, row->lanes, offsets, 1, columns, count);
    }
}

/* From finished sums to C. Every path does the same arithmetic on whole vectors, so the bits of an
 * element do not depend on where the edges of blocks and tiles fall. */

#if PARTS == 2
WEFT_INLINE vector negate_parts(vector value, bool real, bool imaginary)
{
    static const PART signs[2][2][2] = {{{1, 1}, {1, -1}}, {{-1, 1}, {-1, -1}}};
    const PART *pair = signs[real][imaginary];
    vector even = broadcast(pair), odd = broadcast(pair + 1);
    return value * (vector)WEFT_SHUFFLE((weft_vector)even, (weft_vector)odd, WEFT_EVEN_GROUPS,
                                        sizeof(PART) / 4);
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

WEFT_INLINE vector times_alpha(const weft_scaling *scaling, vector value)
{
    return scaling->alpha_is_one ? value : times(value, &scaling->alpha);
}

WEFT_INLINE vector plus_beta(const weft_scaling *scaling, vector value, vector old)
{
    return value + (scaling->beta_is_one ? old : times(old, &scaling->beta));
}
#else
WEFT_INLINE vector join(const weft_scaling *scaling, const vector *sums)
{
    (void)scaling;
    return sums[0];
}

WEFT_INLINE vector times_alpha(const weft_scaling *scaling, vector value)
{
    return value * broadcast(&scaling->alpha);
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
    for (int stage = 1; stage <= 4; stage++) {
        weft_vector even = (weft_vector)value, odd = even;
        if (WEFT_VECTOR_BYTES >> stage < SIZE)
            break;
        weft_exchange(&even, &odd, WEFT_VECTOR_BYTES >> stage);
        value = (vector)even + (vector)odd;
    }
    return value;
}

WEFT_INLINE void put_adjacent(const weft_scaling *scaling, vector value, char *to, int lanes)
{
    if (!scaling->beta_is_zero)
        value = plus_beta(scaling, value, (vector)weft_load_first(to, lanes * SIZE));
    weft_store_first(to, (weft_vector)value, lanes * SIZE);
}

WEFT_INLINE void put_scattered(const weft_scaling *scaling, vector value, char *to,
                               const int64_t *offsets, int lanes)
{
    char elements[LANES][SIZE] = {{0}};
    if (!scaling->beta_is_zero) {
        for (int lane = 0; lane < lanes; lane++)
            memcpy(elements[lane], to + offsets[lane], SIZE);
        value = plus_beta(scaling, value, (vector)weft_load(elements));
    }
    weft_store(elements, (weft_vector)value);
    WEFT_UNROLL
    for (int lane = 0; lane < LANES; lane++)
        if (lane < lanes)
            memcpy(to + offsets[lane], elements[lane], SIZE);
}

/* Writes a tile that has partial or scattered rows. `values` is row by row, times alpha. */
static void put_irregular(const weft_block *block, const weft_pass *pass, const vector *values,
                          const weft_row *rows, int row_count, const weft_column *columns,
                          int column_count)
{
    const weft_scaling scaling = *pass->scaling;
    char *c = pass->c;
    for (int i = 0; i < row_count; i++) {
        const weft_row row = rows[i];
        if (row.scattered) {
            int64_t offsets[LANES];
            memcpy(offsets, block->c_lanes + (rows + i - block->rows) * LANES, sizeof offsets);
            for (int j = 0; j < column_count; j++)
                put_scattered(&scaling, *values++, c + columns[j].c, offsets, row.lanes);
        } else {
            for (int j = 0; j < column_count; j++)
                put_adjacent(&scaling, *values++, c + columns[j].c + row.c, row.lanes);
        }
    }
}

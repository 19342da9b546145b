/* Packing: a small tensor transposition from an operand into a buffer of whole vectors. */

/* The same as the next function for fibers of up to `most` elements, a constant. */
WEFT_INLINE void transpose_ends(const char *from, const int64_t *lanes, int64_t length, int most,
                                char *to, int64_t step)
{
    weft_vector square[LANES];
    WEFT_UNROLL
    for (int i = 0; i < LANES; i++)
        square[i] = weft_load_first(from + lanes[i], (int)length * SIZE);
    weft_transpose_square(square, SIZE);
    WEFT_UNROLL
    for (int i = 0; i < most; i++)
        if (i < length)
            weft_store(to + i * step, square[i]);
}

/* Moves `length` elements from each of LANES places into `length` vectors that lie `step` apart. */
WEFT_INLINE void transpose_fibers(const char *from, const int64_t *lanes, int64_t length, char *to,
                                  int64_t step)
{
    weft_vector square[LANES];
    for (; length >= LANES; length -= LANES, from += WEFT_VECTOR_BYTES) {
        WEFT_UNROLL
        for (int i = 0; i < LANES; i++)
            square[i] = weft_load(from + lanes[i]);
        weft_transpose_square(square, SIZE);
        WEFT_UNROLL
        for (int i = 0; i < LANES; i++, to += step)
            weft_store(to, square[i]);
    }
    if (LANES > 4 && length > 4)
        transpose_ends(from, lanes, length, LANES, to, step);
    else if (length > 0)
        transpose_ends(from, lanes, length, LANES < 4 ? LANES : 4, to, step);
}

/* The usual case of the next function, and worth its own loop when fibers are short. */
static void pack_single_fibers(const weft_packing *packing, const char *from, char *to,
                               weft_prefetch *prefetch)
{
    const weft_packing p = *packing;
    const int64_t group = weft_divide_up(WEFT_PACK_GROUP, p.length);
    for (int64_t first = 0; first < p.vector_count; first += group) {
        fetch_ahead(prefetch);
        for (int64_t v = first; v < weft_min(first + group, p.vector_count); v++)
            transpose_fibers(from, p.lanes + v * LANES, p.length, to + v * p.vector_step,
                             p.column_step);
    }
}

static void pack_along_columns(const weft_packing *packing, const char *from, char *to,
                               weft_prefetch *prefetch)
{
    const weft_packing p = *packing;
    for (int64_t v = 0; v < p.vector_count; v++, to += p.vector_step)
        for (int64_t outer = 0; outer < p.column_count; outer += p.distance * p.length)
            for (int64_t column = outer; column < outer + p.distance; column++) {
                fetch_ahead(prefetch);
                transpose_fibers(from + p.columns[column], p.lanes + v * LANES, p.length,
                                 to + column * p.column_step, p.distance * p.column_step);
            }
}

static void pack_across_vectors(const weft_packing *packing, const char *from, char *to,
                                weft_prefetch *prefetch)
{
    const weft_packing p = *packing;
    for (int64_t outer = 0; outer < p.vector_count; outer += p.distance * p.length)
        for (int64_t v = outer; v < outer + p.distance; v++)
            for (int64_t column = 0; column < p.column_count; column++) {
                fetch_ahead(prefetch);
                transpose_fibers(from + p.columns[column], p.lanes + v * LANES, p.length,
                                 to + v * p.vector_step + column * p.column_step,
                                 p.distance * p.vector_step);
            }
}

WEFT_INLINE void pack_vector(const char *from, const int64_t *lanes, int contiguous, int piece,
                             char *to)
{
    if (contiguous == LANES) {
        weft_store(to, weft_load(from + lanes[0]));
    } else if (contiguous) {
        weft_store(to, weft_load_first(from + lanes[0], contiguous * SIZE));
    } else {
        WEFT_UNROLL
        for (int64_t i = 0; i < LANES; i += piece)
            memcpy(to + i * SIZE, from + lanes[i], (size_t)piece * SIZE);
    }
}

/* A few vectors at a time, so that each line of the source and of the buffer is used whole while
 * it is in the first-level cache. `piece` is a constant. */
WEFT_INLINE void pack_lanes(const weft_packing *packing, int piece, const char *from, char *to,
                            weft_prefetch *prefetch)
{
    const weft_packing p = *packing;
    for (int64_t first = 0; first < p.vector_count; first += WEFT_PACK_GROUP) {
        int64_t end = weft_min(first + WEFT_PACK_GROUP, p.vector_count);
        for (int64_t column = 0; column < p.column_count; column++) {
            const char *source = from + p.columns[column];
            char *target = to + column * p.column_step;
            fetch_ahead(prefetch);
            for (int64_t v = first; v < end; v++)
                pack_vector(source, p.lanes + v * LANES, p.contiguous[v], piece,
                            target + v * p.vector_step);
        }
    }
}

/* False unless every vector lies in the windows that begin at its first lane. */
static bool list_picks(const weft_packing *packing, weft_vector *index, uint32_t *taken)
{
    for (int64_t v = 0; v < packing->vector_count; v++) {
        const int64_t *lanes = packing->lanes + v * LANES;
        if (packing->contiguous[v] > 1)
            return false;
        taken[v] = 0;
        for (int w = 0; w < WEFT_WORDS; w++) {
            const int lane = packing->contiguous[v] ? 0 : w / (SIZE / 4);
            const int64_t word = (lanes[lane] - lanes[0]) / 4 + w % (SIZE / 4);
            if (word < 0 || word >= (int64_t)WEFT_WINDOWS * WEFT_WORDS)
                return false;
            index[v][w] = (uint32_t)word;
            taken[v] |= UINT32_C(1) << word;
        }
    }
    return true;
}

/* Lanes that are interleaved with a short mode take one permutation, where a square would be mostly
 * empty. False if they are not, or the columns are too few to repay the lists. */
static bool pack_by_picking(const weft_packing *packing, const char *from, char *to,
                            weft_prefetch *prefetch)
{
    enum { MOST_VECTORS = 16, LEAST_COLUMNS = 32 };
    weft_vector index[MOST_VECTORS];
    uint32_t taken[MOST_VECTORS];
    if (!WEFT_HAS_PERMUTATIONS || LANES < 4 * packing->piece ||
        packing->vector_count > MOST_VECTORS || packing->column_count < LEAST_COLUMNS ||
        !list_picks(packing, index, taken))
        return false;
    const weft_packing p = *packing;
    for (int64_t column = 0; column < p.column_count; column++) {
        fetch_ahead(prefetch);
        for (int64_t v = 0; v < p.vector_count; v++)
            weft_store(to + column * p.column_step + v * p.vector_step,
                       weft_pick(from + p.columns[column] + p.lanes[v * LANES], taken[v], index[v],
                                 WEFT_WINDOWS));
    }
    return true;
}

static void pack(const weft_packing *packing, const char *from, char *to, weft_prefetch *prefetch)
{
    if (pack_by_picking(packing, from, to, prefetch))
        return;
    if (packing->adjacency == WEFT_ADJACENT_COLUMNS && packing->length == packing->column_count)
        pack_single_fibers(packing, from, to, prefetch);
    else if (packing->adjacency == WEFT_ADJACENT_COLUMNS)
        pack_along_columns(packing, from, to, prefetch);
    else if (packing->adjacency == WEFT_ADJACENT_VECTORS)
        pack_across_vectors(packing, from, to, prefetch);
    else if (LANES > 8 && packing->piece >= 8)
        pack_lanes(packing, 8, from, to, prefetch);
    else if (LANES > 4 && packing->piece >= 4)
        pack_lanes(packing, 4, from, to, prefetch);
    else if (LANES > 2 && packing->piece >= 2)
        pack_lanes(packing, 2, from, to, prefetch);
    else
        pack_lanes(packing, 1, from, to, prefetch);
}

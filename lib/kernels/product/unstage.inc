/* From a stage to C: one vector from each slice is transposed into one run of C for each lane. */

WEFT_INLINE void read_square(const char *from, int64_t step, int64_t slices, weft_vector *square)
{
    WEFT_UNROLL
    for (int i = 0; i < LANES; i++)
        square[i] = weft_load(from + weft_min(i, slices - 1) * step);
    weft_transpose_square(square, SIZE);
}

/* For runs of whole lines. With so few instructions, many of their pages are looked up at once. */
static void stream_lines(const char *from, int64_t step, int64_t slices, char *c,
                         const int64_t *offsets, int lanes)
{
    enum { PER_LINE = WEFT_LINE / WEFT_VECTOR_BYTES };
    for (int64_t done = 0; done < slices; done += WEFT_LINE / SIZE, c += WEFT_LINE) {
        weft_vector squares[PER_LINE][LANES];
        WEFT_UNROLL
        for (int64_t part = 0; part < PER_LINE; part++)
            read_square(from + (done + part * LANES) * step, step, LANES, squares[part]);
        WEFT_UNROLL
        for (int lane = 0; lane < LANES; lane++) {
            if (lane == lanes)
                break;
            WEFT_UNROLL
            for (int64_t part = 0; part < PER_LINE; part++)
                weft_stream(c + offsets[lane] + part * WEFT_VECTOR_BYTES, squares[part][lane]);
        }
    }
}

WEFT_INLINE bool are_lines(const char *c, const int64_t *offsets, int64_t bytes)
{
    int64_t bits = (int64_t)((uintptr_t)c % WEFT_LINE) | bytes;
    WEFT_UNROLL
    for (int lane = 0; lane < LANES; lane++)
        bits |= offsets[lane];
    return bits % WEFT_LINE == 0;
}

/* `beta` is NULL if it is 0. */
static void store_runs(const weft_scaling *beta, const char *from, int64_t step, int64_t slices,
                       char *c, const int64_t *offsets, int lanes)
{
    for (int64_t done = 0; done < slices; done += LANES, c += WEFT_VECTOR_BYTES) {
        weft_vector square[LANES];
        read_square(from + done * step, step, slices - done, square);
        int count = (int)weft_min(slices - done, LANES);
        for (int lane = 0; lane < lanes; lane++) {
            vector value = (vector)square[lane];
            put_adjacent(beta, &value, c + offsets[lane], count, &(weft_column){0, 0}, 1);
        }
    }
}

/* Into the first-level cache, since stores that miss it wait in turn. */
static void fetch_runs(const char *c, const int64_t *offsets, int64_t bytes)
{
    for (int lane = 0; lane < LANES; lane++) {
        for (int64_t at = 0; at < bytes; at += WEFT_LINE)
            __builtin_prefetch(c + offsets[lane] + at);
        __builtin_prefetch(c + offsets[lane] + bytes - 1);
    }
}

static void unstage(const weft_unstaging *unstaging, const weft_pass *pass)
{
    const weft_block *block = unstaging->block;
    const weft_scaling *beta = pass->scaling->beta_is_zero ? NULL : pass->scaling;
    const int64_t slices = unstaging->slices, step = unstaging->slice_step;
    for (int64_t j = 0; j < block->column_count; j++)
        for (int64_t v = 0; v < block->row_count; v++) {
            const char *from = pass->a + block->columns[j].c + block->rows[v].c;
            const int64_t *offsets = block->c_lanes + v * LANES;
            char *c = pass->c + unstaging->columns[j];
            int lanes = block->rows[v].lanes;
            if (pass->stream && are_lines(c, offsets, slices * SIZE)) {
                stream_lines(from, step, slices, c, offsets, lanes);
                continue;
            }
            if (v + 1 < block->row_count)
                fetch_runs(c, offsets + LANES, slices * SIZE);
            else if (j + 1 < block->column_count)
                fetch_runs(pass->c + unstaging->columns[j + 1], block->c_lanes, slices * SIZE);
            store_runs(beta, from, step, slices, c, offsets, lanes);
        }
}

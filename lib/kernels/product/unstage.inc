/* From a stage to C: one vector from each slice is transposed into one run of C for each lane. */

WEFT_INLINE void read_square(const char *from, int64_t step, int64_t slices, weft_vector *square)
{
    WEFT_UNROLL
    for (int i = 0; i < LANES; i++)
        square[i] = weft_load(from + weft_min(i, slices - 1) * step);
    weft_transpose_square(square, SIZE);
}

WEFT_INLINE void read_squares(const char *from, int64_t step, int64_t slices, weft_squares squares)
{
    WEFT_UNROLL
    for (int64_t part = 0; part < WEFT_PER_LINE; part++) {
        int64_t first = weft_min(part * LANES, slices - 1);
        read_square(from + first * step, step, slices - first, squares[part]);
    }
}

/* A whole line of each run. With so few instructions, many of their pages are looked up at once. */
WEFT_INLINE void stream_pieces(const char *from, int64_t step, char *c, const int64_t *offsets,
                               int lanes, bool aligned, weft_piece *kept)
{
    weft_squares squares;
    read_squares(from, step, WEFT_LINE / SIZE, squares);
    WEFT_UNROLL
    for (int lane = 0; lane < LANES; lane++) {
        if (lane == lanes)
            break;
        weft_piece piece = weft_piece_of(squares, lane);
        if (aligned)
            weft_stream_line(c + offsets[lane], &piece);
        else
            weft_stream_inner(c + offsets[lane], piece, &kept[lane]);
    }
}

static void stream_lines(const weft_unstaging *stage, const char *from, char *c,
                         const int64_t *offsets, int lanes)
{
    for (int64_t done = 0; done < stage->slices; done += WEFT_LINE / SIZE)
        stream_pieces(from + done * stage->slice_step, stage->slice_step, c + done * SIZE, offsets,
                      lanes, true, NULL);
}

static void stream_ragged(const weft_unstaging *stage, const char *from, char *c,
                          const int64_t *offsets, int lanes, weft_piece *kept)
{
    const int64_t step = stage->slice_step;
    for (int64_t done = 0; done < stage->slices; done += WEFT_LINE / SIZE, c += WEFT_LINE) {
        int64_t left = (stage->slices + stage->after - done) * SIZE;
        bool first = stage->before + done == 0;
        if (!first && left > WEFT_LINE) {
            stream_pieces(from + done * step, step, c, offsets, lanes, false, kept);
            continue;
        }
        weft_squares squares;
        read_squares(from + done * step, step, stage->slices - done, squares);
        for (int lane = 0; lane < lanes; lane++)
            weft_stream_piece(c + offsets[lane], weft_piece_of(squares, lane), &kept[lane], first,
                              left);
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

/* The lines that will be read: all, or if streaming only those at the ends of a run. They go into
 * the first-level cache, since stores that miss it wait in turn. */
static void fetch_runs(const weft_unstaging *stage, bool stream, const char *c,
                       const int64_t *offsets)
{
    const int64_t bytes = stage->slices * SIZE, head = !stream ? bytes : stage->before == 0;
    for (int64_t at = 0; at < head; at += WEFT_LINE)
        for (int lane = 0; lane < LANES; lane++)
            __builtin_prefetch(c + offsets[lane] + at);
    for (int lane = 0; (!stream || stage->after == 0) && lane < LANES; lane++)
        __builtin_prefetch(c + offsets[lane] + bytes - 1);
}

static void unstage(const weft_unstaging *stage, const weft_pass *pass)
{
    const weft_block *block = stage->block;
    const weft_scaling *beta = pass->scaling->beta_is_zero ? NULL : pass->scaling;
    const int64_t bytes = (stage->slices + stage->after) * SIZE;
    weft_piece *kept = stage->kept;
    for (int64_t j = 0; j < block->column_count; j++)
        for (int64_t v = 0; v < block->row_count; v++, kept += LANES) {
            const char *from = pass->a + block->columns[j].c + block->rows[v].c;
            const int64_t *offsets = block->c_lanes + v * LANES;
            char *c = pass->c + stage->columns[j];
            int lanes = block->rows[v].lanes;
            if (pass->stream && are_lines(c, offsets, bytes)) {
                stream_lines(stage, from, c, offsets, lanes);
                continue;
            }
            if (v + 1 < block->row_count)
                fetch_runs(stage, pass->stream, c, offsets + LANES);
            else if (j + 1 < block->column_count)
                fetch_runs(stage, pass->stream, pass->c + stage->columns[j + 1], block->c_lanes);
            if (pass->stream)
                stream_ragged(stage, from, c, offsets, lanes, kept);
            else
                store_runs(beta, from, stage->slice_step, stage->slices, c, offsets, lanes);
        }
}

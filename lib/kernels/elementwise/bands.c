#include "kernels/elementwise/bands.h"

#include "kernels/line.h"

enum {
    VECTOR = WEFT_VECTOR_BYTES,
    WIDE_BAND = 4, /* of cells that are whole lines, which need no partners */
    DISTANCE =
        256, /* bytes of each stream that are asked for early; a wide band has fewer streams */
    WIDE_DISTANCE = DISTANCE * WEFT_BAND_CELLS / WIDE_BAND,
    RAGGED_DISTANCE = 16 /* rows, whose writing takes longer than a miss */
};

/* The same byte of each of a band's cells. */
typedef struct band {
    const char *from;
    const int64_t *cells;
    int64_t count;
} band;

/* The place to prefetch while byte `at` is read in the band of `width` cells from `first`. The last
 * band is taken to be as wide as any, and so steps back. */
WEFT_INLINE band ahead_of(const weft_banded_tile *tile, int64_t first, int width, int64_t at)
{
    const char *from = tile->from;
    int64_t bytes = tile->row_count * tile->cell_bytes, count = weft_min(width, tile->cell_count);
    at += weft_min(width == WIDE_BAND ? WIDE_DISTANCE : DISTANCE, bytes);
    if (at >= bytes) {
        at -= bytes;
        first += width;
    }
    if (first >= tile->cell_count) {
        first = 0;
        from = tile->next;
    }
    return (band){from + at, tile->cells + weft_min(first, tile->cell_count - count), count};
}

WEFT_INLINE void scale(weft_vector *vectors, int count, const weft_band_factor *factor)
{
    if (factor->size == 4) {
        WEFT_UNROLL
        for (int i = 0; i < count; i++)
            vectors[i] = (weft_vector)((weft_vector_f32)vectors[i] * (float)factor->value);
    } else if (factor->size == 8) {
        WEFT_UNROLL
        for (int i = 0; i < count; i++)
            vectors[i] = (weft_vector)((weft_vector_f64)vectors[i] * factor->value);
    }
}

static void copy_wide_cells(const weft_banded_tile *given)
{
    const weft_banded_tile tile = *given;
    for (int64_t first = 0; first < tile.cell_count; first += WIDE_BAND) {
        const int64_t count = weft_min(WIDE_BAND, tile.cell_count - first);
        for (int64_t row = 0, at = 0; row < tile.row_count; row++) {
            char *to = tile.to + tile.rows[row] + first * tile.cell_bytes;
            for (int64_t end = at + tile.cell_bytes; at < end; at += WEFT_LINE, to += WEFT_LINE) {
                band ahead = ahead_of(&tile, first, WIDE_BAND, at);
                for (int64_t i = 0; i < count; i++) {
                    weft_prefetch_line(ahead.from, ahead.cells[i]);
                    weft_piece line;
                    WEFT_UNROLL
                    for (int64_t part = 0; part < WEFT_PER_LINE; part++)
                        line.parts[part] =
                            weft_load(tile.from + tile.cells[first + i] + at + part * VECTOR);
                    scale(line.parts, WEFT_PER_LINE, &tile.factor);
                    weft_stream_line(to + i * tile.cell_bytes, &line);
                }
            }
        }
    }
}

/* Transposes `bytes` from each of a line's worth of cells. Missing cells repeat the last. */
WEFT_INLINE void read_squares(band from, int bytes, int size, const weft_band_factor *factor,
                              weft_squares squares)
{
    const int side = VECTOR / size;
    WEFT_UNROLL
    for (int part = 0; part < WEFT_PER_LINE; part++) {
        WEFT_UNROLL
        for (int i = 0; i < side; i++) {
            const char *start = from.from + from.cells[weft_min(part * side + i, from.count - 1)];
            squares[part][i] = bytes == VECTOR ? weft_load(start) : weft_load_first(start, bytes);
        }
        scale(squares[part], side, factor);
        weft_transpose_square(squares[part], size);
    }
}

/* From registers to one line in each of a vector's worth of rows. Prefetches go between the stores,
 * since a burst of either kind leaves the core waiting for its miss buffers. */
WEFT_INLINE void stream_squares(band from, band ahead, char *to, const int64_t *rows, int size,
                                const weft_band_factor *factor, bool aligned, weft_piece *kept)
{
    weft_squares squares;
    read_squares(from, VECTOR, size, factor, squares);
    WEFT_UNROLL
    for (int64_t row = 0; row < VECTOR / size; row++) {
        WEFT_UNROLL
        for (int64_t part = 0; part < WEFT_PER_LINE; part++)
            weft_prefetch_line(ahead.from, ahead.cells[row * WEFT_PER_LINE + part]);
        weft_piece piece = weft_piece_of(squares, row);
        if (aligned)
            weft_stream_line(to + rows[row], &piece);
        else
            weft_stream_inner(to + rows[row], piece, &kept[row]);
    }
}

/* The same at the edges of a tile, where rows and lines may be missing in part. */
WEFT_INLINE void write_squares(const weft_banded_tile *tile, int64_t cell, int64_t row, int size,
                               band ahead, weft_piece *kept)
{
    const int64_t rows = weft_min(VECTOR / size, tile->row_count - row);
    const int64_t at = cell * size, left = tile->cell_count * size - at;
    const bool ragged = !tile->aligned && (at == 0 || left <= WEFT_LINE);
    weft_squares squares;
    read_squares((band){tile->from + row * size, tile->cells + cell, tile->cell_count - cell},
                 (int)rows * size, size, &tile->factor, squares);
    for (int64_t i = 0; i < weft_min(ahead.count, WEFT_LINE / size); i++)
        weft_prefetch_line(ahead.from, ahead.cells[i]);
    for (int64_t i = 0; i < rows; i++, row++) {
        if (ragged && row + RAGGED_DISTANCE < tile->row_count)
            __builtin_prefetch(tile->to + tile->rows[row + RAGGED_DISTANCE] +
                               (at ? at + left - 1 : 0));
        weft_stream_piece(tile->to + tile->rows[row] + at, weft_piece_of(squares, i), &kept[i],
                          at == 0, left);
    }
}

WEFT_INLINE void transpose(const weft_banded_tile *given, int size, weft_piece *kept)
{
    const weft_banded_tile tile = *given;
    const int side = VECTOR / size, line = WEFT_LINE / size;
    for (int64_t first = 0; first < tile.cell_count; first += tile.band) {
        const int64_t end = weft_min(first + tile.band, tile.cell_count);
        for (int64_t row = 0; row < tile.row_count; row += side) {
            band ahead = ahead_of(&tile, first, tile.band, row * size);
            for (int64_t cell = first; cell < end; cell += line) {
                band from = {tile.from + row * size, tile.cells + cell, line};
                bool whole = row + side <= tile.row_count;
                if (whole && tile.aligned)
                    stream_squares(from, ahead, tile.to + cell * size, tile.rows + row, size,
                                   &tile.factor, true, NULL);
                else if (whole && cell > 0 && cell + line < tile.cell_count)
                    stream_squares(from, ahead, tile.to + cell * size, tile.rows + row, size,
                                   &tile.factor, false, kept + row);
                else
                    write_squares(given, cell, row, size, ahead, kept + row);
                ahead.cells += weft_min(line, ahead.count);
                ahead.count -= weft_min(line, ahead.count);
            }
        }
    }
}

void WEFT_TARGET_NAME(weft_copy_bands)(const weft_banded_tile *tile)
{
    weft_piece kept[WEFT_BAND_ROWS];
    if (tile->cell_bytes == 4)
        transpose(tile, 4, kept);
    else if (tile->cell_bytes == 8)
        transpose(tile, 8, kept);
    else if (tile->cell_bytes == 16)
        transpose(tile, 16, kept);
    else
        copy_wide_cells(tile);
}

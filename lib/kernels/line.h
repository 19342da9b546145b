/* Writing rows past the caches as they come out of a transposition, a line's worth at a time.
 *
 * Only whole, aligned lines can be streamed. So a row that is not aligned keeps its last piece, and
 * each new piece completes the line that begins in that one. */
#ifndef WEFT_KERNELS_LINE_H
#define WEFT_KERNELS_LINE_H

#include "base/arithmetic.h"
#include "kernels/vector.h"

enum { WEFT_PER_LINE = WEFT_LINE / WEFT_VECTOR_BYTES };

/* A line's worth of a row. */
typedef struct weft_piece {
    weft_vector parts[WEFT_PER_LINE];
} weft_piece;

/* Transposed squares side by side: a piece for each of a vector's worth of rows. */
typedef weft_vector weft_squares[WEFT_PER_LINE][WEFT_WORDS];

WEFT_INLINE weft_piece weft_piece_of(weft_squares squares, int64_t row)
{
    weft_piece piece;
    WEFT_UNROLL
    for (int part = 0; part < WEFT_PER_LINE; part++)
        piece.parts[part] = squares[part][row];
    return piece;
}

WEFT_INLINE void weft_stream_line(char *to, const void *from)
{
    WEFT_UNROLL
    for (int at = 0; at < WEFT_LINE; at += WEFT_VECTOR_BYTES)
        weft_stream(to + at, weft_load((const char *)from + at));
}

/* The last `bytes` of `before`, and then the start of `after`. */
WEFT_INLINE weft_piece weft_splice_pieces(weft_piece before, weft_piece after, int bytes)
{
    const weft_piece both[] = {before, after};
    weft_vector parts[2 * WEFT_PER_LINE];
    memcpy(parts, both, sizeof parts);
    const weft_vector *from =
        parts + WEFT_PER_LINE - 1 - (WEFT_PER_LINE > 1 ? bytes / WEFT_VECTOR_BYTES : 0);
    WEFT_UNROLL
    for (int part = 0; part < WEFT_PER_LINE; part++)
        after.parts[part] =
            weft_splice(from[part], from[part + 1], bytes & (WEFT_VECTOR_BYTES - 1));
    return after;
}

/* For a piece that is neither the first nor the last of its row. `to` is a multiple of 4. */
WEFT_INLINE void weft_stream_inner(char *to, weft_piece piece, weft_piece *kept)
{
    int phase = (int)((uintptr_t)to % WEFT_LINE);
    weft_piece line = weft_splice_pieces(*kept, piece, phase);
    *kept = piece;
    weft_stream_line(to - phase, &line);
}

/* Up to a line. A whole one is aligned. */
WEFT_INLINE void weft_write_first(char *to, weft_piece line, int64_t bytes)
{
    if (bytes >= WEFT_LINE) {
        weft_stream_line(to, &line);
        return;
    }
    WEFT_UNROLL
    for (int64_t at = 0; at < WEFT_LINE; at += WEFT_VECTOR_BYTES)
        if (at < bytes)
            weft_store_within(to + at, line.parts[at / WEFT_VECTOR_BYTES],
                              (int)weft_min(bytes - at, WEFT_VECTOR_BYTES));
}

/* For any piece, from which its row goes on for `left` bytes. The lines that a row shares with
 * other memory go through the caches, and should have been prefetched. */
WEFT_INLINE void weft_stream_piece(char *to, weft_piece piece, weft_piece *kept, bool first,
                                   int64_t left)
{
    int phase = (int)((uintptr_t)to % WEFT_LINE);
    if (first || phase == 0)
        weft_write_first(to, piece, weft_min(WEFT_LINE - phase, left));
    else
        weft_write_first(to - phase, weft_splice_pieces(*kept, piece, phase), phase + left);
    if (left > WEFT_LINE)
        *kept = piece;
    else if (phase + left > WEFT_LINE)
        weft_write_first(to - phase + WEFT_LINE, weft_splice_pieces(piece, piece, phase),
                         phase + left - WEFT_LINE);
}

#endif

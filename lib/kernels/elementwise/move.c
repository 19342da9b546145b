/* The leaves that move elements without looking at them. */
#include "kernels/elementwise/leaves.h"
#include "kernels/vector.h"

enum { VECTOR = WEFT_VECTOR_BYTES };

/* The first and the last `piece` bytes, which between them are all. */
WEFT_INLINE void copy_ends(char *to, const char *from, int64_t bytes, int piece)
{
    memcpy(to, from, (size_t)piece);
    memcpy(to + bytes - piece, from + bytes - piece, (size_t)piece);
}

/* Runs are short here, so a call to memcpy would cost more than the copy. */
WEFT_INLINE void copy_run(char *to, const char *from, int64_t bytes)
{
    if (bytes >= VECTOR) {
        for (int64_t at = 0; at < bytes - VECTOR; at += VECTOR)
            weft_store(to + at, weft_load(from + at));
        weft_store(to + bytes - VECTOR, weft_load(from + bytes - VECTOR));
    } else if (bytes >= 32) {
        copy_ends(to, from, bytes, 32);
    } else if (bytes >= 16) {
        copy_ends(to, from, bytes, 16);
    } else if (bytes >= 8) {
        copy_ends(to, from, bytes, 8);
    } else if (bytes >= 4) {
        copy_ends(to, from, bytes, 4);
    } else if (bytes >= 2) {
        copy_ends(to, from, bytes, 2);
    } else if (bytes == 1) {
        *to = *from;
    }
}

WEFT_INLINE void move_element(char *spread, char *packed, int size, bool gathers)
{
    memcpy(gathers ? packed : spread, gathers ? spread : packed, (size_t)size);
}

WEFT_INLINE void move_elements(weft_strip strip, char *packed, int64_t pitch, int size,
                               bool gathers)
{
    for (int64_t row = 0; row < strip.row_count; row++) {
        char *spread = strip.data + strip.rows[row], *next = packed + row * pitch;
        if (strip.length == 1) {
            for (int64_t cell = 0; cell < strip.cell_count; cell++)
                move_element(spread + strip.cells[cell], next + cell * size, size, gathers);
            continue;
        }
        for (int64_t cell = 0; cell < strip.cell_count; cell++) {
            char *start = spread + strip.cells[cell];
            for (int64_t i = 0; i < strip.length; i++, next += size)
                move_element(start + i * strip.stride, next, size, gathers);
        }
    }
}

WEFT_INLINE void move_runs(weft_strip strip, char *packed, int64_t pitch, bool gathers)
{
    int64_t bytes = strip.length * strip.size;
    for (int64_t row = 0; row < strip.row_count; row++) {
        char *spread = strip.data + strip.rows[row], *next = packed + row * pitch;
        for (int64_t cell = 0; cell < strip.cell_count; cell++, next += bytes) {
            char *run = spread + strip.cells[cell];
            copy_run(gathers ? next : run, gathers ? run : next, bytes);
        }
    }
}

WEFT_INLINE void move(const weft_strip *strip, char *packed, int64_t pitch, bool gathers)
{
    if (strip->length > 1 && strip->stride == strip->size)
        move_runs(*strip, packed, pitch, gathers);
    else if (strip->size == 1)
        move_elements(*strip, packed, pitch, 1, gathers);
    else if (strip->size == 2)
        move_elements(*strip, packed, pitch, 2, gathers);
    else if (strip->size == 4)
        move_elements(*strip, packed, pitch, 4, gathers);
    else if (strip->size == 8)
        move_elements(*strip, packed, pitch, 8, gathers);
    else
        move_elements(*strip, packed, pitch, 16, gathers);
}

/* Transposes `bytes` from each of the cells up to number `last`. Missing cells repeat the last. */
WEFT_INLINE void transpose_square(const char *from, const int64_t *cells, int64_t last, int bytes,
                                  char *to, int64_t pitch, int size)
{
    weft_vector square[VECTOR / 4];
    WEFT_UNROLL
    for (int i = 0; i < VECTOR / size; i++) {
        const char *start = from + cells[weft_min(i, last)];
        square[i] = bytes == VECTOR ? weft_load(start) : weft_load_first(start, bytes);
    }
    weft_transpose_square(square, size);
    WEFT_UNROLL
    for (int i = 0; i < VECTOR / size; i++)
        weft_store(to + i * pitch, square[i]);
}

WEFT_INLINE void transpose(weft_strip strip, char *to, int64_t pitch, int size)
{
    const int side = VECTOR / size;
    const char *from = strip.data + strip.rows[0];
    int64_t last = weft_min(strip.cell_count, side) - 1;
    int64_t whole_rows = last == side - 1 ? strip.row_count / side * side : 0;
    for (int64_t next = 0; next < strip.cell_count; next += side) {
        /* The last square steps back to end with the row. */
        int64_t cell = weft_min(next, strip.cell_count - 1 - last), row = 0;
        for (; row < whole_rows; row += side)
            transpose_square(from + row * size, strip.cells + cell, side - 1, VECTOR,
                             to + row * pitch + cell * size, pitch, size);
        for (; row < strip.row_count; row += side)
            transpose_square(from + row * size, strip.cells + cell, last,
                             (int)weft_min(strip.row_count - row, side) * size,
                             to + row * pitch + cell * size, pitch, size);
    }
}

static void gather(const weft_strip *from, char *to, int64_t pitch)
{
    int64_t cell_bytes = from->transposed ? from->length * from->size : 0;
    if (cell_bytes == 4)
        transpose(*from, to, pitch, 4);
    else if (cell_bytes == 8)
        transpose(*from, to, pitch, 8);
    else if (cell_bytes == 16)
        transpose(*from, to, pitch, 16);
    else
        move(from, to, pitch, true);
}

static void scatter(const weft_strip *to, char *from, int64_t pitch)
{
    move(to, from, pitch, false);
}

WEFT_INLINE void stream_line(char *to, const char *from)
{
    WEFT_UNROLL
    for (int at = 0; at < WEFT_LINE; at += VECTOR)
        weft_stream(to + at, weft_load(from + at));
}

static void write_held(weft_writer *writer)
{
    copy_run(writer->to, writer->line, writer->held);
    writer->held = 0;
}

static void write_run(weft_writer *writer, char *to, const char *from, int64_t bytes)
{
    if (writer->held && writer->to + writer->held != to)
        write_held(writer);
    int64_t at = weft_min((int64_t)(-(uintptr_t)to % WEFT_LINE), bytes);
    if (writer->held) {
        copy_run(writer->line + writer->held, from, at);
        writer->held += at;
        if (writer->held < WEFT_LINE)
            return;
        stream_line(writer->to, writer->line);
    } else if (at) {
        copy_run(to, from, at);
    }
    for (; at + WEFT_LINE <= bytes; at += WEFT_LINE)
        stream_line(to + at, from + at);
    writer->to = to + at;
    writer->held = bytes - at;
    if (writer->held)
        copy_run(writer->line, from + at, writer->held);
}

static void finish(weft_writer *writer)
{
    write_held(writer);
    weft_stream_fence();
}

const weft_movers WEFT_TARGET_NAME(weft_movers) = {gather, scatter, write_run, finish};

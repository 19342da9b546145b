/* The leaves that move elements without looking at them. */
#include "kernels/elementwise/leaves.h"
#include "kernels/line.h"

enum {
    VECTOR = WEFT_VECTOR_BYTES,
    SHORT_CELL = 4,         /* elements, which do not repay a loop of their own */
    STRAND_DISTANCE = 1024, /* bytes, which arrive while a leaf works on the last ones */
    RAGGED_DISTANCE = 6     /* rows, whose writing takes about as long as a miss */
};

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

/* Fills `bytes`, at least a vector. */
WEFT_INLINE void repeat_element(char *to, const char *element, int64_t bytes, int size)
{
    uint32_t words[4];
    WEFT_UNROLL
    for (int at = 0; at < (size < 4 ? 4 : size); at += size)
        memcpy((char *)words + at, element, (size_t)size);
    weft_vector copies;
    WEFT_UNROLL
    for (int w = 0; w < WEFT_WORDS; w++)
        copies[w] = words[size < 4 ? 0 : w % (size / 4)];
    for (int64_t at = 0; at < bytes - VECTOR; at += VECTOR)
        weft_store(to + at, copies);
    weft_store(to + bytes - VECTOR, copies);
}

WEFT_INLINE void move_elements(weft_strip strip, char *packed, int size, bool gathers,
                               weft_lookahead *ahead)
{
    for (int64_t row = 0; row < strip.row_count; row++) {
        char *spread = strip.data + strip.rows[row];
        weft_look_ahead(ahead, strip.cell_count * strip.length * size);
        if (strip.length <= SHORT_CELL && strip.length <= strip.cell_count) {
            int64_t pitch = strip.length * size;
            for (int64_t i = 0; i < strip.length; i++, spread += strip.stride)
                for (int64_t cell = 0; cell < strip.cell_count; cell++)
                    move_element(spread + strip.cells[cell], packed + i * size + cell * pitch, size,
                                 gathers);
            packed += strip.cell_count * pitch;
            continue;
        }
        for (int64_t cell = 0; cell < strip.cell_count; cell++) {
            char *start = spread + strip.cells[cell];
            if (gathers && strip.stride == 0 && strip.length * size >= VECTOR) {
                repeat_element(packed, start, strip.length * size, size);
                packed += strip.length * size;
                continue;
            }
            for (int64_t i = 0; i < strip.length; i++, packed += size)
                move_element(start + i * strip.stride, packed, size, gathers);
        }
    }
}

WEFT_INLINE void move_runs(weft_strip strip, char *packed, bool gathers, weft_lookahead *ahead)
{
    int64_t bytes = strip.length * strip.size;
    for (int64_t row = 0; row < strip.row_count; row++) {
        char *spread = strip.data + strip.rows[row];
        for (int64_t cell = 0; cell < strip.cell_count; cell++, packed += bytes) {
            char *run = spread + strip.cells[cell];
            weft_look_ahead(ahead, bytes);
            copy_run(gathers ? packed : run, gathers ? run : packed, bytes);
        }
    }
}

WEFT_INLINE void move(weft_strip strip, char *packed, bool gathers, weft_lookahead *ahead)
{
    int64_t bytes = strip.length * strip.size;
    if (strip.stride == strip.size && bytes <= 16 && (bytes & (bytes - 1)) == 0) {
        strip.size = bytes;
        strip.length = 1;
    }
    if (strip.length > 1 && strip.stride == strip.size)
        move_runs(strip, packed, gathers, ahead);
    else if (strip.size == 1)
        move_elements(strip, packed, 1, gathers, ahead);
    else if (strip.size == 2)
        move_elements(strip, packed, 2, gathers, ahead);
    else if (strip.size == 4)
        move_elements(strip, packed, 4, gathers, ahead);
    else if (strip.size == 8)
        move_elements(strip, packed, 8, gathers, ahead);
    else
        move_elements(strip, packed, 16, gathers, ahead);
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

WEFT_INLINE void transpose(weft_strip strip, char *to, int size, weft_lookahead *ahead)
{
    const int side = VECTOR / size;
    const char *from = strip.data + strip.rows[0];
    int64_t pitch = strip.cell_count * size, last = weft_min(strip.cell_count, side) - 1;
    int64_t whole_rows = last == side - 1 ? strip.row_count / side * side : 0;
    for (int64_t next = 0; next < strip.cell_count; next += side) {
        /* The last square steps back to end with the row. */
        int64_t cell = weft_min(next, strip.cell_count - 1 - last), row = 0;
        for (; row < whole_rows; row += side) {
            weft_look_ahead(ahead, side * VECTOR);
            transpose_square(from + row * size, strip.cells + cell, side - 1, VECTOR,
                             to + row * pitch + cell * size, pitch, size);
        }
        for (; row < strip.row_count; row += side) {
            int bytes = (int)weft_min(strip.row_count - row, side) * size;
            weft_look_ahead(ahead, (last + 1) * bytes);
            transpose_square(from + row * size, strip.cells + cell, last, bytes,
                             to + row * pitch + cell * size, pitch, size);
        }
    }
}

/* The movers work on copies of their state, which the stores cannot alias. */
static void gather(const weft_strip *from, char *to, weft_lookahead *ahead)
{
    weft_lookahead own = *ahead;
    int64_t cell_bytes = from->transposed ? from->length * from->size : 0;
    if (cell_bytes == 4)
        transpose(*from, to, 4, &own);
    else if (cell_bytes == 8)
        transpose(*from, to, 8, &own);
    else if (cell_bytes == 16)
        transpose(*from, to, 16, &own);
    else
        move(*from, to, true, &own);
    *ahead = own;
}

static void scatter(const weft_strip *to, char *from, weft_lookahead *ahead)
{
    move(*to, from, false, ahead);
}

/* In blocks of a constant length and into a local array, which compilers vectorise at -O2. */
#define DEFINE_CHOOSE(name, word, words)                                                           \
    WEFT_INLINE void name(char *to, const uint8_t *takes_a, const char *a, const char *b)          \
    {                                                                                              \
        typedef word unaligned __attribute__((aligned(1), may_alias));                             \
        word block[VECTOR][words];                                                                 \
        for (int i = 0; i < VECTOR; i++)                                                           \
            for (int k = 0; k < (words); k++) {                                                    \
                word x = ((const unaligned *)a)[i * (words) + k];                                  \
                word y = ((const unaligned *)b)[i * (words) + k];                                  \
                block[i][k] = y ^ ((x ^ y) & -(word)(takes_a[i] != 0));                            \
            }                                                                                      \
        memcpy(to, block, sizeof block);                                                           \
    }
DEFINE_CHOOSE(choose_1, uint8_t, 1)
DEFINE_CHOOSE(choose_2, uint16_t, 1)
DEFINE_CHOOSE(choose_4, uint32_t, 1)
DEFINE_CHOOSE(choose_8, uint64_t, 1)
DEFINE_CHOOSE(choose_16, uint64_t, 2)

static void choose(char *to, const uint8_t *takes_a, const char *a, const char *b, int64_t count,
                   int64_t size)
{
    int64_t i = 0;
    for (int64_t at = 0; i + VECTOR <= count; i += VECTOR, at += VECTOR * size) {
        if (size == 1)
            choose_1(to + at, takes_a + i, a + at, b + at);
        else if (size == 2)
            choose_2(to + at, takes_a + i, a + at, b + at);
        else if (size == 4)
            choose_4(to + at, takes_a + i, a + at, b + at);
        else if (size == 8)
            choose_8(to + at, takes_a + i, a + at, b + at);
        else
            choose_16(to + at, takes_a + i, a + at, b + at);
    }
    for (; i < count; i++)
        memmove(to + i * size, (takes_a[i] ? a : b) + i * size, (size_t)size);
}

static void braid(const char *const *strands, int64_t bytes, char *to)
{
    const char *from[WEFT_STRANDS];
    memcpy(from, strands, sizeof from);
    int64_t at = 0;
    for (; at + WEFT_LINE <= bytes; at += WEFT_LINE) {
        WEFT_UNROLL
        for (int strand = 0; strand < WEFT_STRANDS; strand++) {
            weft_prefetch_line(from[strand], at + STRAND_DISTANCE);
            WEFT_UNROLL
            for (int i = 0; i < WEFT_LINE; i += VECTOR)
                weft_store(to + strand * bytes + at + i, weft_load(from[strand] + at + i));
        }
    }
    for (int strand = 0; at < bytes && strand < WEFT_STRANDS; strand++)
        copy_run(to + strand * bytes + at, from[strand] + at, bytes - at);
}

static void write_held(weft_line_writer *writer)
{
    copy_run(writer->to, writer->line, writer->held);
    writer->held = 0;
}

WEFT_INLINE void write_run(weft_line_writer *writer, char *to, const char *from, int64_t bytes,
                           weft_lookahead *ahead)
{
    if (writer->held && writer->to + writer->held != to)
        write_held(writer);
    int64_t at = weft_min((int64_t)(-(uintptr_t)to % WEFT_LINE), bytes);
    if (writer->held) {
        copy_run(writer->line + writer->held, from, at);
        writer->held += at;
        if (writer->held < WEFT_LINE)
            return;
        weft_stream_line(writer->to, writer->line);
    } else if (at) {
        copy_run(to, from, at);
    }
    for (; at + WEFT_LINE <= bytes; at += WEFT_LINE) {
        weft_look_ahead(ahead, WEFT_LINE);
        weft_stream_line(to + at, from + at);
    }
    writer->to = to + at;
    writer->held = bytes - at;
    if (writer->held)
        copy_run(writer->line, from + at, writer->held);
}

/* The lines that a row shares with other memory cannot be streamed, and a store that waits for one
 * holds up all the stores behind it. */
WEFT_INLINE void prefetch_ragged_ends(const weft_strip *strip, int64_t row, int64_t bytes)
{
    const char *start = strip->data + strip->rows[row];
    if (strip->rows[row - 1] + bytes == strip->rows[row])
        return;
    if ((uintptr_t)start % WEFT_LINE)
        __builtin_prefetch(start, 1);
    if ((uintptr_t)(start + bytes) % WEFT_LINE)
        __builtin_prefetch(start + bytes - 1, 1);
}

static void stream(const weft_strip *to, int64_t rows_after, const char *from,
                   weft_line_writer *writer, weft_lookahead *ahead)
{
    weft_strip strip = *to;
    weft_lookahead own = *ahead;
    int64_t bytes = strip.cell_count * strip.length * strip.size;
    for (int64_t row = 0; row < strip.row_count; row++) {
        if (row + RAGGED_DISTANCE < strip.row_count + rows_after)
            prefetch_ragged_ends(&strip, row + RAGGED_DISTANCE, bytes);
        write_run(writer, strip.data + strip.rows[row], from + row * bytes, bytes, &own);
    }
    *ahead = own;
}

static void finish(weft_line_writer *writer)
{
    write_held(writer);
    weft_stream_fence();
}

const weft_movers WEFT_TARGET_NAME(weft_movers) = {
    gather, scatter, choose, braid, stream, WEFT_TARGET_NAME(weft_copy_bands), finish};

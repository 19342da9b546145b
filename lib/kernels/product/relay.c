/* In every function here, `size` is the bytes of an element, and a constant once inlined. */
#include "kernels/product/relay.h"

#include "base/arithmetic.h"
#include "kernels/vector.h"

enum { HALF = WEFT_VECTOR_BYTES / 2 };

/* The start of the piece after the one at `at`, or -1. The last piece steps back to fit. */
WEFT_INLINE int64_t next_piece(int64_t at, int64_t piece, int64_t total)
{
    return at + piece == total ? -1 : weft_min(at + piece, total - piece);
}

/* A fiber of `piece` bytes, a constant, or more but not twice as many. */
WEFT_INLINE void copy_ends(weft_fibers f, int64_t bytes, int piece, const char *from, char *to)
{
    for (; f.repeats-- > 0; from += f.from_repeat, to += f.to_repeat)
        for (int64_t i = 0; i < f.count; i++) {
            const char *source = from + i * f.from_step;
            char *target = to + i * f.to_step;
            memcpy(target, source, (size_t)piece);
            if (bytes != piece)
                memcpy(target + bytes - piece, source + bytes - piece, (size_t)piece);
        }
}

WEFT_INLINE void copy_vectors(weft_fibers f, int64_t bytes, const char *from, char *to)
{
    const int64_t last = bytes - WEFT_VECTOR_BYTES;
    for (; f.repeats-- > 0; from += f.from_repeat, to += f.to_repeat)
        for (int64_t i = 0; i < f.count; i++) {
            const char *source = from + i * f.from_step;
            char *target = to + i * f.to_step;
            for (int64_t at = 0; at < last; at += WEFT_VECTOR_BYTES)
                weft_store(target + at, weft_load(source + at));
            weft_store(target + last, weft_load(source + last));
        }
}

static void copy(weft_fibers f, int64_t bytes, const char *from, char *to)
{
    if (bytes >= WEFT_VECTOR_BYTES)
        copy_vectors(f, bytes, from, to);
    else if (bytes >= 32)
        copy_ends(f, bytes, 32, from, to);
    else if (bytes == 16)
        copy_ends(f, 16, 16, from, to);
    else if (bytes > 16)
        copy_ends(f, bytes, 16, from, to);
    else if (bytes == 8)
        copy_ends(f, 8, 8, from, to);
    else if (bytes > 8)
        copy_ends(f, bytes, 8, from, to);
    else
        copy_ends(f, 4, 4, from, to);
}

/* Half a vector from each of a vector's worth of fibers. The loads do the costliest exchange. */
WEFT_INLINE void gather_halves(const weft_fibers *f, int size, const char *from, char *to)
{
    const int count = HALF / size;
    const int64_t second = count * f->from_step;
    weft_vector rows[HALF / 4];
    WEFT_UNROLL
    for (int i = 0; i < count; i++, from += f->from_step) {
        rows[i] = weft_load_pair(from, from + second, HALF);
        /* Keeps the compiler from giving each row an offset of its own. */
        __asm__("" : "+r"(from));
    }
    weft_transpose_squares(rows, count, size);
    WEFT_UNROLL
    for (int i = 0; i < count; i++, to += f->to_step) {
        weft_store(to, rows[i]);
        __asm__("" : "+r"(to));
    }
}

/* The reverse. */
WEFT_INLINE void scatter_halves(const weft_fibers *f, int size, const char *from, char *to)
{
    const int count = HALF / size;
    const int64_t second = count * f->to_step;
    weft_vector rows[HALF / 4];
    WEFT_UNROLL
    for (int i = 0; i < count; i++, from += f->from_step) {
        rows[i] = weft_load(from);
        __asm__("" : "+r"(from));
    }
    weft_transpose_squares(rows, count, size);
    WEFT_UNROLL
    for (int i = 0; i < count; i++, to += f->to_step) {
        weft_store_pair(to, to + second, rows[i], HALF);
        __asm__("" : "+r"(to));
    }
}

typedef enum transposition { BY_SOURCE, BY_TARGET, INTO_HALVES } transposition;

WEFT_INLINE void transpose(weft_fibers f, transposition how, int size, const char *from, char *to)
{
    const bool by_source = how == BY_SOURCE, halves = how == INTO_HALVES;
    const int64_t fibers = (halves ? HALF : WEFT_VECTOR_BYTES) / size;
    const int64_t elements = (halves ? WEFT_VECTOR_BYTES : HALF) / size;
    for (; f.repeats-- > 0; from += f.from_repeat, to += f.to_repeat)
        for (int64_t outer = 0; outer >= 0; outer = by_source
                                                        ? next_piece(outer, fibers, f.count)
                                                        : next_piece(outer, elements, f.length))
            for (int64_t inner = 0; inner >= 0; inner = by_source
                                                            ? next_piece(inner, elements, f.length)
                                                            : next_piece(inner, fibers, f.count)) {
                const int64_t i = by_source ? outer : inner, j = by_source ? inner : outer;
                const char *source = from + i * f.from_step + j * size;
                char *target = to + j * f.to_step + i * size;
                if (halves)
                    scatter_halves(&f, size, source, target);
                else
                    gather_halves(&f, size, source, target);
            }
}

#include "kernels/product/records.inc"

#define EACH_TRANSPOSITION(X, size)                                                                \
    X(transpose_by_source, BY_SOURCE, size)                                                        \
    X(transpose_by_target, BY_TARGET, size) X(transpose_into_halves, INTO_HALVES, size)
#define DEFINE_TRANSPOSITION(name, how, size)                                                      \
    static void name##_##size(const weft_fibers *fibers, const char *from, char *to)               \
    {                                                                                              \
        if ((size) <= HALF)                                                                        \
            transpose(*fibers, how, size, from, to);                                               \
    }
#define LIST_TRANSPOSITION(name, how, size) .name = (size) <= HALF ? name##_##size : NULL,

#define IS_RECORD(length, size) ((length) * (size) < WEFT_VECTOR_BYTES)
#define EACH_LENGTH(X, name, size)                                                                 \
    X(name, 2, size)                                                                               \
    X(name, 3, size)                                                                               \
    X(name, 4, size) X(name, 5, size) X(name, 6, size) X(name, 7, size) X(name, 8, size)
#define EACH_RECORD(X, size) EACH_LENGTH(X, split, size) EACH_LENGTH(X, merge, size)
#define DEFINE_RECORD(name, length, size)                                                          \
    static void name##_##length##_of_##size(const weft_fibers *fibers, const char *from, char *to) \
    {                                                                                              \
        if (IS_RECORD(length, size))                                                               \
            name##_records(*fibers, length, size, from, to);                                       \
    }
#define LIST_RECORD(name, length, size)                                                            \
    .name[length] = IS_RECORD(length, size) ? name##_##length##_of_##size : NULL,

#define DEFINE_LEAVES(size)                                                                        \
    EACH_TRANSPOSITION(DEFINE_TRANSPOSITION, size)                                                 \
    EACH_RECORD(DEFINE_RECORD, size)                                                               \
    static void copy_##size(const weft_fibers *fibers, const char *from, char *to)                 \
    {                                                                                              \
        copy(*fibers, (size)*fibers->length, from, to);                                            \
    }
#define LIST_LEAVES(size)                                                                          \
    {                                                                                              \
        .copy = copy_##size,                                                                       \
        EACH_TRANSPOSITION(LIST_TRANSPOSITION, size) EACH_RECORD(LIST_RECORD, size)                \
    }

DEFINE_LEAVES(4)
DEFINE_LEAVES(8)
DEFINE_LEAVES(16)

const weft_relay_leaves WEFT_TARGET_NAME(weft_relay_leaves)[3] = {LIST_LEAVES(4), LIST_LEAVES(8),
                                                                  LIST_LEAVES(16)};

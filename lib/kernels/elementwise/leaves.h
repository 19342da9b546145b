/* The leaves of the first-level operations. Those that compute see contiguous elements only; the
 * movers bring any other arrangement into that form and back. */
#ifndef WEFT_KERNELS_ELEMENTWISE_LEAVES_H
#define WEFT_KERNELS_ELEMENTWISE_LEAVES_H

#include "base/arithmetic.h"
#include "base/dtype.h"
#include "base/scalar.h"
#include "kernels/elementwise/bands.h"
#include "kernels/elementwise/lookahead.h"
#include "kernels/elementwise/sheet.h"
#include "kernels/isa.h"

typedef enum weft_map_kind {
    WEFT_MAP_ADD,
    WEFT_MAP_SUBTRACT,
    WEFT_MAP_MULTIPLY,
    WEFT_MAP_DIVIDE,
    WEFT_MAP_NEGATE,
    WEFT_MAP_CONJUGATE,
    WEFT_MAP_ABSOLUTE,
    WEFT_MAP_SCALE,  /* alpha * a */
    WEFT_MAP_UPDATE, /* alpha * a + beta * b */
    WEFT_MAP_CLIP,   /* a, between alpha and beta */
    WEFT_MAP_EQUAL,  /* these four write bool */
    WEFT_MAP_NOT_EQUAL,
    WEFT_MAP_LESS,
    WEFT_MAP_LESS_EQUAL,
    WEFT_MAP_WIDEN,       /* to int64, uint64 or double, whichever is of the type's kind */
    WEFT_MAP_FROM_SIGNED, /* these three read int64, uint64 and double */
    WEFT_MAP_FROM_UNSIGNED,
    WEFT_MAP_FROM_REAL,
    WEFT_MAP_END
} weft_map_kind;

typedef struct weft_factors {
    weft_element alpha, beta;
    bool conjugate; /* a */
} weft_factors;

/* `output` may be an input of its own type. Arguments that a map has no use for may be NULL. */
typedef void weft_map_leaf(void *output, const void *a, const void *b, int64_t count,
                           const weft_factors *factors);

/* A map that writes whole lines past the caches, and advances a lookahead as it goes. */
typedef void weft_streaming_leaf(char *output, const char *a, const char *b, int64_t bytes,
                                 weft_lookahead *ahead);

/* Integer leaves set `u64`. Floating ones set `f64` to the sums over the even and the odd
 * elements, so that they serve complex numbers too. */
typedef void weft_sum_leaf(const void *a, const void *b, int64_t count, weft_element *sum);

/* NULL where the type has no such operation. */
typedef struct weft_typed_leaves {
    weft_map_leaf *map[WEFT_MAP_END];
    weft_streaming_leaf *streaming[WEFT_MAP_END];
    int64_t (*count_equal)(const void *a, const void *b, int64_t count);
    /* Lowers or raises *extreme to that of the elements; a NaN replaces it for good. */
    void (*extreme)(const void *a, int64_t count, bool largest, weft_element *extreme);
    weft_sum_leaf *sum, *dot;
    weft_sum_leaf *crossed_dot; /* with the neighbours in b swapped */
    /* The sum of the squares of scale * a, in double: slower, for when `dot` leaves the range. */
    double (*squares)(const void *a, int64_t count, double scale);
    weft_sheet_leaves sheet[WEFT_REDUCTION_END];
} weft_typed_leaves;

/* Rows of an operand. A row is a list of cells, and a cell is a strided run of elements: element e
 * of cell c of row r lies at data + rows[r] + cells[c] + e * stride. All of that is in bytes. */
typedef struct weft_strip {
    char *data;
    const int64_t *rows, *cells;
    int64_t row_count, cell_count, length;
    int64_t stride, size; /* the size is 1, 2, 4, 8 or 16 */
    bool transposed;      /* the cells are contiguous, and so is a cell with that of the next row */
} weft_strip;

/* Writes runs of bytes past the caches. Only whole lines can go that way, so it holds the end of
 * a run back in case the next one completes the line. Start with `held` 0. */
typedef struct weft_line_writer {
    _Alignas(WEFT_LINE) char line[WEFT_LINE];
    char *to;
    int64_t held;
} weft_line_writer;

/* A core reads faster from this many distant places in turn than from one. */
enum { WEFT_STRANDS = 4 };

typedef struct weft_movers {
    /* Packs the rows one after the other. A transposed strip may overwrite the following rows up
     * to a multiple of a line's worth of cells, and one line more. */
    void (*gather)(const weft_strip *from, char *to, weft_lookahead *ahead);
    void (*scatter)(const weft_strip *to, char *from, weft_lookahead *ahead);
    /* Takes each element, of `size` bytes as in a strip, from a or b. `to` may be an input. */
    void (*choose)(char *to, const uint8_t *takes_a, const char *a, const char *b, int64_t count,
                   int64_t size);
    /* Packs `bytes` from each strand one after the other, but reads them side by side. */
    void (*braid)(const char *const *strands, int64_t bytes, char *to);
    /* Scatters to rows that are contiguous. The offsets of `rows_after` more rows can be read. */
    void (*stream)(const weft_strip *to, int64_t rows_after, const char *from,
                   weft_line_writer *writer, weft_lookahead *ahead);
    weft_band_copier *copy_bands;
    /* Writes what is held, and makes all of it visible to other threads. */
    void (*finish)(weft_line_writer *writer);
} weft_movers;

#define WEFT_DECLARE_LEAVES(isa, suffix)                                                           \
    extern const weft_movers weft_movers_##suffix;                                                 \
    extern const weft_typed_leaves *const weft_typed_leaves_##suffix[WEFT_DTYPE_END];
WEFT_FOR_EACH_ISA(WEFT_DECLARE_LEAVES)

const weft_movers *weft_movers_for(weft_isa isa);

/* For a numeric type. */
const weft_typed_leaves *weft_leaves_for(weft_isa isa, weft_dtype dtype);

#endif

/* The leaves of a contraction, and the tables that describe one block of it to them.
 *
 * A block is a matrix product whose rows, columns and sum lie at offsets given by tables, so the
 * same leaf reads an operand in place or from a packed copy. All offsets are in bytes. */
#ifndef WEFT_KERNELS_PRODUCT_KERNELS_H
#define WEFT_KERNELS_PRODUCT_KERNELS_H

#include "kernels/isa.h"
#include "kernels/product/bilinear.h"
#include "kernels/product/columns.h"
#include "kernels/product/factors.h"
#include "kernels/product/relay.h"
#include "kernels/product/strided.h"

/* What the lanes of a vector run along. */
typedef enum weft_form {
    WEFT_FORM_OUTER, /* rows of A and C; B is broadcast */
    WEFT_FORM_DOT,   /* the sum, in A and B; the lanes are added up at the end */
    WEFT_FORM_LANES, /* rows of A, B and C, which include batch modes */
    WEFT_FORM_END
} weft_form;

/* A microtile is up to this many rows (vectors) by columns. Both are bounded by the general
 * registers of x86-64, since each row and column takes one for its offset. */
enum { WEFT_MICROTILE_ROWS = 4, WEFT_MICROTILE_COLUMNS = 6 };

/* Whether a leaf exists for a microtile: its sums, one vector per row of A and one of B must all
 * stay in registers. A complex column takes two sums, so `parts` is 2, and otherwise 1. */
#define WEFT_MICROTILE_EXISTS(form, registers, parts, rows, columns)                               \
    ((rows) * (columns) * (parts) + (rows) + 1 <= (registers) &&                                   \
     (columns) <= ((form) == WEFT_FORM_OUTER ? WEFT_MICROTILE_COLUMNS                              \
                   : (form) == WEFT_FORM_DOT ? 4                                                   \
                                             : 2))

/* A panel is a few columns of B that lie side by side, term by term, in a packed vector. They need
 * no offsets of their own, so a microtile can take the shape that loads least: this many rows, by
 * as many columns as the registers hold. */
enum { WEFT_PANEL_ROWS = 3 };

/* One vector of rows; in the dot form, one row. */
typedef struct weft_row {
    int64_t a, b, c; /* of the first lane; b is for the lanes form */
    int lanes;       /* those in use */
    bool scattered;  /* the lanes are not next to each other in C */
} weft_row;

typedef struct weft_column {
    int64_t b, c;
} weft_column;

/* A stretch of the sum along which A and B advance evenly. */
typedef struct weft_stretch {
    int64_t a, b;
    int64_t length; /* in elements */
} weft_stretch;

/* The rows of a block in microtiles: `tall` at a time up to `edge`, and then `rest` at a time. */
typedef struct weft_heights {
    int tall, rest;
    int64_t edge;
} weft_heights;

/* The geometry of a block, shared by all blocks of one shape. */
typedef struct weft_block {
    weft_form form;
    int64_t row_count, column_count, stretch_count;
    const weft_row *rows;
    const int64_t *c_lanes; /* of every lane of every row, for the scattered ones */
    int c_piece; /* even those are adjacent in groups of this many lanes, a power of two */
    const weft_column *columns;
    const weft_stretch *stretches;
    int64_t a_step, b_step; /* from one term of a stretch to the next; unused in the dot form */
    int64_t
        distance; /* if not 0, A lies in a few long streams, which are prefetched this far ahead */
    weft_heights heights;
    int microtile_columns;
    bool panels;  /* B is packed in panels; columns that fill none use microtiles of
                     `microtile_columns` */
    bool regular; /* every row is a whole vector in C */
} weft_block;

typedef struct weft_line_list {
    const char *base;
    const int64_t *next, *end; /* offsets of cache lines */
} weft_line_list;

/* Cache lines that will be needed soon. The leaves ask for `quota` of them in each stretch, so that
 * memory is read at an even rate while they compute. */
typedef struct weft_prefetch {
    weft_line_list now, then;
    int64_t quota;
    int64_t delay; /* the stretches before the first */
} weft_prefetch;

/* A microtile with this many sums asks for one line per term, and only for the rest before the
 * stretch. A burst fills the core's miss buffers and stalls the arithmetic. */
enum { WEFT_PACED_SUMS = 12 };

/* One block's data. */
typedef struct weft_pass {
    const char *a, *b;
    char *c;
    const char *next_c; /* the next block of C; NULL turns prefetching of C off */
    const weft_scaling *scaling;
    bool stream; /* write C past the caches: beta is 0, and unless unstaging, rows are aligned */
    weft_prefetch prefetch;
} weft_pass;

/* Where the source of a copy has its unit stride, if not along the lanes. */
typedef enum weft_adjacency {
    WEFT_ADJACENT_NONE,
    WEFT_ADJACENT_COLUMNS, /* column i + distance follows column i in memory */
    WEFT_ADJACENT_VECTORS  /* vector i + distance follows vector i, lane by lane */
} weft_adjacency;

/* Whether fibers of this length are packed by transposing squares. A square that is mostly empty is
 * slower than moving single elements. */
static inline bool weft_transposition_pays(int64_t length, int64_t lanes)
{
    return length > 1 && 4 * length >= lanes;
}

/* Packing asks for lines about once per this many vectors, or once per fiber that it transposes. */
enum { WEFT_PACK_GROUP = 32 };

/* A copy of vectors x columns whole vectors into a buffer. */
typedef struct weft_packing {
    int64_t vector_count, column_count;
    const int64_t *lanes; /* in the source, of the first at least; spare ones repeat a used one */
    const uint8_t *contiguous; /* per vector: the lanes in use if they are adjacent, or else 0 */
    int piece;                 /* all lanes are adjacent in groups of this many, a power of two */
    const int64_t *columns;    /* in the source */
    int64_t vector_step, column_step; /* in the buffer */
    weft_adjacency adjacency;
    int64_t distance, length; /* the unit stride goes on for `length` elements */
} weft_packing;

/* A copy from a stage to C. The stage has a slice for each of a few neighbouring elements of C, and
 * a block's rows and columns give the offsets within a slice. */
typedef struct weft_unstaging {
    const weft_block *block;
    const int64_t *columns; /* in C, as the block's `c_lanes` are */
    int64_t slices, slice_step;
    int64_t before, after; /* the slices of the same runs in earlier and in later stages */
    void *kept;            /* a line for each element of a slice, for the next stage */
} weft_unstaging;

typedef struct weft_product_kernels {
    weft_isa isa;
    int lanes; /* elements in a vector */
    int registers;
    int panel;  /* columns, or 0 if there are no such microtiles */
    bool masks; /* an outer microtile of one row reads only the lanes of A that are in use */
    void (*pack)(const weft_packing *packing, const char *from, char *to, weft_prefetch *prefetch);
    void (*multiply)(const weft_block *block, weft_pass *pass);
    const weft_strided_leaves *strided;
    const weft_stroke_leaves *strokes;
    weft_columns_leaf *add_columns;
    weft_segments_leaf *add_segments;
    weft_factors_leaf *multiply_factors;
    weft_bilinear_leaf *add_forms;  /* may be NULL */
    const weft_relay_leaves *relay; /* for 4, 8 and 16 bytes */
    /* C = A + beta * C, where A is the stage. */
    void (*unstage)(const weft_unstaging *unstaging, const weft_pass *pass);
    void (*fence)(void); /* ends a series of streaming passes */
} weft_product_kernels;

/* NULL for a type that has no products. `isa` is available. */
const weft_product_kernels *weft_product_kernels_for(weft_isa isa, weft_dtype dtype);

#define WEFT_DECLARE_PRODUCT_KERNELS(isa, suffix)                                                  \
    extern const weft_product_kernels weft_product_f32_##suffix, weft_product_f64_##suffix,        \
        weft_product_c64_##suffix, weft_product_c128_##suffix, weft_product_u32_##suffix,          \
        weft_product_u64_##suffix;
WEFT_FOR_EACH_ISA(WEFT_DECLARE_PRODUCT_KERNELS)

#endif

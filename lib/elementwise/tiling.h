/* How a traversal cuts its operands into tiles.
 *
 * A tile is a list of rows, a row is a list of cells, and a cell is a piece of the loop that is
 * the fastest in every operand, or one element if they disagree. Cells follow the memory of
 * operand 0, and rows that of the operand which is least like it, so a tile has long runs in both.
 * Each list may take in several loops, which short modes need; tables hold its offsets.
 *
 * The tiling depends on extents, strides and types only, so it may fix the order of a sum. */
#ifndef WEFT_ELEMENTWISE_TILING_H
#define WEFT_ELEMENTWISE_TILING_H

#include "iter/nest.h"

enum {
    WEFT_TRAVERSAL_OPERANDS = 4,
    /* The operand of a nest that counts positions in index order, unless a fourth takes it. */
    WEFT_POSITION = 3,
    WEFT_AXIS_LENGTH = 1024,
    WEFT_STRIP_BYTES = 16384 /* half of a small first-level cache */
};

/* One of the three directions of a tile. Its outermost loop may be cut into blocks, the last of
 * which may be shorter. */
typedef struct weft_axis {
    int64_t length, last_length;
    int64_t blocks, period; /* tile t is in block t / period % blocks */
} weft_axis;

typedef int64_t weft_offsets[WEFT_NEST_OPERANDS][WEFT_AXIS_LENGTH];

/* How the elements of a tile lie in an operand. */
typedef enum weft_access {
    WEFT_ACCESS_DIRECT,     /* each row is contiguous */
    WEFT_ACCESS_TRANSPOSED, /* each cell is contiguous through all rows */
    WEFT_ACCESS_REPEATED,   /* they are all one element */
    WEFT_ACCESS_SCATTERED
} weft_access;

/* Offsets and strides are in bytes. */
typedef struct weft_tiling {
    weft_nest tiles;
    weft_axis cell, row, column; /* the elements of a cell, the cells of a row, and the rows */
    int64_t size[WEFT_TRAVERSAL_OPERANDS];
    int64_t stride[WEFT_NEST_OPERANDS]; /* within a cell */
    weft_access access[WEFT_TRAVERSAL_OPERANDS];
    int64_t strip_rows; /* the rows that are packed at a time */
    bool joined;        /* direct rows follow each other without a gap */
    bool braided; /* all is direct, and the tile is large, to be read in several places at once */
    int64_t least_position; /* in a tile, from that of its first element */
    weft_offsets cells, rows;
} weft_tiling;

typedef struct weft_tiling_request {
    int count;
    const weft_iter *operands; /* checked, of equal extents, and not empty */
    bool positions;            /* keep count of them, although fewer loops then merge */
    bool streams;              /* operand 0 is written past the caches */
    bool may_braid;            /* the only operand is read, and positions are not needed */
    bool tiny;                 /* make tiles so small that tests meet their edges */
    int64_t banded_row;        /* if not 0, the bytes of a row for kernels/elementwise/bands.h */
    bool unstaged;             /* the leaf can stream operand 0 itself, best in long segments */
} weft_tiling_request;

void weft_make_tiling(const weft_tiling_request *request, weft_tiling *tiling);

/* The type as whose elements a traversal presents those of `iter`: opaque ones are cut into
 * unsigned integers, which all have the position of the whole. */
weft_dtype weft_swept_dtype(const weft_iter *iter);

/* Gives a nest in index order the strides of WEFT_POSITION. */
void weft_count_positions(weft_nest *nest);

static inline int64_t weft_axis_length(const weft_axis *axis, int64_t tile)
{
    bool last =
        axis->last_length != axis->length && tile / axis->period % axis->blocks == axis->blocks - 1;
    return last ? axis->last_length : axis->length;
}

#endif

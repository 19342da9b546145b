/* The work of a traversal on one tile: pack the inputs, call the leaf, write the output. */
#ifndef WEFT_ELEMENTWISE_WALKER_H
#define WEFT_ELEMENTWISE_WALKER_H

#include "elementwise/traversal.h"
#include "kernels/elementwise/leaves.h"

/* What the tasks of a traversal share. */
typedef struct weft_traversal_job {
    const weft_traversal *traversal;
    const weft_movers *movers;
    bool streams, prefetches;
    bool aligned; /* if it copies in bands: every row of the output is whole lines */
    int band;     /* and a band has so many cells */
    int64_t tile_count, tiles_per_part;
    weft_tiling tiling;
} weft_traversal_job;

typedef struct weft_tile {
    char *data[WEFT_TRAVERSAL_OPERANDS];
    int64_t position; /* of its first element */
    int64_t length, cells, rows;
    int part;
} weft_tile;

/* The strip that a stage holds. */
typedef struct weft_packed {
    const char *data;
    const int64_t *rows;
    int64_t row_count, cell_count, length;
} weft_packed;

/* The state of one task. */
typedef struct weft_walker {
    _Alignas(WEFT_LINE) char stage[WEFT_TRAVERSAL_OPERANDS][WEFT_STRIP_BYTES + 3 * WEFT_LINE];
    weft_line_writer writer;
    const weft_traversal_job *work;
    weft_tile current;
    weft_lookahead ahead[WEFT_TRAVERSAL_OPERANDS];
    weft_packed packed[WEFT_TRAVERSAL_OPERANDS];
    int64_t pace;  /* at which all of the next tile is prefetched during this one */
    int beside;    /* the input that is prefetched while the output is streamed, or 0 */
    bool alike;    /* that input stands for all of them */
    bool twins;    /* and operand 2 is prefetched with it */
    bool unstaged; /* the leaf streams the output itself */
    int part;      /* of the tiles to come */
    bool waiting;  /* `current` is still to be done, once the tile after it is known */
} weft_walker;

void weft_walker_start(weft_walker *walk, const weft_traversal_job *work);

/* Does the tile before `next`, and prefetches `next` meanwhile. NULL ends the walk. */
void weft_walker_step(weft_walker *walk, const weft_tile *next);

#endif

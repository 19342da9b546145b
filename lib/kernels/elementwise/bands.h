/* The leaf of a large copy that transposes.
 *
 * It reads a band of a few cells side by side through all rows of a tile, which the hardware
 * prefetches as so many streams, and writes each line of the output as soon as it is complete. */
#ifndef WEFT_KERNELS_ELEMENTWISE_BANDS_H
#define WEFT_KERNELS_ELEMENTWISE_BANDS_H

#include "kernels/isa.h"

#include <stdbool.h>
#include <stdint.h>

/* Each row of a tile may lie in a page of its own in the output, and comes up again in every band.
 * With twice as many, those pages no longer stay in the address cache of an x86-64 core. */
enum { WEFT_BAND_ROWS = 1024 };

/* The cells of a usual band. A core follows 16 streams at full speed, and 32 at half. */
enum { WEFT_BAND_CELLS = 16 };

/* A tile should use whole pages of both operands. */
enum { WEFT_BAND_RUN_BYTES = 4096 };

/* A finite factor for every element on its way. */
typedef struct weft_band_factor {
    int size; /* 4 for floats, 8 for doubles, or 0 for a plain copy */
    double value;
} weft_band_factor;

/* Cell c of row r goes from from + cells[c] + r * cell_bytes to to + rows[r] + c * cell_bytes. */
typedef struct weft_banded_tile {
    const char *from, *next; /* `next` is a guess at the next tile, and only prefetched */
    char *to;
    const int64_t *cells, *rows;
    int64_t cell_count, row_count;
    int64_t cell_bytes; /* 4, 8 or 16; or whole lines, if aligned */
    int band;           /* the cells that are read side by side, a multiple of WEFT_BAND_CELLS */
    bool aligned;       /* every row of the output is whole lines */
    weft_band_factor factor;
} weft_banded_tile;

/* Writes past the caches. The movers' `finish` makes that visible to other threads. */
typedef void weft_band_copier(const weft_banded_tile *tile);

#define WEFT_DECLARE_BAND_COPIER(isa, suffix) weft_band_copier weft_copy_bands_##suffix;
WEFT_FOR_EACH_ISA(WEFT_DECLARE_BAND_COPIER)

#endif

/* The engine of the built-in operations. It takes up to four operands of any strides through the
 * recursion, a tile at a time, and presents them to a leaf as contiguous segments. */
#ifndef WEFT_ELEMENTWISE_TRAVERSAL_H
#define WEFT_ELEMENTWISE_TRAVERSAL_H

#include "elementwise/tiling.h"
#include "kernels/elementwise/leaves.h"
#include "runtime/context.h"

/* The most parts of a reduction: enough to balance 64 threads, few enough for the stack. */
enum { WEFT_PARTS = 256 };

/* What one core moves, for the choice of a team. */
enum { WEFT_BYTES_PER_NANOSECOND = 32 };

/* Matching elements of each operand, at most WEFT_STRIP_BYTES of any. */
typedef struct weft_segment {
    char *data[WEFT_TRAVERSAL_OPERANDS];
    int64_t count;
    /* Below WEFT_PARTS and the number of elements. If the traversal does not write, the segments of
     * a part come one after another, in an order that the number of threads does not affect. */
    int part;

    /* For weft_segment_positions(). */
    const weft_tiling *tiling;
    int64_t origin, row, cells, length;
} weft_segment;

typedef void weft_segment_function(void *argument, const weft_segment *segment);

typedef struct weft_traversal {
    int count;
    weft_iter operands[WEFT_TRAVERSAL_OPERANDS]; /* checked, and of equal extents */
    bool writes;    /* operand 0, which is then not read; an input may be it, but not overlap it */
    bool positions; /* are needed, of up to three operands */
    weft_segment_function *function; /* NULL copies operand 1 to operand 0 */
    void *argument;
    weft_band_factor factor; /* has a size if the function only multiplies operand 1 by this */
    weft_streaming_leaf *streaming; /* does what the function does, or is NULL */
    double nanoseconds;             /* that the function takes for an element, if it is slow */
    const _Atomic int64_t *bound;   /* if not NULL, elements from this position on may be skipped */
} weft_traversal;

/* Allocates nothing. If it does not write, it returns the number of parts. */
int weft_run_traversal(const weft_context *ctx, const weft_traversal *traversal);

/* The positions in index order of `count` elements of a segment, from number `first` on. */
void weft_segment_positions(const weft_segment *segment, int64_t first, int64_t count,
                            int64_t *positions);

#endif

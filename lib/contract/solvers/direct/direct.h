/* The direct solver: a short sum, with every operand used in place by a leaf that follows strides.
 * It has no tables to build and next to nothing to start, which suits small products, batches of
 * tiny ones, and modes that are shorter than a vector.
 *
 * One free mode gives the rows of a microtile and one the columns. A unit is a box of all free
 * modes. */
#ifndef WEFT_CONTRACT_SOLVERS_DIRECT_DIRECT_H
#define WEFT_CONTRACT_SOLVERS_DIRECT_DIRECT_H

#include "contract/solver.h"

/* The sum is a single box, so this bounds its rounding error as the other solvers' boxes do. */
enum { WEFT_DIRECT_TERMS = 384 };

typedef struct weft_free_mode {
    int64_t extent;
    weft_offsets step;
    int64_t box, boxes, last; /* the extent of a box, their number, and the extent of the last */
    int group;
} weft_free_mode;

/* A part of a box that microtiles of one size cover. */
typedef struct weft_direct_part {
    weft_strided_leaf *leaf;
    int height, width;
    weft_strided microtiles;
} weft_direct_part;

/* Three heights by two widths. */
typedef struct weft_direct_parts {
    int count;
    weft_direct_part parts[6];
} weft_direct_parts;

typedef struct weft_direct {
    weft_row_kind kind;
    int height, width;  /* of the largest microtile */
    int64_t lanes;      /* the indices of the rows' mode that one row of a microtile covers */
    weft_offsets pair;  /* from the first piece of a row to the second */
    int fibers;         /* that a row covers: 2 if its pieces are in different ones, or else 1 */
    int64_t copied;     /* the bytes of A if each worker first copies it into order, or else 0 */
    bool stream;        /* a box of C is contiguous, and can go out through a stage */
    int64_t fetched[2]; /* the bytes of a box of each input, if the next box's are prefetched */
    weft_streams pace;  /* at which that is done; its count is 0 if it is not */

    int depth, rows, columns; /* the number of modes, and which of them the microtile has */
    weft_free_mode modes[WEFT_MAX_ORDER + 2]; /* from the innermost loop to the outermost */
    weft_direct_parts whole;                  /* of a whole box */
    weft_nest source;                         /* of the copy of A, in its order */
    weft_hop hops[WEFT_DIRECT_TERMS];
} weft_direct;

/* modes.c: which modes go where, and the microtile. */
unsigned weft_direct_offers(const weft_problem *problem, const weft_product_kernels *kernels,
                            bool forced);
void weft_direct_propose(weft_candidate *candidate);

/* boxes.c: boxes for so many threads, and the parts of a whole one. */
void weft_direct_cut(weft_candidate *candidate, int threads, bool eager);

/* The bytes of each operand in a whole box. */
void weft_direct_box_bytes(const weft_candidate *candidate, double bytes[WEFT_OPERANDS]);

/* The bytes that are contiguous in an operand: within a box, or if `onward` from box to box. */
int64_t weft_direct_run(const weft_candidate *candidate, int operand, bool onward);

/* The parts of a box that has these extents, or with NULL of a whole one. */
void weft_direct_cover(const weft_candidate *candidate, const int64_t *extents,
                       weft_direct_parts *cover);

/* count.c */
void weft_direct_count(weft_candidate *candidate, double bound, weft_work *work);

static inline int64_t weft_offset_in(weft_offsets offsets, int operand)
{
    return operand == WEFT_A ? offsets.a : operand == WEFT_B ? offsets.b : offsets.c;
}

static inline int64_t weft_direct_microtiles(const weft_direct_part *part)
{
    int64_t microtiles = 1;
    for (int level = 0; level < part->microtiles.depth; level++)
        microtiles *= part->microtiles.loops[level].count;
    return microtiles;
}

static inline bool weft_has_vector_rows(weft_row_kind kind)
{
    return kind == WEFT_ROWS_VECTORS || kind == WEFT_ROWS_BATCH_VECTORS;
}

static inline bool weft_has_element_rows(weft_row_kind kind)
{
    return kind == WEFT_ROWS_ELEMENTS || kind == WEFT_ROWS_BATCH_ELEMENTS;
}

/* The cycles for each term of a microtile. */
double weft_direct_term_cycles(const weft_candidate *candidate, double height, double width);

#endif

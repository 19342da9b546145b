/* The direct solver: leaves that follow strides. It has no tables to build and next to nothing to
 * start, which suits small products, batches of tiny ones, short sums and short modes.
 *
 * One free mode gives the rows of a microtile and one the columns. A unit is a box of all free
 * modes, with the whole sum. An operand is used in place if it is contiguous along the vectors.
 * Otherwise it is relaid: each of its boxes passes through a buffer in which it is. */
#ifndef WEFT_CONTRACT_SOLVERS_DIRECT_DIRECT_H
#define WEFT_CONTRACT_SOLVERS_DIRECT_DIRECT_H

#include "contract/relay.h"
#include "contract/solver.h"

/* The sum is a single box, so its length bounds its rounding error. It has at most so many terms,
 * or in dots so many fibers and so many vectors. */
enum { WEFT_DIRECT_TERMS = 384, WEFT_DIRECT_VECTORS = 4096 };

/* A product has at most 62 modes, which leaves room for a stand-in each for the rows and the
 * columns. Every mode has two indices or more, so the limits above bound those that vectors run
 * along. */
enum { WEFT_DIRECT_MODES = WEFT_MAX_ORDER, WEFT_DIRECT_LANE_MODES = 16 };

typedef enum weft_direct_variant {
    WEFT_DIRECT_IN_PLACE,       /* vectors follow C's fastest mode, which is A's too */
    WEFT_DIRECT_COPIED,         /* a small A is made so, once */
    WEFT_DIRECT_ALONG_BATCH,    /* it is the fastest mode of all three operands */
    WEFT_DIRECT_ELEMENTS,       /* no vectors: the rows are single elements of M */
    WEFT_DIRECT_BATCH_ELEMENTS, /* or of the batch */
    WEFT_DIRECT_DOTS,           /* the same two, with vectors along the sum; B may be relaid */
    WEFT_DIRECT_BATCH_DOTS,
    WEFT_DIRECT_PICKED, /* vectors cover several modes of C, and are picked from one window */
    WEFT_DIRECT_WIDELY_PICKED, /* or from two */
    WEFT_DIRECT_RELAID,        /* and the next seven: vectors follow other modes, see variants.c */
    /* Added to a variant whose vectors run along M: it has strokes in place of microtiles. */
    WEFT_DIRECT_STROKES = WEFT_DIRECT_RELAID + 8,
    /* Only with strokes: C's fastest mode has two to four indices, and any stride in A. */
    WEFT_DIRECT_GATHERED = WEFT_DIRECT_ALONG_BATCH,
    /* Added to dots, which have no strokes: their fibers fit the vectors of weft_direct_narrower.
     */
    WEFT_DIRECT_NARROW = WEFT_DIRECT_STROKES
} weft_direct_variant;

typedef struct weft_direct_place {
    int group, mode;
} weft_direct_place;

/* The modes that vectors run along, as if they were one. The fastest comes first. A picked vector
 * has only some indices of the last. */
typedef struct weft_direct_lanes {
    int count;
    unsigned relaid; /* a bit for each operand that is not contiguous along them */
    weft_direct_place places[WEFT_DIRECT_LANE_MODES];
    int64_t elements;
} weft_direct_lanes;

typedef struct weft_direct_mode {
    int64_t extent;
    weft_offsets step;
    weft_offsets held;        /* the steps that the leaves take: in the buffer, if there is one */
    int64_t box, boxes, last; /* the extent of a box, their number, and the extent of the last */
    int group;
    int lane_step; /* if not 0, it is in a list of lanes, with this step in elements */
} weft_direct_mode;

/* A part of a box that microtiles of one size cover. */
typedef struct weft_direct_part {
    weft_strided_leaf *leaf, *plain_leaf; /* the second is for an alpha of 1 and a beta of 0 */
    int height;                           /* 0 for long strokes */
    int64_t width;
    weft_strided microtiles;
} weft_direct_part;

/* Three heights by two widths. */
typedef struct weft_direct_parts {
    int count;
    int64_t microtiles; /* in all */
    weft_direct_part parts[6];
} weft_direct_parts;

typedef struct weft_direct {
    weft_row_kind kind;
    int height, width; /* of the largest microtile */
    int fibers;        /* that a row covers: 2 if its pieces are in different ones, or else 1 */
    int64_t lanes;     /* the rows that one row of a microtile covers */
    int64_t joined;    /* the rows for each index of the rows' mode, from the faster ones in them */
    weft_offsets pair; /* from the first piece of a row to the second */
    int64_t hop_terms; /* that are summed between two hops: a fiber for dots, or else 1 */
    int64_t hop_count;
    int first_hopping; /* the first mode of the sum that is not in that fiber */
    bool spread;   /* the rows of a microtile are far apart, so that each continues a long stream */
    bool strokes;  /* take the place of microtiles, which then have one row and one column */
    int64_t steps; /* that a microtile takes through the sum */

    unsigned relaid;                /* a bit for each operand */
    bool stream;                    /* a box of C is contiguous, and can go out through a stage */
    int64_t buffers[WEFT_OPERANDS]; /* their bytes */
    int64_t copied;     /* the bytes of A if each worker first copies it into order, or else 0 */
    double weight_of_c; /* the share of its bytes in a box that count towards the size */
    int64_t fetched[2]; /* the bytes of a box of each input, if the next box's are prefetched */
    weft_streams pace;  /* at which that is done; its count is 0 if it is not */

    int depth, rows, columns; /* the number of free modes, and which of them the microtile has */
    /* From the innermost loop to the outermost. If any operand is relaid, those of the sum follow.
     */
    weft_direct_mode modes[WEFT_DIRECT_MODES];
    weft_direct_parts whole;            /* of a whole box */
    uint32_t picks[2][WEFT_MOST_WORDS]; /* the indices of a weft_picking, for each input */
    /* Whether the parts of a whole box are loose. They then suit a box only up to these offsets. */
    bool loose;
    int64_t loose_until[2];
    weft_relay copy; /* of A */
    weft_hop hops[WEFT_DIRECT_TERMS];
} weft_direct;

/* variants.c */
unsigned weft_direct_offers(const weft_problem *problem, const weft_product_kernels *kernels,
                            bool forced);

/* Kernels with vectors of half the length that round alike, or NULL. */
const weft_product_kernels *weft_direct_narrower(const weft_product_kernels *kernels,
                                                 weft_dtype dtype);

/* The lanes of dots or of a relaid variant. False if there are none. */
bool weft_direct_choose_lanes(const weft_problem *problem, int64_t vector, int variant,
                              weft_direct_lanes *lanes);

/* picking.c: the same for picked vectors. False if one would hold all of C. */
bool weft_direct_choose_picked_lanes(const weft_problem *problem, int64_t vector, int windows,
                                     weft_direct_lanes *lanes);
void weft_direct_list_picks(weft_candidate *candidate, const weft_direct_lanes *lanes);

/* For microtiles whose rows have so many indices of the rows' mode. */
void weft_direct_set_picking(const weft_candidate *candidate, int64_t indices, bool loose,
                             weft_strided *microtiles);

/* Finds out which of the present boxes may be loose. */
void weft_direct_loosen(weft_candidate *candidate);

/* modes.c: which modes go where. */
void weft_direct_propose(weft_candidate *candidate);

/* microtile.c: its size, while the rows and the columns are still the first two modes. */
void weft_direct_choose_microtile(weft_candidate *candidate);

/* The cycles for each step of a microtile. */
double weft_direct_term_cycles(const weft_candidate *candidate, double height, double width);

/* boxes.c: boxes for so many threads, and the parts of a whole one. */
void weft_direct_cut(weft_candidate *candidate, int threads, bool eager);

/* Whether the leaves read a large input with masks. */
bool weft_direct_masks(const weft_candidate *candidate);

/* The pace at which the microtiles of a whole box ask for two streams of so many bytes. */
weft_streams weft_direct_pace(const weft_direct *self, int64_t first, int64_t second);

/* The bytes that are contiguous in an operand: within a box, or if `onward` from box to box. */
int64_t weft_direct_run(const weft_candidate *candidate, int operand, bool onward);

/* growth.c: makes the boxes take about `target` bytes. A microtile's mode of up to `short_mode`
 * indices stays whole. */
void weft_direct_grow(weft_candidate *candidate, double target, int64_t short_mode);

/* The bytes of each operand in a whole box. */
void weft_direct_box_bytes(const weft_candidate *candidate, double bytes[WEFT_OPERANDS]);

/* cover.c: the parts of a box that has these extents, or with NULL of a whole one. */
void weft_direct_cover(const weft_candidate *candidate, const int64_t *extents,
                       weft_direct_parts *cover);

/* buffers.c: lays out the buffers for the present boxes. */
void weft_direct_lay_out(weft_candidate *candidate);

/* The relay of such a box of an operand into its buffer, or with `far` WEFT_TO out of it. */
void weft_direct_plan_relay(const weft_candidate *candidate, const int64_t *extents, int operand,
                            int far, weft_relay *relay);

/* strokes.c: which of these variants can have strokes. */
unsigned weft_direct_stroke_variants(const weft_problem *problem,
                                     const weft_product_kernels *kernels, unsigned variants);

/* The one part of a box, as for weft_direct_cover. */
void weft_direct_cover_with_strokes(const weft_candidate *candidate, const int64_t *extents,
                                    weft_direct_part *part);

/* count.c */
void weft_direct_count(weft_candidate *candidate, double bound, weft_work *work);

/* worker.c: running units. */
size_t weft_direct_worker_bytes(const weft_candidate *candidate);
void weft_direct_start(const weft_candidate *candidate, const weft_call *call, void *memory);
void weft_direct_run_units(const weft_candidate *candidate, const weft_call *call, void *memory,
                           const weft_run *units);
void weft_direct_flush(const weft_candidate *candidate, const weft_call *call, void *memory);

static inline int64_t weft_offset_in(weft_offsets offsets, int operand)
{
    return operand == WEFT_A ? offsets.a : operand == WEFT_B ? offsets.b : offsets.c;
}

static inline const weft_loop *weft_loop_at(const weft_problem *problem, weft_direct_place place)
{
    return &problem->groups[place.group].loops[place.mode];
}

static inline void weft_keep_whole(weft_direct_mode *mode)
{
    mode->box = mode->last = mode->extent;
    mode->boxes = 1;
}

static inline bool weft_is_relaid(const weft_direct *self, int operand)
{
    return self->relaid >> operand & 1;
}

/* Whether a mode is in the rows, but is not the one along which they are cut. */
static inline bool weft_is_joined(const weft_direct *self, int mode)
{
    return self->modes[mode].lane_step != 0 && mode != self->rows;
}

static inline int64_t weft_extent_in_box(const weft_direct *self, const int64_t *extents, int mode)
{
    return extents ? extents[mode] : self->modes[mode].box;
}

static inline int64_t weft_direct_microtiles(const weft_direct_part *part)
{
    int64_t microtiles = 1;
    for (int level = 0; level < part->microtiles.depth; level++)
        microtiles *= part->microtiles.loops[level].count;
    return microtiles;
}

#endif

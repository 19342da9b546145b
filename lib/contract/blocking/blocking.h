/* Cutting a product into blocks, for the solvers whose leaves read tables.
 *
 * Each group of modes is cut into boxes, which have an extent of their own in every mode. A block
 * is one box from each group, and a unit is one box from each free group, with all of its sum or
 * with one branch. A solver chooses the form, what is packed and how large the boxes may be. The
 * functions here do the rest, and can stand in its weft_solver as they are. */
#ifndef WEFT_CONTRACT_BLOCKING_BLOCKING_H
#define WEFT_CONTRACT_BLOCKING_BLOCKING_H

#include "contract/blocking/tables.h"
#include "contract/solver.h"

typedef struct weft_boxes {
    int64_t extent[WEFT_MAX_ORDER]; /* of a whole box; the last along a mode may be shorter */
    int64_t volume;                 /* of a whole box */
    int64_t count;
} weft_boxes;

/* The operand of a loop that has its stride in the real C, if the blocking may be lean. */
enum { WEFT_REAL_C = WEFT_OPERANDS };

/* Enough for the tables of anything that takes only a few microseconds. */
enum { WEFT_READY_TABLE_BYTES = 12 << 10 };

/* The state of such a solver, or the first member of it. */
struct weft_blocking {
    weft_problem *problem; /* these three are the candidate's */
    const weft_product_kernels *kernels;
    const weft_machine *machine;
    const weft_block_form *form;

    /* For the solver to set. */
    int64_t budget[WEFT_GROUPS];      /* the largest volume of a box */
    int64_t least[WEFT_GROUPS];       /* the volume below which balancing does not shrink one */
    bool pack[2];                     /* an input is also packed where it cannot be read in place */
    bool padded;                      /* every fiber of M's first mode begins a new vector */
    bool may_stream;                  /* the microtiles may write C past the caches */
    bool may_prefetch[WEFT_OPERANDS]; /* the lines of the next block */
    bool prefetch_late;        /* a block takes so long that early lines would be evicted again */
    int64_t prefetch_distance; /* if not 0, the microtiles ask for A this many bytes ahead */

    weft_boxes boxes[WEFT_GROUPS];
    int64_t chunks, branches; /* of the boxes of K: see partials.h */
    bool redirected; /* the microtiles write dense copies of C, as they must if there are chunks */
    bool may_be_lean, lean;
    int final_order; /* then these are the modes of the real C, in the order of the dense one */
    weft_iter_room final;
    bool shaped; /* the boxes of the free groups, and all below, are set */
    int microtile_rows, microtile_columns;
    bool panels; /* B is packed in panels, and `microtile_columns` is for the columns left over */
    bool prefetch[WEFT_OPERANDS];
    int64_t stretch; /* terms between two rounds of prefetching */
    bool stream;     /* C is too large for the caches, and the microtiles fill whole lines of it */
    bool may_halve;  /* see symmetry.h */

    /* A single small block has its tables made here, once. */
    bool ready;
    size_t packed_a_bytes;
    weft_tables tables;
    int64_t table_memory[WEFT_READY_TABLE_BYTES / sizeof(int64_t)];
};

/* The first step of `propose`. Nothing is packed, and the free groups are in boxes of 1. The last
 * step is to set the budgets of those, after weft_cut_sum. */
weft_blocking *weft_blocking_begin(weft_candidate *candidate, const weft_block_form *form);

/* Sets the boxes of the free groups from their budgets, and the microtile and the prefetching,
 * for one thread. */
void weft_blocking_shape(weft_blocking *blocking);

/* The two halves of weft_blocking_prepare: boxes that suit the team, and then units and memory. */
void weft_blocking_divide(weft_candidate *candidate);
void weft_blocking_allot(weft_candidate *candidate);

/* The columns of the microtile that does most of the work. */
static inline int weft_microtile_width(const weft_blocking *blocking)
{
    return blocking->panels ? blocking->kernels->panel : blocking->microtile_columns;
}

void weft_blocking_count(weft_candidate *candidate, double bound, weft_work *work);
void weft_blocking_prepare(weft_candidate *candidate);
void weft_blocking_run(const weft_candidate *candidate, const weft_call *call, void *memory,
                       const weft_run *units);
void weft_blocking_step(const weft_candidate *candidate, void *memory, const weft_piece *piece);
void weft_blocking_start(const weft_candidate *candidate, const weft_call *call, void *memory);
void weft_blocking_pause(const weft_candidate *candidate, const weft_call *call, void *memory);
void weft_blocking_finish(const weft_candidate *candidate, const weft_call *call);
void weft_blocking_print(const weft_candidate *candidate, const weft_printer *printer);

/* The members of a weft_solver from `prepare` on. */
#define WEFT_RUNS_IN_BLOCKS                                                                        \
    .prepare = weft_blocking_prepare, .run = weft_blocking_run, .step = weft_blocking_step,        \
    .start = weft_blocking_start, .pause = weft_blocking_pause, .finish = weft_blocking_finish,    \
    .print = weft_blocking_print

#endif

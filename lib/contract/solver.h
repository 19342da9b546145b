/* Solvers: the algorithms for a product of two operands. The planner asks each for candidates, and
 * the shared split hands out the units of the cheapest. Neither knows a solver by name. */
#ifndef WEFT_CONTRACT_SOLVER_H
#define WEFT_CONTRACT_SOLVER_H

#include "contract/problem.h"
#include "contract/sum_order.h"
#include "iter/recursion.h"
#include "kernels/product/kernels.h"
#include "runtime/context.h"

typedef struct weft_solver weft_solver;

/* Names a candidate. */
typedef struct weft_choice {
    const weft_solver *solver;
    bool swapped; /* the caller's second input is in the role of A */
    int variant;  /* the solver's own number for it, below 32 */
} weft_choice;

static inline bool weft_choices_equal(weft_choice a, weft_choice b)
{
    return a.solver == b.solver && a.swapped == b.swapped && a.variant == b.variant;
}

/* A solver's state. And the memory of a lone worker that comes from the stack, not the allocator.
 */
enum { WEFT_STATE_BYTES = 16 << 10, WEFT_STACK_WORKSPACE_BYTES = 32 << 10 };

/* One way to compute a product. It may point into itself, so it cannot be moved. */
typedef struct weft_candidate {
    /* Set by the planner. */
    weft_choice choice;
    weft_problem problem;                /* a copy, which the solver may rearrange */
    const weft_product_kernels *kernels; /* which the solver may change */
    const weft_machine *machine;
    double nanoseconds; /* the price, on one core */
    int threads;        /* to prepare for */
    size_t limit;       /* on the workspace; a solver with a choice should stay below it */
    bool eager;         /* for tests: prepare small units, and prefetch and stream at any size */

    /* Set by `propose`. */
    weft_sum_order order;

    /* Set by `prepare`. Beforehand there is one unit, which needs no memory. */
    weft_nest units;      /* an iteration is a unit; the strides mean what the solver likes */
    weft_convoys convoys; /* of the units, if they have more than one step */
    size_t shared_bytes, worker_bytes;

    _Alignas(max_align_t) char state[WEFT_STATE_BYTES];
} weft_candidate;

static inline void *weft_state_of(const weft_candidate *candidate)
{
    return (void *)candidate->state;
}

/* Memory that the caller will use next. A solver may ask for it while it computes. */
typedef struct weft_wanted {
    const char *start;
    int64_t bytes;
} weft_wanted;

enum { WEFT_STREAMS = 2 };

/* One execution, in the candidate's roles. The pointers are at the problem's origin, and the output
 * overlaps no input. */
typedef struct weft_call {
    const weft_context *ctx;
    weft_scaling scaling;
    const char *inputs[2];
    char *output;
    char *shared;              /* `shared_bytes` for all workers */
    const weft_wanted *wanted; /* WEFT_STREAMS of them, or NULL */
} weft_call;

typedef struct weft_printer weft_printer;

/* The problem is never empty, and nothing here can fail. `memory` is a worker's `worker_bytes`. */
struct weft_solver {
    const char *name;

    /* A bit for each variant that is worth pricing, or if `forced` for each that is correct. It is
     * asked with either input as A. */
    unsigned (*offers)(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced);

    /* Sets up the state for the candidate's variant, and its `order`. That must follow from the
     * problem and the kernels alone, never from the machine. */
    void (*propose)(weft_candidate *candidate);

    /* Adds its work to `work`, which begins as zeros. It may stop once that takes more than `bound`
     * nanoseconds. */
    void (*count)(weft_candidate *candidate, double bound, weft_work *work);

    /* Cuts the work into units for the candidate's threads. `count` may or may not have run. May be
     * NULL. */
    void (*prepare)(weft_candidate *candidate);

    /* Does a run of consecutive units. Units write disjoint parts of the output. */
    void (*run)(const weft_candidate *candidate, const weft_call *call, void *memory,
                const weft_run *units);

    /* Does one step of one unit. Needed only for a candidate with several steps. */
    void (*step)(const weft_candidate *candidate, void *memory, const weft_piece *piece);

    /* These may be NULL. They run before a worker's first unit, at the end of each of its tasks,
     * and on the calling thread after all units. */
    void (*start)(const weft_candidate *candidate, const weft_call *call, void *memory);
    void (*pause)(const weft_candidate *candidate, const weft_call *call, void *memory);
    void (*finish)(const weft_candidate *candidate, const weft_call *call);

    /* Adds lines below the one with its name. contract/describe.h has helpers. May be NULL. */
    void (*print)(const weft_candidate *candidate, const weft_printer *printer);
};

/* In solvers/list.c. Ends with NULL. */
extern const weft_solver *const weft_solvers[];

#endif

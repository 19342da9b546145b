/* The inside of a context. It holds no resources, so plans and tensors copy it by value. */
#ifndef WEFT_RUNTIME_CONTEXT_H
#define WEFT_RUNTIME_CONTEXT_H

#include "machine/machine.h"
#include "runtime/job.h"

#include <stdatomic.h>
#include <weft/context.h>

enum { WEFT_MAX_THREADS = 1024 };

/* What really ran, for tests and benchmarks to assert on. */
typedef struct weft_trace {
    _Atomic uint64_t threads; /* bit (thread number % 64) of each thread that ran a share */
    _Atomic unsigned kernels; /* bit (weft_isa) of each set of contraction leaves that ran */
    _Atomic unsigned solvers; /* bit (place in weft_solvers) of each solver that ran */
} weft_trace;

struct weft_context {
    int threads;  /* 0 for the default */
    weft_isa isa; /* may be WEFT_ISA_DEFAULT: read it with weft_context_isa */
    weft_placement placement;
    size_t workspace_limit;
    weft_allocator allocator;
    bool repeats; /* each plan runs so often that even a tiny one is worth a search */

    /* Reachable from tests and benchmarks only. */
    weft_trace *trace;
    const char *solver;          /* the only one to use: a product that it cannot do fails */
    const weft_machine *machine; /* to plan for, in place of this one */
    void (*runner)(const weft_job *job); /* gets every job of several workers, in place of a team */
    bool eager; /* treat small work as large: split, block and stream it, to the same bits */
};

static inline bool weft_contexts_equal(const weft_context *a, const weft_context *b)
{
    return a->threads == b->threads && a->isa == b->isa && a->placement == b->placement &&
           a->workspace_limit == b->workspace_limit &&
           a->allocator.allocate == b->allocator.allocate &&
           a->allocator.release == b->allocator.release && a->allocator.user == b->allocator.user &&
           a->repeats == b->repeats && a->trace == b->trace && a->solver == b->solver &&
           a->machine == b->machine && a->runner == b->runner && a->eager == b->eager;
}

/* `ctx`, or the default context for NULL. */
const weft_context *weft_context_resolve(const weft_context *ctx);

#endif

/* How many threads a call uses and where they run, each with its reason. */
#ifndef WEFT_RUNTIME_TEAM_H
#define WEFT_RUNTIME_TEAM_H

#include "runtime/context.h"

typedef struct weft_team_size {
    int threads;
    const char *reason;
} weft_team_size;

/* What decides the size of the library's own team. 0 stands for a limit that does not apply. */
typedef struct weft_team_limits {
    int context, variable; /* the context's number, and WEFT_NUM_THREADS */
    int openmp;            /* the size of OpenMP's next team */
    bool openmp_variable;  /* OMP_NUM_THREADS is set */
    int mask, quota;       /* the CPUs of the affinity mask, and of the control group */
    int thread_limit;      /* OMP_THREAD_LIMIT */
} weft_team_limits;

weft_team_size weft_team_size_within(const weft_team_limits *limits);

/* For a large call made here and now. `ctx` is not NULL. Unless `fresh`, it takes the affinity mask
 * to be as this thread last saw it, which saves a system call. */
weft_team_size weft_choose_team_size(const weft_context *ctx, bool fresh);

typedef struct weft_places {
    weft_placement policy; /* never WEFT_PLACEMENT_DEFAULT */
    const char *reason;
    int16_t cpus[WEFT_MAX_THREADS]; /* one per thread, unless the policy is none */
} weft_places;

/* For a team of `threads` that the calling thread is about to open. */
void weft_choose_places(const weft_context *ctx, int threads, weft_places *places);

#endif

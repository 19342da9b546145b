/* OpenMP's queries, with the answers of a single thread in a build without it. */
#ifndef WEFT_RUNTIME_OPENMP_H
#define WEFT_RUNTIME_OPENMP_H

#include <stdbool.h>

#ifdef _OPENMP
#include <omp.h>
#define WEFT_IF_OPENMP(with, without) (with)
#else
#define WEFT_IF_OPENMP(with, without) (without)
#endif

/* Unlike omp_in_parallel(), also true in a region of one thread, where a team would be nested. */
static inline bool weft_inside_region(void)
{
    return WEFT_IF_OPENMP(omp_get_level() > 0, false);
}

/* Whether OpenMP binds its threads itself, whichever variable told it to. */
static inline bool weft_openmp_binds(void)
{
    return WEFT_IF_OPENMP(omp_get_proc_bind() != omp_proc_bind_false, false);
}

#endif

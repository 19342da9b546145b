/* The environment variables that set the defaults. */
#ifndef WEFT_RUNTIME_ENVIRONMENT_H
#define WEFT_RUNTIME_ENVIRONMENT_H

#include <weft/context.h>

enum { WEFT_VARIABLES = 3, WEFT_WARNING_SIZE = 160 };

typedef struct weft_environment {
    int threads;              /* WEFT_NUM_THREADS, or 0 */
    weft_placement placement; /* WEFT_PLACEMENT */
    weft_isa isa;             /* WEFT_ISA, or else the best one */
    bool isa_forced;
    bool openmp_threads; /* OMP_NUM_THREADS is set */
    bool openmp_places;  /* OMP_PROC_BIND or OMP_PLACES is set, if only to forbid binding */

    int warning_count; /* of settings that are ignored */
    char warnings[WEFT_VARIABLES][WEFT_WARNING_SIZE];
} weft_environment;

/* The variables as they were at the first call. An empty one counts as not set. */
const weft_environment *weft_read_environment(void);

#endif

/* What every call of LAPACK needs. Its matrices are column-major without gaps, and of the job's
 * wide type: doubles, or pairs of them. Only the _work forms are used, which allocate nothing, so
 * that all memory is the context's. */
#ifndef WEFT_DECOMP_LAPACK_H
#define WEFT_DECOMP_LAPACK_H

#include "decomp/job.h"
#include "decomp/lapack_threads.h"

/* Workspace per row or column: above most routines' minimum, with room for blocks of 32. */
enum { WEFT_LAPACK_WORK = 64 };

/* Has LAPACK take the memory that it keeps for itself, or fails if there is no room for that. */
weft_status weft_lapack_prepare(const weft_job *job);

weft_status weft_lapack_check_size(const weft_job *job, double size);
weft_status weft_lapack_check_info(const weft_job *job, const char *routine, int64_t info);

#endif

/* The non-negative factor that is best for the others, by hierarchical alternating least squares
 * (HALS): each component in turn gets its best value, or 0 if that is negative. */
#ifndef WEFT_DECOMP_NONNEGATIVE_H
#define WEFT_DECOMP_NONNEGATIVE_H

#include "decomp/job.h"

/* Improves `factor` as a solution of `factor * normal = sides`. All three are doubles with the
 * label WEFT_COLUMN last, and `normal` has no gaps and a diagonal of about 1. */
weft_status weft_improve_nonnegative(weft_job *job, const weft_labelled *normal,
                                     const weft_labelled *sides, const weft_labelled *factor);

#endif

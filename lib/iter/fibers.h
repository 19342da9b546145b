/* The loops over the fibers of an operation. */
#ifndef WEFT_ITER_FIBERS_INTERNAL_H
#define WEFT_ITER_FIBERS_INTERNAL_H

#include "iter/nest.h"

/* weft_nest_from_iters() without `mode`: each iteration is the start of a fiber along it. */
void weft_nest_of_fibers(weft_nest *nest, int count, const weft_iter *operands, int mode);

#endif

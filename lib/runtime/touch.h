/* The first touch of new memory, which decides on which NUMA node its pages lie. */
#ifndef WEFT_RUNTIME_TOUCH_H
#define WEFT_RUNTIME_TOUCH_H

#include "runtime/context.h"

/* Clears the memory. A large block is cleared by the team, each thread starting on the share that
 * it will start on in later operations. `ctx` may be NULL. */
void weft_zero_fill(const weft_context *ctx, void *memory, size_t bytes);

#endif

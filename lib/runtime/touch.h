/* The first touch of new memory, which decides on which NUMA node its pages lie. A large block is
 * touched by the team, each thread taking the share that it will start on in later operations. */
#ifndef WEFT_RUNTIME_TOUCH_H
#define WEFT_RUNTIME_TOUCH_H

#include "runtime/context.h"

/* Clears the memory. `ctx` may be NULL. */
void weft_zero_fill(const weft_context *ctx, void *memory, size_t bytes);

/* For memory that one thread is about to fill. It overwrites a byte in each page. */
void weft_touch_pages(const weft_context *ctx, void *memory, size_t bytes);

#endif

/* A large copy that transposes, straight from the input to the output. */
#ifndef WEFT_ELEMENTWISE_BANDED_H
#define WEFT_ELEMENTWISE_BANDED_H

#include "elementwise/walker.h"
#include "machine/machine.h"

/* Tiles a job that streams its output for copying in bands, and returns whether that suits it. */
bool weft_tile_in_bands(const weft_machine *machine, weft_tiling_request request, int workers,
                        weft_traversal_job *work);

/* The task of such a job, whose units are its tiles. */
void weft_walk_bands(void *job, int worker, int64_t first, int64_t end);

#endif

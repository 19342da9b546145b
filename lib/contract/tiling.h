/* The choice of the register tile. */
#ifndef WEFT_CONTRACT_TILING_H
#define WEFT_CONTRACT_TILING_H

#include "contract/schedule.h"

/* The rows of the leaf in a box of M with these short modes. */
int64_t weft_count_rows(const weft_schedule *schedule, uint64_t short_modes);

/* Sets the schedule's tile and `stream`, once its boxes are chosen. */
void weft_choose_tile(weft_schedule *schedule, bool large_output);

#endif

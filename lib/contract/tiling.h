/* The choice of the register tile. */
#ifndef WEFT_CONTRACT_TILING_H
#define WEFT_CONTRACT_TILING_H

#include "contract/schedule.h"

/* The rows of the leaf in a box of M with these short modes. */
int64_t weft_count_rows(const weft_schedule *schedule, uint64_t short_modes);

/* How that many rows are covered by the schedule's tile. */
weft_heights weft_cut_rows(const weft_schedule *schedule, int64_t rows);

/* Sets the schedule's tile, `panels` and `stream`, once its boxes are chosen. */
void weft_choose_tile(weft_schedule *schedule, bool large_output);

#endif

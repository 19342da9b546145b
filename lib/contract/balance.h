/* The units of work of a schedule, and their even division among threads. */
#ifndef WEFT_CONTRACT_BALANCE_H
#define WEFT_CONTRACT_BALANCE_H

#include "contract/schedule.h"

/* The nest whose iterations are the independent units of work. Its offset in "operand" g is the
 * number of a box of group g, and for K that of a chunk. */
void weft_schedule_units(const weft_schedule *schedule, weft_nest *units);

/* The largest share of the work over the mean share, when `threads` threads each do their own. */
double weft_schedule_imbalance(const weft_schedule *schedule, int threads);

/* Shrinks the boxes as far as even shares for the schedule's threads repay the smaller blocks. */
void weft_balance(weft_schedule *schedule);

#endif

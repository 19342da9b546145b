/* The units of work of a blocking, and their even division among threads. */
#ifndef WEFT_CONTRACT_BLOCKING_BALANCE_H
#define WEFT_CONTRACT_BLOCKING_BALANCE_H

#include "contract/blocking/blocking.h"

/* The nest whose iterations are the independent units of work. Its offset in "operand" g is the
 * number of a box of group g, and for K that of a chunk. */
void weft_blocking_units(const weft_blocking *blocking, weft_nest *units);

/* The largest share of the work over the mean share, when `threads` threads each do their own. */
double weft_blocking_imbalance(const weft_blocking *blocking, int threads);

/* Shrinks the boxes as far as even shares for `threads` threads repay the smaller blocks. */
void weft_balance(weft_blocking *blocking, int threads);

#endif

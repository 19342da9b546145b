/* The units of work of a blocking, and their division among threads. */
#ifndef WEFT_CONTRACT_BLOCKING_BALANCE_H
#define WEFT_CONTRACT_BLOCKING_BALANCE_H

#include "contract/blocking/blocking.h"

/* The nest whose iterations are the independent units of work. Its offset in "operand" g is the
 * number of a box of group g, and for K that of a branch. */
void weft_blocking_units(const weft_blocking *blocking, weft_nest *units);

/* Shrinks the boxes, and cuts the sum into more branches, as far as even shares for `threads`
 * threads repay that. The product takes `nanoseconds` on one core. */
void weft_balance(weft_blocking *blocking, int threads, double nanoseconds);

#endif

/* How vectors are laid along the rows, for the forms that have them there. */
#ifndef WEFT_CONTRACT_BLOCKING_ROWS_H
#define WEFT_CONTRACT_BLOCKING_ROWS_H

#include "contract/blocking/blocking.h"

/* The lowest bit of a variant. The lanes follow C's fastest mode, or with this A's: then A needs no
 * transposition, but C is written element by element. */
enum { WEFT_ALONG_A = 1 };

/* The variants to offer, given those without that bit. */
static inline unsigned weft_with_row_orders(const weft_problem *problem, unsigned variants)
{
    return weft_unit_mode(&problem->groups[WEFT_M], WEFT_A) > 0 ? variants | variants << 1
                                                                : variants;
}

/* Puts the mode that the lanes follow first in M, and decides on padding. */
void weft_order_rows(weft_blocking *blocking, int variant);

/* The elements from the start of the rows that are contiguous in C. */
int64_t weft_output_fiber(const weft_nest *rows);

/* The vectors that all of M takes. */
double weft_count_vectors(const weft_blocking *blocking);

/* The share of them that have lanes from two fibers of this length. */
double weft_straddling(const weft_blocking *blocking, int64_t fiber);

/* The same for unpadded vectors along any group. */
double weft_broken_share(const weft_nest *group, int lanes);

/* Counts packing so many vectors of an input, whose lanes follow `mode`. That may be NULL. A share
 * of them is `broken`: they straddle two fibers. */
void weft_count_packed_vectors(const weft_blocking *blocking, int input, const weft_loop *mode,
                               double vectors, double broken, weft_work *work);

/* The same for vectors along the rows, unless those can be read in place. */
void weft_count_packed_rows(const weft_blocking *blocking, int input, double times,
                            weft_work *work);

#endif

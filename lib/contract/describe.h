/* The lines of a printed plan that solvers have in common. */
#ifndef WEFT_CONTRACT_DESCRIBE_H
#define WEFT_CONTRACT_DESCRIBE_H

#include "contract/solver.h"

struct weft_printer {
    FILE *stream;
    const weft_iter *output; /* as the caller gave it */
};

/* A group's modes and, unless `box` is NULL, the extents of the boxes that it is cut into. */
void weft_print_group(const weft_candidate *candidate, const weft_printer *printer, int group,
                      const int64_t *box);

/* The split. `outermost` is the mode of `group` that it cuts first, and unused for K. */
void weft_print_split(const weft_candidate *candidate, const weft_printer *printer, int group,
                      const weft_loop *outermost);

/* The leaf, whose microtile has so many elements. */
void weft_print_kernel(const weft_candidate *candidate, const weft_printer *printer, int rows,
                       int columns, const char *along);

#endif

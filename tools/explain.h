/* What --explain needs. */
#ifndef TOOLS_EXPLAIN_H
#define TOOLS_EXPLAIN_H

#include "fail.h"

/* A new product of `a` as the library would lay it out, without its memory. Sets `strides`. */
weft_iter describe_result(const weft_tensor *a, int order, const int64_t *extents,
                          int64_t *strides);

/* Prints the plan and frees it. */
void explain_plan(weft_plan *plan);

#endif

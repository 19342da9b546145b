/* The choice of an element type, under which nothing wraps or is cut off in silence. */
#ifndef TOOLS_DTYPES_H
#define TOOLS_DTYPES_H

#include "command.h"

/* Bool counts as an integer. */
bool is_integer(weft_dtype dtype);
bool is_complex(weft_dtype dtype);

/* Replaces a tensor without gaps by one of another type, and fails if that changes a value by more
 * than the rounding of a floating type. `source` is its name in the message. */
void convert_tensor(const call *given, const char *source, weft_dtype dtype, weft_tensor **tensor);

/* Gives the factors of a product the one type in which it is computed. Each element of the result
 * is a sum of `terms` products. */
void unify_types(const call *given, int count, weft_tensor **factors, long double terms);

#endif

/* Conversion of contiguous elements between numeric types. */
#ifndef WEFT_ELEMENTWISE_CONVERT_H
#define WEFT_ELEMENTWISE_CONVERT_H

#include <weft/context.h>

/* The elements that a buffer on the stack takes at a time. */
enum { WEFT_BATCH = 256 };

/* A complex type converts to complex types only. */
void weft_convert(weft_isa isa, weft_dtype from_dtype, const void *from, int64_t count,
                  weft_dtype to_dtype, void *to);

#endif

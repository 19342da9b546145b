/** @file
 * Checked access to single elements. For loops, use weft_tensor_data() or stride iterators.
 *
 * A multi-index has one entry per mode, and counts from the tensor's index offsets. Pass an array
 * with its length, or WEFT_INDEX(). A wrong length, or an index out of range, is
 * WEFT_ERROR_ARGUMENT.
 */
#ifndef WEFT_ACCESS_H
#define WEFT_ACCESS_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** Reads a number without loss: into `as.f64` for real elements, `as.c128` for complex, `as.u64`
 * for unsigned and `as.i64` for the others. */
WEFT_API weft_status weft_get(const weft_tensor *tensor, int count, const int64_t *index,
                              weft_scalar *value);

/** Writes a number, converted by the rules of weft_scalar. */
WEFT_API weft_status weft_set(weft_tensor *tensor, int count, const int64_t *index,
                              weft_scalar value);

/** The address of an element of any type, or NULL with a message in weft_last_error(). */
WEFT_API void *weft_at(const weft_tensor *tensor, int count, const int64_t *index);

/** weft_at() by memory position, from 0 to the size less 1. A view counts its own elements in the
 * order of its layout. */
WEFT_API void *weft_at_position(const weft_tensor *tensor, int64_t position);

WEFT_END_DECLS

#endif

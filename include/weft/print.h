/** @file
 * Printing tensors for people, and writing them as MATLAB statements.
 *
 * Numbers have a decimal point under every locale. These functions flush the stream, and fail with
 * WEFT_ERROR_IO if it does; after any other failure they have written nothing.
 */
#ifndef WEFT_PRINT_H
#define WEFT_PRINT_H

#include <stdio.h>
#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** Prints the type and extents, then the elements to 6 digits: as matrices with mode 0 down and
 * mode 1 across, or as one row for order 1. Of more than 256 elements, only the first and last few
 * rows, columns and matrices are shown. Opaque elements are in hexadecimal. The form may change. */
WEFT_API weft_status weft_iter_print(weft_iter a, FILE *stream);

/** weft_iter_print() with the tensor's index offsets. */
WEFT_API weft_status weft_print(const weft_tensor *a, FILE *stream);

/** Writes the statement `name = ...;`, which gives MATLAB and Octave the same type, extents and
 * values. Mode 0 is dimension 1, so order 1 is a column. Write commands of your own to the same
 * stream before and after it.
 *
 * Refuses opaque elements, and a name that is no identifier, is a keyword of either language, or
 * would hide a function that such statements call. */
WEFT_API weft_status weft_iter_write_matlab(weft_iter a, const char *name, FILE *stream);

/** weft_iter_write_matlab() for a tensor. MATLAB's indices start at 1, whatever the offsets. */
WEFT_API weft_status weft_write_matlab(const weft_tensor *a, const char *name, FILE *stream);

WEFT_END_DECLS

#endif

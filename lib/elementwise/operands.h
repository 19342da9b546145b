/* The checks that the first-level operations share. Operands are called A, B and the output. */
#ifndef WEFT_ELEMENTWISE_OPERANDS_H
#define WEFT_ELEMENTWISE_OPERANDS_H

#include "base/dtype.h"
#include "base/error.h"
#include "base/scalar.h"
#include "iter/agreement.h"
#include "iter/check.h"

/* Sets of kinds of element, with a bit for each weft_kind. */
enum {
    WEFT_ARITHMETIC = 1 << WEFT_KIND_SIGNED | 1 << WEFT_KIND_UNSIGNED | 1 << WEFT_KIND_REAL |
                      1 << WEFT_KIND_COMPLEX,
    WEFT_NUMERIC = WEFT_ARITHMETIC | 1 << WEFT_KIND_BOOL,
    WEFT_ORDERED = WEFT_NUMERIC & ~(1 << WEFT_KIND_COMPLEX)
};

/* Checks A, and B and the output unless NULL, and that they have equal extents. */
weft_status weft_check_operands(const char *operation, const weft_iter *a, const weft_iter *b,
                                const weft_iter *output);

/* Refuses a checked operand whose elements are of none of the kinds. */
weft_status weft_check_kind(const char *operation, const char *name, const weft_iter *iter,
                            int kinds);

/* Refuses a checked operand, called `name`, whose elements are not those of A. */
weft_status weft_check_same_type(const char *operation, const weft_iter *a, const char *name,
                                 const weft_iter *other);

/* Refuses an output of another type than `dtype`. */
weft_status weft_check_result_type(const char *operation, const weft_iter *output,
                                   weft_dtype dtype);

/* The type of a part of a complex type; any other type itself. */
static inline weft_dtype weft_real_dtype(weft_dtype dtype)
{
    return dtype == WEFT_C64 ? WEFT_F32 : dtype == WEFT_C128 ? WEFT_F64 : dtype;
}

/* A floating type itself, and float64 for integers and bool. */
static inline weft_dtype weft_floating_dtype(weft_dtype dtype)
{
    return weft_dtype_kind(dtype) < WEFT_KIND_REAL ? WEFT_F64 : dtype;
}

/* An input with the shape and type of `like`, and `element` at every index. */
weft_iter weft_repeated(const weft_iter *like, const weft_element *element);

#endif

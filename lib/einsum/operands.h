/* The operands of a contraction of any number of inputs, in checks and messages. */
#ifndef WEFT_EINSUM_OPERANDS_H
#define WEFT_EINSUM_OPERANDS_H

#include "base/error.h"

/* Planning takes time in the square of the number of inputs. */
enum { WEFT_MAX_INPUTS = 4096 };

typedef struct weft_name {
    char text[24];
} weft_name;

/* Operand `count` is the output. Up to two inputs give A, B and C; more are numbered. */
weft_name weft_name_of(int count, int operand);

static inline weft_status weft_check_inputs(const char *operation, int count, const void *inputs)
{
    if (count < 1 || count > WEFT_MAX_INPUTS)
        return WEFT_FAIL(count < 1 ? WEFT_ERROR_ARGUMENT : WEFT_ERROR_LIMIT,
                         "%s: %d inputs given, but 1 to %d are possible", operation, count,
                         WEFT_MAX_INPUTS);
    return weft_require(operation, "inputs", inputs);
}

#endif

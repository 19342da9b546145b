/* Contractions for tests, and a naive oracle that shares no code with the library. */
#ifndef TESTS_SUPPORT_CONTRACTION_H
#define TESTS_SUPPORT_CONTRACTION_H

#include "support/operand.h"

#include <weft/plan.h>

enum { LETTERS = 26 };

typedef struct contraction {
    int count; /* of inputs; the output comes after them */
    operand *operands[3];
    weft_operand labelled[3];
    int labels[3][WEFT_MAX_ORDER];
    int64_t extents[LETTERS];
    weft_scalar alpha, beta;
    char *initial; /* the output's storage before the product */
    char description[512];
} contraction;

/* `spec` is like "ab,bc->ac", in lower case, and `extents` is by letter. The operands are random,
 * alpha is 1 and beta 0. */
contraction *contraction_create(const char *spec, const int64_t *extents, weft_dtype dtype,
                                arrangement kind);

void contraction_free(contraction *made);

/* Resets the output, then plans and executes. */
weft_status contraction_run(contraction *made, const weft_context *ctx);

/* Whether the output is right, to within rounding, and the gaps in its storage are untouched. */
bool contraction_is_right(const contraction *made);

#endif

/* Networks for tests, and an oracle that visits every combination of indices. The elements are
 * small whole numbers, so that every order of contraction gives exactly the same. */
#ifndef TESTS_SUPPORT_NETWORK_H
#define TESTS_SUPPORT_NETWORK_H

#include "support/operand.h"

#include <weft/plan.h>

enum { NETWORK_INPUTS = 20, NETWORK_LABELS = 26 };

typedef struct network {
    int count; /* of inputs; the output comes after them */
    operand *operands[NETWORK_INPUTS + 1];
    weft_operand labelled[NETWORK_INPUTS + 1];
    int labels[NETWORK_INPUTS + 1][WEFT_MAX_ORDER];
    const void *data[NETWORK_INPUTS];
    int64_t extents[NETWORK_LABELS];
    char spec[256];
} network;

/* `spec` is like "ab,bC,c->a", where a capital is a mode of extent 1 under the same label as the
 * small letter. `extents` is by letter. */
network *network_create(const char *spec, const int64_t *extents, weft_dtype dtype);

/* Has diagonals, broadcasts, conjugates, and labels that one operand alone has. */
network *network_random(int count, int labels, int64_t largest_extent, weft_dtype dtype);

void network_free(network *made);

weft_status network_plan(const network *made, const weft_context *ctx, weft_plan **plan);

/* What the output's storage must hold after the plan has run on the present data. Free it. */
char *network_expect(const network *made, int alpha, int beta);

/* Compares the output's storage by value, so that the sign of a zero is of no account. */
bool network_holds(const network *made, const char *expected);

/* What the plan prints. Free it. */
char *plan_text(const weft_plan *plan);

#endif

/* The entry to the contraction engine for the library's own products. */
#ifndef WEFT_CONTRACT_CONTRACT_H
#define WEFT_CONTRACT_CONTRACT_H

#include <weft/plan.h>

/* Checks, plans and executes `output = alpha * product + beta * output` for one or two inputs,
 * which messages call A and B; the output is C. Small products allocate nothing. */
weft_status weft_contract(const char *operation, const weft_context *ctx, weft_scalar alpha,
                          int count, const weft_operand *inputs, weft_scalar beta,
                          weft_operand output);

#endif

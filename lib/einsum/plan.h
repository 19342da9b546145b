/* Contractions of any number of inputs, planned or run at once. The count has been checked. */
#ifndef WEFT_EINSUM_PLAN_H
#define WEFT_EINSUM_PLAN_H

#include <weft/plan.h>

/* weft_plan_create() under the name of another operation, which outlives the plan. */
weft_status weft_plan_make(const char *operation, const weft_context *ctx, int count,
                           const weft_operand *inputs, weft_operand output, weft_plan **plan);

/* Overwrites the output as a plan would. Small products of one or two inputs allocate nothing. */
weft_status weft_plan_run_once(const char *operation, const weft_context *ctx, int count,
                               const weft_operand *inputs, weft_operand output);

#endif

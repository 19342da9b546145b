/* A TAPP product as Weft's plans. */
#ifndef WEFT_TAPP_PLAN_H
#define WEFT_TAPP_PLAN_H

#include "tapp/object.h"

#include <weft/plan.h>

enum { WEFT_TAPP_A, WEFT_TAPP_B, WEFT_TAPP_C, WEFT_TAPP_D, WEFT_TAPP_OPERANDS };

typedef struct weft_tapp_plan {
    weft_tapp_object object;

    /* A diagonal is one mode, and extents of 1 are gone. op_D is folded into the other three. */
    weft_operand operands[WEFT_TAPP_OPERANDS];
    struct {
        int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
        int labels[WEFT_MAX_ORDER];
    } modes[WEFT_TAPP_OPERANDS];
    bool conjugates_scalars;
    bool c_is_like_d; /* in type and strides */

    weft_dtype dtype; /* of the arithmetic */
    bool converts;    /* some operand has another type, so the plans below only served as checks */
    weft_plan *product; /* D = alpha * A * B + beta * D */
    weft_plan *start;   /* D = alpha * C */
} weft_tapp_plan;

/* Sets `converts` and the two plans from the rest. After a failure, one may have been made. */
weft_status weft_tapp_make_plans(const weft_context *ctx, weft_tapp_plan *plan);

#endif

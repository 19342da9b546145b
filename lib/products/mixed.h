/* Products of two operands, of which one may be real and the other complex. */
#ifndef WEFT_PRODUCTS_MIXED_H
#define WEFT_PRODUCTS_MIXED_H

#include <weft/plan.h>

/* The type of a product, if the two types agree or differ only in that one is complex. */
static inline weft_dtype weft_product_dtype(weft_dtype a, weft_dtype b)
{
    return b == WEFT_C64 || b == WEFT_C128 ? b : a;
}

/* The operands of a real product that does the work of a mixed one. It points into itself. */
typedef struct weft_real_product {
    weft_operand operands[3];
    struct {
        int64_t extents[WEFT_MAX_ORDER + 1], strides[WEFT_MAX_ORDER + 1];
        int labels[WEFT_MAX_ORDER + 1];
    } modes[2];
} weft_real_product;

/* For checked operands, whose labels are not negative, and which are not conjugated. */
void weft_make_real_product(const weft_operand *inputs, const weft_operand *output,
                            weft_real_product *real);

/* weft_contract() for two such inputs of any types that weft_product_dtype() takes. */
weft_status weft_contract_pair(const char *operation, const weft_context *ctx, weft_scalar alpha,
                               const weft_operand *inputs, weft_scalar beta, weft_operand output);

#endif

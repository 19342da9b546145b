/* What the named products ask of their operands. `name` is the operand's name in messages. */
#ifndef WEFT_PRODUCTS_OPERANDS_H
#define WEFT_PRODUCTS_OPERANDS_H

#include <weft/iter.h>

/* A product's result: its extents, its labels for weft_contract, and its type. */
typedef struct weft_product_shape {
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    int labels[WEFT_MAX_ORDER];
    weft_dtype dtype;
} weft_product_shape;

static inline void weft_product_shape_add(weft_product_shape *shape, int64_t extent, int label)
{
    shape->extents[shape->order] = extent;
    shape->labels[shape->order++] = label;
}

/* The name of an entry of a list, such as "vectors[2]". */
typedef struct weft_entry_name {
    char text[32];
} weft_entry_name;

/* `number` is 0 to 99. */
weft_entry_name weft_name_entry(const char *list, int number);

/* Checks an input that must have the type of A, or its real or complex counterpart. */
weft_status weft_check_factor(const char *operation, const char *name, const weft_iter *factor,
                              const weft_iter *a);

/* Refuses a pair of modes whose extents differ. */
weft_status weft_check_pair(const char *operation, const weft_iter *a, int mode_a, const char *name,
                            const weft_iter *b, int mode_b);

/* Refuses a checked operand with more than one extent other than 1. `along` gets that mode, or 0.
 */
weft_status weft_check_vector(const char *operation, const char *name, const weft_iter *vector,
                              int *along);

/* Checks a vector for `mode` of A, and drops its other modes. */
weft_status weft_accept_vector(const char *operation, const char *name, weft_iter *vector,
                               const weft_iter *a, int mode);

/* Checks the output C against the type and the shape of the product. */
weft_status weft_check_product(const char *operation, const weft_iter *c,
                               const weft_product_shape *shape);

#endif

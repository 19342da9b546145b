#include "products/operands.h"

#include "base/error.h"
#include "elementwise/operands.h"
#include "iter/check.h"

#include <string.h>

/* Without snprintf, which would cost as much as a small product. */
weft_entry_name weft_name_entry(const char *list, int number)
{
    weft_entry_name name = {{0}};
    size_t length = strnlen(list, sizeof name.text - sizeof "[99]");
    memcpy(name.text, list, length);
    name.text[length++] = '[';
    if (number >= 10)
        name.text[length++] = (char)('0' + number / 10);
    name.text[length++] = (char)('0' + number % 10);
    name.text[length] = ']';
    return name;
}

weft_status weft_check_factor(const char *operation, const char *name, const weft_iter *factor,
                              const weft_iter *a)
{
    WEFT_TRY(weft_check_input(operation, name, factor));
    if (a->dtype == WEFT_OPAQUE || factor->dtype == WEFT_OPAQUE)
        return weft_refuse_opaque(operation, a->dtype == WEFT_OPAQUE ? "A" : name);
    if (weft_real_dtype(factor->dtype) == weft_real_dtype(a->dtype))
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: A is %s, but %s is %s; only copy converts", operation,
                     weft_dtype_name(a->dtype), name, weft_dtype_name(factor->dtype));
}

weft_status weft_check_pair(const char *operation, const weft_iter *a, int mode_a, const char *name,
                            const weft_iter *b, int mode_b)
{
    if (a->extents[mode_a] == b->extents[mode_b])
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_SHAPE,
                     "%s: mode %d of A has extent %" PRId64
                     ", but mode %d of %s has extent %" PRId64,
                     operation, mode_a, a->extents[mode_a], mode_b, name, b->extents[mode_b]);
}

weft_status weft_check_vector(const char *operation, const char *name, const weft_iter *vector,
                              int *along)
{
    *along = 0;
    for (int other = 1; other < vector->order; other++) {
        if (vector->extents[other] == 1)
            continue;
        if (vector->extents[*along] != 1)
            return WEFT_FAIL(WEFT_ERROR_SHAPE,
                             "%s: %s is no vector: mode %d has extent %" PRId64
                             " and mode %d has extent %" PRId64,
                             operation, name, *along, vector->extents[*along], other,
                             vector->extents[other]);
        *along = other;
    }
    return WEFT_OK;
}

weft_status weft_accept_vector(const char *operation, const char *name, weft_iter *vector,
                               const weft_iter *a, int mode)
{
    static const int64_t one = 1;
    WEFT_TRY(weft_check_factor(operation, name, vector, a));
    if (vector->order == 0)
        *vector = (weft_iter){vector->data, vector->dtype, 1, &one, &one, vector->element_size};
    int along;
    WEFT_TRY(weft_check_vector(operation, name, vector, &along));
    WEFT_TRY(weft_check_pair(operation, a, mode, name, vector, along));
    vector->order = 1;
    vector->extents += along;
    vector->strides += along;
    return WEFT_OK;
}

weft_status weft_check_product(const char *operation, const weft_iter *c,
                               const weft_product_shape *shape)
{
    WEFT_TRY(weft_check_input(operation, "C", c));
    if (c->dtype == WEFT_OPAQUE || shape->dtype == WEFT_OPAQUE)
        return weft_refuse_opaque(operation, shape->dtype == WEFT_OPAQUE ? "A" : "C");
    if (c->dtype != shape->dtype)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: the product is %s, but C is %s; only copy converts",
                         operation, weft_dtype_name(shape->dtype), weft_dtype_name(c->dtype));
    if (c->order != shape->order)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: C has order %d, but the product has order %d",
                         operation, c->order, shape->order);
    for (int mode = 0; mode < c->order; mode++)
        if (c->extents[mode] != shape->extents[mode])
            return WEFT_FAIL(WEFT_ERROR_SHAPE,
                             "%s: mode %d of C has extent %" PRId64
                             ", but that of the product has extent %" PRId64,
                             operation, mode, c->extents[mode], shape->extents[mode]);
    return WEFT_OK;
}

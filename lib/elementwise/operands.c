#include "elementwise/operands.h"

weft_status weft_check_operands(const char *operation, const weft_iter *a, const weft_iter *b,
                                const weft_iter *output)
{
    WEFT_TRY(weft_check_input(operation, "A", a));
    if (b) {
        WEFT_TRY(weft_check_input(operation, "B", b));
        WEFT_TRY(weft_check_extents(operation, "A", a, "B", b));
    }
    if (output) {
        WEFT_TRY(weft_check_output(operation, "the output", output));
        WEFT_TRY(weft_check_extents(operation, "A", a, "the output", output));
    }
    return WEFT_OK;
}

weft_status weft_check_kind(const char *operation, const char *name, const weft_iter *iter,
                            int kinds)
{
    if (kinds & 1 << weft_dtype_kind(iter->dtype))
        return WEFT_OK;
    const char *lack = kinds == WEFT_ORDERED ? "have no order" : "have no arithmetic";
    return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s has %s elements, which %s", operation, name,
                     weft_dtype_name(iter->dtype), lack);
}

weft_status weft_check_same_type(const char *operation, const weft_iter *a, const char *name,
                                 const weft_iter *other)
{
    if (a->dtype != other->dtype)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: A is %s, but %s is %s", operation,
                         weft_dtype_name(a->dtype), name, weft_dtype_name(other->dtype));
    if (a->dtype == WEFT_OPAQUE && a->element_size != other->element_size)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: A has elements of %zu bytes, but %s of %zu",
                         operation, a->element_size, name, other->element_size);
    return WEFT_OK;
}

weft_status weft_check_result_type(const char *operation, const weft_iter *output, weft_dtype dtype)
{
    if (output->dtype == dtype)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: the result is %s, but the output is %s", operation,
                     weft_dtype_name(dtype), weft_dtype_name(output->dtype));
}

weft_iter weft_repeated(const weft_iter *like, const weft_element *element)
{
    static const int64_t zeros[WEFT_MAX_ORDER];
    return (weft_iter){(void *)element, like->dtype, like->order, like->extents, zeros, 0};
}

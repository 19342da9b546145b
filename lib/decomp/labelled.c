#include "decomp/labelled.h"

#include "base/error.h"

weft_status weft_gather_modes(const char *operation, const char *name, int count, const int *modes,
                              int order, weft_mode_set *set)
{
    if (count < 0 || count > order)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %d modes are listed, but 0 to %d are possible",
                         operation, count, order);
    if (count > 0)
        WEFT_TRY(weft_require(operation, name, modes));
    *set = 0;
    for (int i = 0; i < count; i++) {
        if (modes[i] < 0 || modes[i] >= order)
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: mode %d is listed, but must be from 0 to %d",
                             operation, modes[i], order - 1);
        if (weft_has(*set, modes[i]))
            return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: mode %d is listed twice", operation,
                             modes[i]);
        *set |= weft_only(modes[i]);
    }
    return WEFT_OK;
}

weft_labelled weft_labelled_of(weft_iter iter)
{
    weft_labelled x = {.data = iter.data, .dtype = iter.dtype};
    for (int mode = 0; mode < iter.order; mode++)
        weft_labelled_add(&x, mode, iter.extents[mode], iter.strides[mode]);
    return x;
}

weft_labelled weft_labelled_vector(void *data, weft_dtype dtype, int64_t count)
{
    return (weft_labelled){data, dtype, 1, {WEFT_COLUMN}, {count}, {1}, false};
}

double weft_labelled_size(const weft_labelled *x)
{
    double size = 1;
    for (int position = 0; position < x->order; position++)
        size *= (double)x->extents[position];
    return size;
}

void weft_labelled_cut(weft_labelled *x, int position, int64_t first, int64_t count)
{
    x->data = (char *)x->data + first * x->strides[position] * (int64_t)weft_dtype_size(x->dtype);
    x->extents[position] = count;
}

/* Unsigned, since the stride of a mode of extent 1 may be anything. */
static uint64_t distance(const weft_labelled *x, int position)
{
    uint64_t stride = (uint64_t)x->strides[position];
    return x->strides[position] < 0 ? -stride : stride;
}

void weft_labelled_layout(const weft_labelled *x, int *positions)
{
    for (int position = 0; position < x->order; position++) {
        int at = position;
        for (; at > 0 && distance(x, positions[at - 1]) > distance(x, position); at--)
            positions[at] = positions[at - 1];
        positions[at] = position;
    }
}

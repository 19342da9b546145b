#include "explain.h"

#include "progress.h"

/* It is last-order if `a` is, and files give no layout but that and first-order. */
weft_iter describe_result(const weft_tensor *a, int order, const int64_t *extents, int64_t *strides)
{
    bool last_order = weft_tensor_order(a) > 1 && weft_tensor_layout(a)[0] != 0;
    int64_t stride = 1;
    for (int level = 0; level < order; level++) {
        int mode = last_order ? order - 1 - level : level;
        strides[mode] = stride;
        if (__builtin_mul_overflow(stride, extents[mode] ? extents[mode] : 1, &stride))
            fail("the result would have over 2^63 elements");
    }
    return (weft_iter){NULL, weft_tensor_dtype(a), order, extents, strides, 0};
}

void explain_plan(weft_plan *plan)
{
    progress_stop();
    check(weft_plan_print(plan, stdout));
    weft_plan_free(plan);
}

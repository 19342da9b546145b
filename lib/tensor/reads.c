/* The first-level operations that only read tensors. */
#include "base/error.h"
#include "tensor/result.h"

#include <weft/algorithms.h>

/* Moves the index that a search found into the offsets of `a`. Returns `status`, its outcome.
 * `found` is NULL for a search that always finds. */
static weft_status add_offsets(const weft_tensor *a, const bool *found, int64_t *index,
                               weft_status status)
{
    if (status == WEFT_OK && index && (!found || *found))
        for (int mode = 0; mode < a->format.order; mode++)
            index[mode] += a->format.offsets[mode];
    return status;
}

weft_status weft_count(const weft_context *ctx, const weft_tensor *a, weft_scalar value,
                       int64_t *count)
{
    WEFT_TRY(weft_require("count", "A", a));
    return weft_iter_count(ctx, weft_tensor_iter(a), value, count);
}

weft_status weft_count_if(const weft_context *ctx, const weft_tensor *a, weft_predicate *test,
                          void *user, weft_execution execution, int64_t *count)
{
    WEFT_TRY(weft_require("count_if", "A", a));
    return weft_iter_count_if(ctx, weft_tensor_iter(a), test, user, execution, count);
}

weft_status weft_equal(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                       bool *answer)
{
    WEFT_TRY(weft_require_both("equal", a, b));
    return weft_iter_equal(ctx, weft_tensor_iter(a), weft_tensor_iter(b), answer);
}

weft_status weft_allclose(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                          double relative, double absolute, bool *answer)
{
    WEFT_TRY(weft_require_both("allclose", a, b));
    return weft_iter_allclose(ctx, weft_tensor_iter(a), weft_tensor_iter(b), relative, absolute,
                              answer);
}

weft_status weft_all_of(const weft_context *ctx, const weft_tensor *a, weft_predicate *test,
                        void *user, weft_execution execution, bool *answer)
{
    WEFT_TRY(weft_require("all_of", "A", a));
    return weft_iter_all_of(ctx, weft_tensor_iter(a), test, user, execution, answer);
}

weft_status weft_any_of(const weft_context *ctx, const weft_tensor *a, weft_predicate *test,
                        void *user, weft_execution execution, bool *answer)
{
    WEFT_TRY(weft_require("any_of", "A", a));
    return weft_iter_any_of(ctx, weft_tensor_iter(a), test, user, execution, answer);
}

weft_status weft_none_of(const weft_context *ctx, const weft_tensor *a, weft_predicate *test,
                         void *user, weft_execution execution, bool *answer)
{
    WEFT_TRY(weft_require("none_of", "A", a));
    return weft_iter_none_of(ctx, weft_tensor_iter(a), test, user, execution, answer);
}

weft_status weft_find(const weft_context *ctx, const weft_tensor *a, weft_scalar value, bool *found,
                      int64_t *index)
{
    WEFT_TRY(weft_require("find", "A", a));
    return add_offsets(a, found, index,
                       weft_iter_find(ctx, weft_tensor_iter(a), value, found, index));
}

weft_status weft_find_if(const weft_context *ctx, const weft_tensor *a, weft_predicate *test,
                         void *user, weft_execution execution, bool *found, int64_t *index)
{
    WEFT_TRY(weft_require("find_if", "A", a));
    return add_offsets(
        a, found, index,
        weft_iter_find_if(ctx, weft_tensor_iter(a), test, user, execution, found, index));
}

weft_status weft_mismatch(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                          bool *found, int64_t *index)
{
    WEFT_TRY(weft_require_both("mismatch", a, b));
    return add_offsets(
        a, found, index,
        weft_iter_mismatch(ctx, weft_tensor_iter(a), weft_tensor_iter(b), found, index));
}

weft_status weft_min_element(const weft_context *ctx, const weft_tensor *a, int64_t *index)
{
    WEFT_TRY(weft_require("min_element", "A", a));
    return add_offsets(a, NULL, index, weft_iter_min_element(ctx, weft_tensor_iter(a), index));
}

weft_status weft_max_element(const weft_context *ctx, const weft_tensor *a, int64_t *index)
{
    WEFT_TRY(weft_require("max_element", "A", a));
    return add_offsets(a, NULL, index, weft_iter_max_element(ctx, weft_tensor_iter(a), index));
}

weft_status weft_min_element_by(const weft_context *ctx, const weft_tensor *a,
                                weft_comparison *less, void *user, weft_execution execution,
                                int64_t *index)
{
    WEFT_TRY(weft_require("min_element_by", "A", a));
    return add_offsets(
        a, NULL, index,
        weft_iter_min_element_by(ctx, weft_tensor_iter(a), less, user, execution, index));
}

weft_status weft_max_element_by(const weft_context *ctx, const weft_tensor *a,
                                weft_comparison *less, void *user, weft_execution execution,
                                int64_t *index)
{
    WEFT_TRY(weft_require("max_element_by", "A", a));
    return add_offsets(
        a, NULL, index,
        weft_iter_max_element_by(ctx, weft_tensor_iter(a), less, user, execution, index));
}

weft_status weft_sum(const weft_context *ctx, const weft_tensor *a, weft_scalar *sum)
{
    WEFT_TRY(weft_require("sum", "A", a));
    return weft_iter_sum(ctx, weft_tensor_iter(a), sum);
}

weft_status weft_inner(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                       bool conjugate, weft_scalar *inner)
{
    WEFT_TRY(weft_require_both("inner", a, b));
    return weft_iter_inner(ctx, weft_tensor_iter(a), weft_tensor_iter(b), conjugate, inner);
}

weft_status weft_norm(const weft_context *ctx, const weft_tensor *a, double *norm)
{
    WEFT_TRY(weft_require("norm", "A", a));
    return weft_iter_norm(ctx, weft_tensor_iter(a), norm);
}

weft_status weft_accumulate(const weft_context *ctx, const weft_tensor *a, weft_fold *fold,
                            void *user, weft_execution execution, void *total)
{
    WEFT_TRY(weft_require("accumulate", "A", a));
    return weft_iter_accumulate(ctx, weft_tensor_iter(a), fold, user, execution, total);
}

weft_status weft_inner_product(const weft_context *ctx, const weft_tensor *a, const weft_tensor *b,
                               weft_fold *fold, weft_binary *multiply, void *user,
                               weft_execution execution, void *total)
{
    WEFT_TRY(weft_require_both("inner_product", a, b));
    return weft_iter_inner_product(ctx, weft_tensor_iter(a), weft_tensor_iter(b), fold, multiply,
                                   user, execution, total);
}

/* The Kronecker product and its kin. Along each mode, the indices of A and B either run together or
 * form all pairs. For pairs, that mode of C is viewed as two, so each product is one contraction.
 */
#include "products/kronecker.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "iter/check.h"
#include "products/mixed.h"

#include <weft/iter_pointwise.h>
#include <weft/matrix_products.h>

/* The first `paired` modes form pairs. */
static weft_status shape_of(const char *operation, const weft_iter *a, const weft_iter *b,
                            int paired, weft_product_shape *shape)
{
    WEFT_TRY(weft_check_input(operation, "A", a));
    WEFT_TRY(weft_check_factor(operation, "B", b, a));
    if (a->order != b->order)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: A has order %d, but B has order %d", operation,
                         a->order, b->order);
    shape->order = 0;
    shape->dtype = weft_product_dtype(a->dtype, b->dtype);
    for (int mode = 0; mode < a->order; mode++) {
        int64_t extent = a->extents[mode];
        if (mode >= paired)
            WEFT_TRY(weft_check_pair(operation, a, mode, "B", b, mode));
        else if (!weft_checked_multiply(extent, b->extents[mode], &extent))
            return WEFT_FAIL(WEFT_ERROR_LIMIT,
                             "%s: the extents %" PRId64 " and %" PRId64 " of mode %d overflow",
                             operation, a->extents[mode], b->extents[mode], mode);
        weft_product_shape_add(shape, extent, mode);
    }
    return WEFT_OK;
}

weft_status weft_kronecker_shape(const weft_iter *a, const weft_iter *b, weft_product_shape *shape)
{
    return shape_of("kronecker", a, b, WEFT_MAX_ORDER, shape);
}

weft_status weft_khatri_rao_shape(const weft_iter *a, const weft_iter *b, weft_product_shape *shape)
{
    if (a->order != 2 || b->order != 2)
        return WEFT_FAIL(WEFT_ERROR_SHAPE,
                         "khatri_rao: A and B must be matrices, but have orders %d and %d",
                         a->order, b->order);
    return shape_of("khatri_rao", a, b, 1, shape);
}

weft_status weft_hadamard_shape(const weft_iter *a, const weft_iter *b, weft_product_shape *shape)
{
    return shape_of("hadamard", a, b, 0, shape);
}

typedef struct split_output {
    weft_product_shape shape;
    int64_t strides[WEFT_MAX_ORDER];
} split_output;

/* Without those of extent 1, the modes of an output that is not empty always fit. */
static void add_mode(split_output *split, int64_t extent, int64_t stride, int64_t step, int label)
{
    if (extent == 1)
        return;
    split->strides[split->shape.order] = stride * step;
    weft_product_shape_add(&split->shape, extent, label);
}

static weft_status multiply_pairs(const char *operation, const weft_context *ctx, weft_iter a,
                                  weft_iter b, int paired, const weft_product_shape *shape,
                                  weft_iter c)
{
    WEFT_TRY(weft_check_product(operation, &c, shape));
    WEFT_TRY(weft_check_distinct(operation, "C", &c));
    if (weft_count_elements(&c) == 0)
        return WEFT_OK;
    split_output split = {0};
    int labels_b[WEFT_MAX_ORDER];
    for (int mode = 0; mode < c.order; mode++) {
        labels_b[mode] = mode < paired ? WEFT_MAX_ORDER + mode : mode;
        add_mode(&split, b.extents[mode], c.strides[mode], 1, labels_b[mode]);
        if (mode < paired)
            add_mode(&split, a.extents[mode], c.strides[mode], b.extents[mode], mode);
    }
    weft_iter output = {c.data,        c.dtype,       split.shape.order, split.shape.extents,
                        split.strides, c.element_size};
    weft_operand inputs[] = {{a, shape->labels, false}, {b, labels_b, false}};
    return weft_contract_pair(operation, ctx, weft_int(1), inputs, weft_int(0),
                              (weft_operand){output, split.shape.labels, false});
}

weft_status weft_iter_kronecker(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter c)
{
    weft_product_shape shape;
    WEFT_TRY(weft_kronecker_shape(&a, &b, &shape));
    return multiply_pairs("kronecker", ctx, a, b, a.order, &shape, c);
}

weft_status weft_iter_khatri_rao(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter c)
{
    weft_product_shape shape;
    WEFT_TRY(weft_khatri_rao_shape(&a, &b, &shape));
    return multiply_pairs("khatri_rao", ctx, a, b, 1, &shape, c);
}

/* The pointwise form works in place, where a contraction would take a copy. */
weft_status weft_iter_hadamard(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter c)
{
    weft_product_shape shape;
    WEFT_TRY(weft_hadamard_shape(&a, &b, &shape));
    if (a.dtype != b.dtype)
        return multiply_pairs("hadamard", ctx, a, b, 0, &shape, c);
    WEFT_TRY(weft_check_product("hadamard", &c, &shape));
    return weft_iter_multiply(ctx, a, b, c);
}

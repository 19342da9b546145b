/* Changes of format. New storage is filled as a tensor of its own and then swapped in, so a failure
 * leaves the old one as it was. */
#include "base/error.h"
#include "iter/nest.h"
#include "tensor/result.h"
#include "tensor/writable.h"

#include <string.h>
#include <weft/iter_algorithms.h>
#include <weft/reshape.h>

static weft_status allocate_replacement(const char *operation, const weft_tensor *tensor,
                                        const weft_format *format, weft_tensor **replacement)
{
    const char *obstacle = NULL;
    if (tensor->is_view)
        obstacle = "the tensor is a view";
    else if (!tensor->storage->memory)
        obstacle = "the memory is the caller's";
    else if (atomic_load(&tensor->storage->references) > 1)
        obstacle = "views share it";
    if (obstacle)
        return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED, "%s: cannot replace the storage, because %s",
                         operation, obstacle);
    return weft_tensor_allocate(operation, &tensor->storage->allocator, format, replacement);
}

/* Swaps the replacement in if `status`, the outcome of filling it, is success. */
static weft_status finish_replacement(weft_tensor *tensor, weft_tensor *replacement,
                                      weft_status status)
{
    if (status == WEFT_OK) {
        weft_tensor old = *tensor;
        *tensor = *replacement;
        *replacement = old;
    }
    weft_tensor_free(replacement);
    return status;
}

/* The format that a tensor has after taking new extents. */
static weft_status with_extents(const char *operation, const weft_tensor *tensor, int order,
                                const int64_t *extents, weft_format *format)
{
    WEFT_TRY(weft_require(operation, "the tensor", tensor));
    const weft_format *old = &tensor->format;
    weft_iter shape = {NULL, old->dtype, order, extents, NULL, old->element_size};
    WEFT_TRY(weft_format_init(operation, shape, order == old->order ? old->layout : NULL, format));
    return weft_format_set_offsets(operation, format, order == old->order ? old->offsets : NULL);
}

static bool same_extents(const weft_format *a, const weft_format *b)
{
    return a->order == b->order &&
           memcmp(a->extents, b->extents, (size_t)a->order * sizeof *a->extents) == 0;
}

static void nest_in_index_order(const weft_tensor *tensor, weft_nest *nest)
{
    weft_iter iter = weft_tensor_iter(tensor);
    weft_nest_from_iters(nest, 1, &iter);
    weft_nest_merge(nest);
}

/* Whether two tensors of one size have each element of the index order at the same offset. */
static bool same_places(const weft_tensor *a, const weft_tensor *b)
{
    if (weft_tensor_is_empty(a))
        return true;
    weft_nest in_a, in_b;
    nest_in_index_order(a, &in_a);
    nest_in_index_order(b, &in_b);
    bool same = in_a.depth == in_b.depth;
    for (int level = 0; same && level < in_a.depth; level++)
        same = in_a.loops[level].extent == in_b.loops[level].extent &&
               in_a.loops[level].stride[0] == in_b.loops[level].stride[0];
    return same;
}

/* The memory of `tensor` taken as storage without gaps in another format. */
static weft_tensor reinterpreted(const weft_tensor *tensor, const weft_format *format)
{
    weft_tensor other = *tensor;
    other.format = *format;
    weft_format_strides(format, other.strides);
    return other;
}

/* The memory of `tensor` taken as first-order with the extents of `shape`. */
static weft_tensor as_first_order(const weft_tensor *tensor, const weft_tensor *shape)
{
    weft_format format = shape->format;
    for (int mode = 0; mode < format.order; mode++)
        format.layout[mode] = mode;
    return reinterpreted(tensor, &format);
}

static bool is_in_index_order(const weft_tensor *tensor)
{
    weft_tensor first_order = as_first_order(tensor, tensor);
    return same_places(tensor, &first_order);
}

static weft_status copy(const weft_context *ctx, const weft_tensor *from, const weft_tensor *to)
{
    return weft_iter_copy(ctx, weft_tensor_iter(from), weft_tensor_iter(to));
}

/* Between different extents, one side must lie in index order, so that it can be taken as having
 * the extents of the other. If neither does, a first-order tensor stands between them. */
static weft_status copy_in_index_order(const char *operation, const weft_context *ctx,
                                       const weft_tensor *from, const weft_tensor *to)
{
    if (same_extents(&from->format, &to->format))
        return copy(ctx, from, to);
    weft_tensor source = as_first_order(from, to), target = as_first_order(to, from), *between;
    if (is_in_index_order(from))
        return copy(ctx, &source, to);
    if (is_in_index_order(to))
        return copy(ctx, from, &target);

    WEFT_TRY(weft_tensor_allocate(operation, &to->storage->allocator, &target.format, &between));
    source.data = between->data;
    weft_status status = copy(ctx, from, between);
    if (status == WEFT_OK)
        status = copy(ctx, &source, to);
    weft_tensor_free(between);
    return status;
}

/* Gives the tensor a format of the same size, and keeps its elements in index order. */
static weft_status rearrange(const char *operation, const weft_context *ctx, weft_tensor *tensor,
                             const weft_format *format)
{
    if (same_extents(&tensor->format, format) &&
        memcmp(tensor->format.layout, format->layout, (size_t)format->order * sizeof(int)) == 0)
        return WEFT_OK;
    weft_tensor in_place = reinterpreted(tensor, format), *replacement;
    if (same_places(tensor, &in_place)) {
        *tensor = in_place;
        return WEFT_OK;
    }
    WEFT_TRY(allocate_replacement(operation, tensor, format, &replacement));
    return finish_replacement(tensor, replacement,
                              copy_in_index_order(operation, ctx, tensor, replacement));
}

weft_status weft_reshape(const weft_context *ctx, weft_tensor *tensor, int order,
                         const int64_t *extents)
{
    weft_format format;
    WEFT_TRY(with_extents("reshape", tensor, order, extents, &format));
    WEFT_TRY(weft_check_same_size("reshape", tensor, &format));
    return rearrange("reshape", ctx, tensor, &format);
}

weft_status weft_relayout(const weft_context *ctx, weft_tensor *tensor, const int *layout)
{
    weft_format format;
    WEFT_TRY(weft_require("relayout", "the tensor", tensor));
    WEFT_TRY(weft_format_init("relayout", weft_tensor_iter(tensor), layout, &format));
    WEFT_TRY(weft_format_set_offsets("relayout", &format, tensor->format.offsets));
    return rearrange("relayout", ctx, tensor, &format);
}

static weft_status resize(const char *operation, const weft_context *ctx, weft_tensor *tensor,
                          int order, const int64_t *extents)
{
    weft_format format;
    weft_tensor *replacement;
    WEFT_TRY(with_extents(operation, tensor, order, extents, &format));
    WEFT_TRY(allocate_replacement(operation, tensor, &format, &replacement));
    weft_tensor_zero(ctx, replacement);
    return finish_replacement(tensor, replacement, WEFT_OK);
}

weft_status weft_resize(const weft_context *ctx, weft_tensor *tensor, int order,
                        const int64_t *extents)
{
    return resize("resize", ctx, tensor, order, extents);
}

weft_status weft_clear(weft_tensor *tensor)
{
    return resize("clear", NULL, tensor, WEFT_SHAPE(0));
}

weft_status weft_set_offsets(weft_tensor *tensor, const int64_t *offsets)
{
    WEFT_TRY(weft_require("set_offsets", "the tensor", tensor));
    return weft_format_set_offsets("set_offsets", &tensor->format, offsets);
}

weft_status weft_clone(const weft_context *ctx, const weft_tensor *tensor, weft_tensor **clone)
{
    weft_tensor *made = NULL;
    weft_result output;
    WEFT_TRY(weft_require("clone", "the tensor", tensor));
    WEFT_TRY(weft_require("clone", "clone", clone));
    WEFT_TRY(weft_result_open("clone", ctx, &tensor->format, &made, &output));
    WEFT_TRY(
        weft_result_close(&output, weft_iter_copy(ctx, weft_tensor_iter(tensor), output.iter)));
    *clone = made;
    return WEFT_OK;
}

static weft_status refuse_extents_of_view(const weft_format *source, const weft_format *view)
{
    if (source->order != view->order)
        return WEFT_FAIL(WEFT_ERROR_SHAPE,
                         "assign: the source has order %d, but the view has order %d",
                         source->order, view->order);
    int mode = 0;
    while (source->extents[mode] == view->extents[mode])
        mode++;
    return WEFT_FAIL(WEFT_ERROR_SHAPE,
                     "assign: mode %d of the source has extent %" PRId64
                     ", but that of the view has extent %" PRId64,
                     mode, source->extents[mode], view->extents[mode]);
}

weft_status weft_assign(const weft_context *ctx, const weft_tensor *source,
                        weft_tensor *destination)
{
    WEFT_TRY(weft_require("assign", "the source", source));
    WEFT_TRY(weft_require_writable("assign", "the destination", destination));
    const weft_format *from = &source->format, *to = &destination->format;
    if (from->dtype != to->dtype || from->element_size != to->element_size)
        return WEFT_FAIL(WEFT_ERROR_TYPE,
                         "assign: the source is %s of %zu bytes, but the destination is %s of %zu; "
                         "only copy converts, and only between numbers",
                         weft_dtype_name(from->dtype), from->element_size,
                         weft_dtype_name(to->dtype), to->element_size);
    if (same_extents(from, to))
        return source == destination ? WEFT_OK : copy(ctx, source, destination);
    if (destination->is_view)
        return refuse_extents_of_view(from, to);

    weft_format format = *from;
    weft_tensor *replacement;
    if (from->order == to->order)
        WEFT_TRY(with_extents("assign", destination, from->order, from->extents, &format));
    WEFT_TRY(allocate_replacement("assign", destination, &format, &replacement));
    return finish_replacement(destination, replacement, copy(ctx, source, replacement));
}

/* The life of a tensor and of its storage. */
#include "tensor/tensor.h"

#include "base/error.h"
#include "base/memory.h"
#include "iter/check.h"
#include "runtime/context.h"
#include "runtime/touch.h"

/* Makes a handle with a storage record of its own, which holds no memory yet. */
static weft_status make_handle(const char *operation, const weft_allocator *allocator,
                               const weft_format *format, weft_tensor **tensor)
{
    void *handle, *record;
    WEFT_TRY(weft_allocate(operation, allocator, sizeof(weft_tensor), &handle));
    weft_status status = weft_allocate(operation, allocator, sizeof(weft_storage), &record);
    if (status != WEFT_OK) {
        weft_release(allocator, handle, sizeof(weft_tensor));
        return status;
    }
    weft_storage *storage = record;
    *storage = (weft_storage){.references = 1, .allocator = *allocator};
    *tensor = handle;
    **tensor = (weft_tensor){.format = *format, .storage = storage};
    return WEFT_OK;
}

weft_status weft_tensor_allocate(const char *operation, const weft_allocator *allocator,
                                 const weft_format *format, weft_tensor **tensor)
{
    weft_tensor *made;
    WEFT_TRY(make_handle(operation, allocator, format, &made));
    weft_storage *storage = made->storage;
    storage->bytes = weft_format_strides(format, made->strides);
    weft_status status = weft_allocate(operation, allocator, storage->bytes, &storage->memory);
    if (status != WEFT_OK) {
        weft_tensor_free(made);
        return status;
    }
    made->data = storage->memory;
    *tensor = made;
    return WEFT_OK;
}

void weft_tensor_zero(const weft_context *ctx, weft_tensor *tensor)
{

    weft_zero_fill(ctx, tensor->data, tensor->storage->bytes);
}

static weft_status create(const weft_context *ctx, weft_iter shape, const int *layout,
                          weft_tensor **tensor)
{
    const char *operation = "tensor_create";
    weft_format format;
    WEFT_TRY(weft_require(operation, "tensor", tensor));
    WEFT_TRY(weft_format_init(operation, shape, layout, &format));
    WEFT_TRY(
        weft_tensor_allocate(operation, &weft_context_resolve(ctx)->allocator, &format, tensor));
    weft_tensor_zero(ctx, *tensor);
    return WEFT_OK;
}

weft_status weft_tensor_create(const weft_context *ctx, weft_dtype dtype, int order,
                               const int64_t *extents, const int *layout, weft_tensor **tensor)
{
    if (dtype == WEFT_OPAQUE)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "tensor_create: opaque elements need a size, which "
                                          "weft_tensor_create_opaque takes");
    return create(ctx, (weft_iter){NULL, dtype, order, extents, NULL, 0}, layout, tensor);
}

weft_status weft_tensor_create_opaque(const weft_context *ctx, size_t element_size, int order,
                                      const int64_t *extents, const int *layout,
                                      weft_tensor **tensor)
{
    weft_iter shape = {NULL, WEFT_OPAQUE, order, extents, NULL, element_size};
    return create(ctx, shape, layout, tensor);
}

weft_status weft_tensor_wrap(const weft_context *ctx, weft_iter memory, void (*release)(void *user),
                             void *user, weft_tensor **tensor)
{
    const char *operation = "tensor_wrap";
    weft_format format;
    weft_tensor *made;
    WEFT_TRY(weft_require(operation, "tensor", tensor));
    WEFT_TRY(weft_check_input(operation, "the memory", &memory));
    WEFT_TRY(weft_format_init(operation, memory, NULL, &format));
    weft_format_follow_strides(&format, memory.strides);
    WEFT_TRY(make_handle(operation, &weft_context_resolve(ctx)->allocator, &format, &made));
    for (int mode = 0; mode < memory.order; mode++)
        made->strides[mode] = memory.strides[mode];
    made->data = memory.data;
    made->storage->release = release;
    made->storage->user = user;
    *tensor = made;
    return WEFT_OK;
}

weft_status weft_tensor_share(const char *operation, const weft_tensor *description,
                              weft_tensor **view)
{
    weft_storage *storage = description->storage;
    void *handle;
    WEFT_TRY(weft_require(operation, "view", view));
    WEFT_TRY(weft_allocate(operation, &storage->allocator, sizeof(weft_tensor), &handle));
    atomic_fetch_add(&storage->references, 1);
    *view = handle;
    **view = *description;
    (*view)->is_view = true;
    return WEFT_OK;
}

void weft_tensor_free(weft_tensor *tensor)
{
    if (!tensor)
        return;
    weft_storage *storage = tensor->storage;
    weft_allocator allocator = storage->allocator;
    weft_release(&allocator, tensor, sizeof *tensor);
    if (atomic_fetch_sub(&storage->references, 1) > 1)
        return;
    if (storage->release)
        storage->release(storage->user);
    weft_release(&allocator, storage->memory, storage->bytes);
    weft_release(&allocator, storage, sizeof *storage);
}

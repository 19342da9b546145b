#include "base/error.h"

#include <weft/dlpack.h>

#ifdef WEFT_HAVE_DLPACK

#include "base/dtype.h"
#include "base/memory.h"
#include "tensor/tensor.h"

#include <dlpack/dlpack.h>

/* kDLBool, which headers before DLPack 0.8 lack. */
enum { BOOL_CODE = 6 };

static const uint8_t type_codes[] = {[WEFT_KIND_BOOL] = BOOL_CODE,
                                     [WEFT_KIND_SIGNED] = kDLInt,
                                     [WEFT_KIND_UNSIGNED] = kDLUInt,
                                     [WEFT_KIND_REAL] = kDLFloat,
                                     [WEFT_KIND_COMPLEX] = kDLComplex};

static DLDataType describe_type(weft_dtype dtype)
{
    return (DLDataType){type_codes[weft_dtype_kind(dtype)], (uint8_t)(8 * weft_dtype_size(dtype)),
                        1};
}

static weft_status find_dtype(const char *operation, DLDataType type, weft_dtype *dtype)
{
    for (*dtype = WEFT_BOOL; *dtype <= WEFT_C128; ++*dtype) {
        DLDataType known = describe_type(*dtype);
        if (known.code == type.code && known.bits == type.bits && type.lanes == 1)
            return WEFT_OK;
    }
    return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: no element type has code %d, %d bits and %d lanes",
                     operation, type.code, type.bits, type.lanes);
}

static weft_status find_data(const char *operation, const DLTensor *source, weft_iter *memory)
{
    DLDeviceType device = source->device.device_type;
    if (device != kDLCPU && device != kDLCUDAHost && device != kDLROCMHost)
        return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED,
                         "%s: the memory is on device type %d: move it to the CPU first", operation,
                         (int)device);
    memory->data = source->data ? (char *)source->data + source->byte_offset : NULL;
    size_t alignment = weft_dtype_size(memory->dtype) /
                       (weft_dtype_kind(memory->dtype) == WEFT_KIND_COMPLEX ? 2 : 1);
    if ((uintptr_t)memory->data % alignment != 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the data is not aligned to %zu bytes", operation,
                         alignment);
    return WEFT_OK;
}

/* Before DLPack 1.2, NULL strides stand for a row-major tensor without gaps. */
static weft_status import(const char *operation, const weft_context *ctx, const DLTensor *source,
                          void (*release)(void *managed), void *managed, weft_tensor **tensor)
{
    WEFT_TRY(weft_require(operation, "the place for the tensor", tensor));
    weft_iter memory = {
        .order = source->ndim, .extents = source->shape, .strides = source->strides};
    WEFT_TRY(find_dtype(operation, source->dtype, &memory.dtype));
    WEFT_TRY(find_data(operation, source, &memory));

    weft_format format;
    int64_t compact[WEFT_MAX_ORDER];
    WEFT_TRY(weft_format_init(operation, memory, weft_last_order(memory.order), &format));
    weft_format_strides(&format, compact);
    memory.strides = memory.strides ? memory.strides : compact;
    return weft_tensor_wrap(ctx, memory, release, managed, tensor);
}

/* Makes the view that keeps the storage, extents and strides of an export alive, and a block of
 * `size` bytes for its managed tensor. */
static weft_status open_export(const char *operation, const weft_tensor *a, size_t size,
                               weft_tensor **view, void **block)
{
    WEFT_TRY(weft_require(operation, "A", a));
    if (a->format.dtype == WEFT_OPAQUE)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: A is opaque, but DLPack holds numbers", operation);
    WEFT_TRY(weft_tensor_share(operation, a, view));
    weft_status status = weft_allocate(operation, &a->storage->allocator, size, block);
    if (status != WEFT_OK)
        weft_tensor_free(*view);
    return status;
}

static void close_export(weft_tensor *view, void *block, size_t size)
{
    weft_release(&view->storage->allocator, block, size);
    weft_tensor_free(view);
}

/* DLPack asks for NULL where there are no elements. */
static DLTensor describe(weft_tensor *view)
{
    return (DLTensor){.data = weft_tensor_is_empty(view) ? NULL : view->data,
                      .device = {kDLCPU, 0},
                      .ndim = view->format.order,
                      .dtype = describe_type(view->format.dtype),
                      .shape = view->format.extents,
                      .strides = view->strides};
}

static void release_import(void *user)
{
    DLManagedTensor *managed = user;
    if (managed->deleter)
        managed->deleter(managed);
}

weft_status weft_from_dlpack(const weft_context *ctx, DLManagedTensor *managed,
                             weft_tensor **tensor)
{
    WEFT_TRY(weft_require("from_dlpack", "the managed tensor", managed));
    return import("from_dlpack", ctx, &managed->dl_tensor, release_import, managed, tensor);
}

static void release_export(DLManagedTensor *managed)
{
    close_export(managed->manager_ctx, managed, sizeof *managed);
}

weft_status weft_to_dlpack(const weft_tensor *a, DLManagedTensor **managed)
{
    WEFT_TRY(weft_require("to_dlpack", "the place for the managed tensor", managed));
    if (weft_tensor_is_read_only(a))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "to_dlpack: A is read-only, which a DLManagedTensor "
                                              "cannot say: use weft_to_dlpack_versioned");
    weft_tensor *view;
    void *block;
    WEFT_TRY(open_export("to_dlpack", a, sizeof **managed, &view, &block));
    *managed = block;
    **managed = (DLManagedTensor){
        .dl_tensor = describe(view), .manager_ctx = view, .deleter = release_export};
    return WEFT_OK;
}

#else

static weft_status unsupported(const char *operation)
{
    return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED,
                     "%s: Weft was built without DLPack: install libdlpack-dev and configure again",
                     operation);
}

weft_status weft_from_dlpack(const weft_context *ctx, struct DLManagedTensor *managed,
                             weft_tensor **tensor)
{
    (void)ctx, (void)managed, (void)tensor;
    return unsupported("from_dlpack");
}

weft_status weft_to_dlpack(const weft_tensor *a, struct DLManagedTensor **managed)
{
    (void)a, (void)managed;
    return unsupported("to_dlpack");
}

#endif

#ifdef WEFT_HAVE_DLPACK_VERSIONED

static void release_versioned_import(void *user)
{
    struct DLManagedTensorVersioned *managed = user;
    if (managed->deleter)
        managed->deleter(managed);
}

weft_status weft_from_dlpack_versioned(const weft_context *ctx,
                                       struct DLManagedTensorVersioned *managed,
                                       weft_tensor **tensor)
{
    const char *operation = "from_dlpack_versioned";
    WEFT_TRY(weft_require(operation, "the managed tensor", managed));
    /* Another major version has another layout. A later minor one only adds enumerators, and the
     * types and devices that are unknown here are refused. */
    if (managed->version.major != DLPACK_MAJOR_VERSION)
        return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED,
                         "%s: the tensor is of DLPack %" PRIu32 ".%" PRIu32 ", but Weft reads %d.x",
                         operation, managed->version.major, managed->version.minor,
                         DLPACK_MAJOR_VERSION);
    WEFT_TRY(
        import(operation, ctx, &managed->dl_tensor, release_versioned_import, managed, tensor));
    (*tensor)->storage->is_read_only = (managed->flags & DLPACK_FLAG_BITMASK_READ_ONLY) != 0;
    return WEFT_OK;
}

static void release_versioned_export(struct DLManagedTensorVersioned *managed)
{
    close_export(managed->manager_ctx, managed, sizeof *managed);
}

weft_status weft_to_dlpack_versioned(const weft_tensor *a,
                                     struct DLManagedTensorVersioned **managed)
{
    const char *operation = "to_dlpack_versioned";
    WEFT_TRY(weft_require(operation, "the place for the managed tensor", managed));
    weft_tensor *view;
    void *block;
    WEFT_TRY(open_export(operation, a, sizeof **managed, &view, &block));
    *managed = block;
    **managed = (struct DLManagedTensorVersioned){
        .version = {DLPACK_MAJOR_VERSION, DLPACK_MINOR_VERSION},
        .manager_ctx = view,
        .deleter = release_versioned_export,
        .flags = weft_tensor_is_read_only(a) ? DLPACK_FLAG_BITMASK_READ_ONLY : 0,
        .dl_tensor = describe(view)};
    return WEFT_OK;
}

#else

static weft_status unversioned(const char *operation)
{
    return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED,
                     "%s: Weft was built without DLPack 1.x: install such a version of "
                     "<dlpack/dlpack.h> and configure again",
                     operation);
}

weft_status weft_from_dlpack_versioned(const weft_context *ctx,
                                       struct DLManagedTensorVersioned *managed,
                                       weft_tensor **tensor)
{
    (void)ctx, (void)managed, (void)tensor;
    return unversioned("from_dlpack_versioned");
}

weft_status weft_to_dlpack_versioned(const weft_tensor *a,
                                     struct DLManagedTensorVersioned **managed)
{
    (void)a, (void)managed;
    return unversioned("to_dlpack_versioned");
}

#endif

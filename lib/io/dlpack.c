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

static weft_status find_dtype(DLDataType type, weft_dtype *dtype)
{
    for (*dtype = WEFT_BOOL; *dtype <= WEFT_C128; ++*dtype) {
        DLDataType known = describe_type(*dtype);
        if (known.code == type.code && known.bits == type.bits && type.lanes == 1)
            return WEFT_OK;
    }
    return WEFT_FAIL(WEFT_ERROR_TYPE,
                     "from_dlpack: no element type has code %d, %d bits and %d lanes", type.code,
                     type.bits, type.lanes);
}

static weft_status find_data(const DLTensor *source, weft_iter *memory)
{
    DLDeviceType device = source->device.device_type;
    if (device != kDLCPU && device != kDLCUDAHost && device != kDLROCMHost)
        return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED,
                         "from_dlpack: the memory is on device type %d: move it to the CPU first",
                         (int)device);
    memory->data = source->data ? (char *)source->data + source->byte_offset : NULL;
    size_t alignment = weft_dtype_size(memory->dtype) /
                       (weft_dtype_kind(memory->dtype) == WEFT_KIND_COMPLEX ? 2 : 1);
    if ((uintptr_t)memory->data % alignment != 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "from_dlpack: the data is not aligned to %zu bytes",
                         alignment);
    return WEFT_OK;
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
    WEFT_TRY(weft_require("from_dlpack", "the place for the tensor", tensor));
    const DLTensor *source = &managed->dl_tensor;
    weft_iter memory = {
        .order = source->ndim, .extents = source->shape, .strides = source->strides};
    WEFT_TRY(find_dtype(source->dtype, &memory.dtype));
    WEFT_TRY(find_data(source, &memory));

    weft_format format;
    int64_t compact[WEFT_MAX_ORDER];
    WEFT_TRY(weft_format_init("from_dlpack", memory, weft_last_order(memory.order), &format));
    weft_format_strides(&format, compact);
    memory.strides = memory.strides ? memory.strides : compact;
    return weft_tensor_wrap(ctx, memory, release_import, managed, tensor);
}

static void release_export(DLManagedTensor *managed)
{
    weft_tensor *view = managed->manager_ctx;
    weft_release(&view->storage->allocator, managed, sizeof *managed);
    weft_tensor_free(view);
}

weft_status weft_to_dlpack(const weft_tensor *a, DLManagedTensor **managed)
{
    WEFT_TRY(weft_require("to_dlpack", "A", a));
    WEFT_TRY(weft_require("to_dlpack", "the place for the managed tensor", managed));
    if (a->format.dtype == WEFT_OPAQUE)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "to_dlpack: A is opaque, but DLPack holds numbers");
    weft_tensor *view;
    void *block;
    WEFT_TRY(weft_tensor_share("to_dlpack", a, &view));
    weft_status status =
        weft_allocate("to_dlpack", &a->storage->allocator, sizeof **managed, &block);
    if (status != WEFT_OK) {
        weft_tensor_free(view);
        return status;
    }
    /* DLPack asks for NULL where there are no elements. */
    void *data = weft_tensor_is_empty(view) ? NULL : view->data;
    *managed = block;
    **managed = (DLManagedTensor){.dl_tensor = {.data = data,
                                                .device = {kDLCPU, 0},
                                                .ndim = view->format.order,
                                                .dtype = describe_type(view->format.dtype),
                                                .shape = view->format.extents,
                                                .strides = view->strides},
                                  .manager_ctx = view,
                                  .deleter = release_export};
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

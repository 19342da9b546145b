/** @file
 * Sharing tensors with NumPy, PyTorch, JAX and others through DLPack, without copying.
 *
 * To look inside a managed tensor, include `<dlpack/dlpack.h>`. In a library that was built without
 * that header, these functions fail with WEFT_ERROR_UNSUPPORTED. So do the versioned ones if the
 * header was older than DLPack 1.0. Prefer those: only they say whether the memory may be written.
 */
#ifndef WEFT_DLPACK_H
#define WEFT_DLPACK_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

struct DLManagedTensor;
struct DLManagedTensorVersioned;

/** Makes a tensor over the memory of `managed`, and takes it over: its deleter is called once the
 * tensor and all its views are freed. After a failure it is still the caller's. Refuses memory that
 * is not the CPU's, elements that are not aligned, and types that Weft lacks. */
WEFT_API weft_status weft_from_dlpack(const weft_context *ctx, struct DLManagedTensor *managed,
                                      weft_tensor **tensor);

/** Describes a tensor or view of a numeric type. Like a view, the description shares the storage,
 * until its deleter is called. Index offsets are left out. Refuses a read-only tensor, which this
 * struct cannot mark. */
WEFT_API weft_status weft_to_dlpack(const weft_tensor *a, struct DLManagedTensor **managed);

/** weft_from_dlpack() for DLPack 1.x. If `managed` is flagged as read-only, so is the tensor: see
 * weft_tensor_is_read_only(). Another major version is WEFT_ERROR_UNSUPPORTED. As after any
 * failure, it is then for the caller to call the deleter. */
WEFT_API weft_status weft_from_dlpack_versioned(const weft_context *ctx,
                                                struct DLManagedTensorVersioned *managed,
                                                weft_tensor **tensor);

/** weft_to_dlpack() for DLPack 1.x. The description is flagged as read-only if `a` is. */
WEFT_API weft_status weft_to_dlpack_versioned(const weft_tensor *a,
                                              struct DLManagedTensorVersioned **managed);

WEFT_END_DECLS

#endif

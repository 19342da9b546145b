/** @file
 * Sharing tensors with NumPy, PyTorch, JAX and others through DLPack, without copying.
 *
 * To look inside a `DLManagedTensor`, include `<dlpack/dlpack.h>`. In a library that was built
 * without that header, both functions fail with WEFT_ERROR_UNSUPPORTED.
 */
#ifndef WEFT_DLPACK_H
#define WEFT_DLPACK_H

#include <weft/tensor.h>

WEFT_BEGIN_DECLS

struct DLManagedTensor;

/** Makes a tensor over the memory of `managed`, and takes it over: its deleter is called once the
 * tensor and all its views are freed. After a failure it is still the caller's. Refuses memory that
 * is not the CPU's, elements that are not aligned, and types that Weft lacks. */
WEFT_API weft_status weft_from_dlpack(const weft_context *ctx, struct DLManagedTensor *managed,
                                      weft_tensor **tensor);

/** Describes a tensor or view of a numeric type. Like a view, the description shares the storage,
 * until its deleter is called. Index offsets are left out. */
WEFT_API weft_status weft_to_dlpack(const weft_tensor *a, struct DLManagedTensor **managed);

WEFT_END_DECLS

#endif

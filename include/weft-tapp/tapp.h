/** @file
 * TAPP, the Tensor Algebra Processing Primitives, computed by Weft (pkg-config weft-tapp).
 *
 * The names, values and signatures are those of TAPP's reference implementation at its commit
 * 408bcab of 13 February 2026, so a program that was compiled against that header only needs
 * relinking. One that passes a handle to TAPP_create_tensor_info() follows a later proposal, and
 * has to drop that argument and be compiled again.
 *
 * Objects may be used by many threads at once, as long as none changes them meanwhile. Destroying
 * the value 0 is allowed.
 */
#ifndef WEFT_TAPP_H
#define WEFT_TAPP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define TAPP_EXPORT __attribute__((visibility("default")))
#else
#define TAPP_EXPORT
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** @name Errors
 * @{ */

/** 0 for success. */
typedef int TAPP_error;

/** Whether a call succeeded. */
TAPP_EXPORT bool TAPP_check_success(TAPP_error error);

/** Writes an error in words into `maxlen` bytes, cut short if need be and always terminated, and
 * returns the length written. With `maxlen` 0 it returns the full length and writes nothing. */
TAPP_EXPORT size_t TAPP_explain_error(TAPP_error error, size_t maxlen, char *message);

/** @}
 * @name Types and operations
 * @{ */

/** How elements are stored. */
typedef int TAPP_datatype;

enum {
    TAPP_F32 = 0,  /**< float */
    TAPP_F64 = 1,  /**< double */
    TAPP_C32 = 2,  /**< Two floats. */
    TAPP_C64 = 3,  /**< Two doubles. */
    TAPP_F16 = 4,  /**< Half precision, which Weft refuses. */
    TAPP_BF16 = 5, /**< bfloat16, which Weft refuses. */
    TAPP_FLOAT = TAPP_F32,
    TAPP_DOUBLE = TAPP_F64,
    TAPP_SCOMPLEX = TAPP_C32,
    TAPP_DCOMPLEX = TAPP_C64
};

/** The least precision of the arithmetic. Weft never uses less than that of the widest operand. */
typedef int TAPP_prectype;

enum {
    TAPP_DEFAULT_PREC = -1,
    TAPP_F32F32_ACCUM_F32 = 0,
    TAPP_F64F64_ACCUM_F64 = 1,
    TAPP_F16F16_ACCUM_F16 = 4,
    TAPP_F16F16_ACCUM_F32 = 5,
    TAPP_BF16BF16_ACCUM_F32 = 6
};

/** What is done to each element of an operand. */
typedef int TAPP_element_op;

enum { TAPP_IDENTITY = 0, TAPP_CONJUGATE = 1 };

/** @}
 * @name Handles, executors and statuses
 * Weft needs none of them, and takes 0 for each. Its threads follow the default context.
 * @{ */

typedef intptr_t TAPP_handle;   /**< The library. */
typedef intptr_t TAPP_executor; /**< Where products run. */
typedef intptr_t TAPP_status;   /**< A product that has been started. */

/** Fails only for a null pointer or lack of memory. */
TAPP_EXPORT TAPP_error TAPP_create_handle(TAPP_handle *handle);

/** Plans that were made with the handle stay valid. */
TAPP_EXPORT TAPP_error TAPP_destroy_handle(TAPP_handle handle);

/** Fails only for a null pointer or lack of memory. */
TAPP_EXPORT TAPP_error TAPP_create_executor(TAPP_executor *exec);

/** Frees an executor. */
TAPP_EXPORT TAPP_error TAPP_destroy_executor(TAPP_executor exec);

/** Does nothing: a product is finished when its call returns, so a status holds no resources. */
TAPP_EXPORT TAPP_error TAPP_destroy_status(TAPP_status status);

/** @}
 * @name Attributes
 * Pointers that the caller keeps under keys of its choice. Weft reads none of them.
 * @{ */

typedef intptr_t TAPP_attr; /**< A handle, executor, tensor description or plan. */
typedef int TAPP_key;       /**< Any integer. */

/** Sets or replaces the value of a key. */
TAPP_EXPORT TAPP_error TAPP_attr_set(TAPP_attr attr, TAPP_key key, void *value);

/** Fails if the key has no value. */
TAPP_EXPORT TAPP_error TAPP_attr_get(TAPP_attr attr, TAPP_key key, void **value);

/** Removes the value of a key, if it has one. */
TAPP_EXPORT TAPP_error TAPP_attr_clear(TAPP_attr attr, TAPP_key key);

/** @}
 * @name Tensor descriptions
 * @{ */

/** An element type, extents and strides. */
typedef intptr_t TAPP_tensor_info;

/** Copies the extents and the strides, which count elements and may be negative. After a failure
 * `*info` need not be destroyed, and every use of it gives the same error. */
TAPP_EXPORT TAPP_error TAPP_create_tensor_info(TAPP_tensor_info *info, TAPP_datatype type,
                                               int nmode, const int64_t *extents,
                                               const int64_t *strides);

/** Plans that were made from the description stay valid. */
TAPP_EXPORT TAPP_error TAPP_destroy_tensor_info(TAPP_tensor_info info);

/** The number of modes, or -1 for what is no description. */
TAPP_EXPORT int TAPP_get_nmodes(TAPP_tensor_info info);

/** Drops the last modes, or adds modes of extent 1 and stride 0. */
TAPP_EXPORT TAPP_error TAPP_set_nmodes(TAPP_tensor_info info, int nmodes);

/** Copies out one extent per mode. */
TAPP_EXPORT void TAPP_get_extents(TAPP_tensor_info info, int64_t *extents);

/** Replaces all the extents, or none if one is negative. */
TAPP_EXPORT TAPP_error TAPP_set_extents(TAPP_tensor_info info, const int64_t *extents);

/** Copies out one stride per mode. */
TAPP_EXPORT void TAPP_get_strides(TAPP_tensor_info info, int64_t *strides);

/** Replaces the strides. */
TAPP_EXPORT TAPP_error TAPP_set_strides(TAPP_tensor_info info, const int64_t *strides);

/** @}
 * @name Products
 * @{ */

/** A plan for `D = op_D(alpha * op_A(A) * op_B(B) + beta * op_C(C))`. */
typedef intptr_t TAPP_tensor_product;

/** In place of C's data: use D's elements. */
#define TAPP_IN_PLACE NULL

/** Plans a product from the descriptions as they are now. Modes with one index run together and
 * have equal extents; an index that D lacks is summed over. C has the indices and extents of D.
 * After a failure `*plan` need not be destroyed, and executing it gives the same error. */
TAPP_EXPORT TAPP_error TAPP_create_tensor_product(
    TAPP_tensor_product *plan, TAPP_handle handle, TAPP_element_op op_A, TAPP_tensor_info A,
    const int64_t *idx_A, TAPP_element_op op_B, TAPP_tensor_info B, const int64_t *idx_B,
    TAPP_element_op op_C, TAPP_tensor_info C, const int64_t *idx_C, TAPP_element_op op_D,
    TAPP_tensor_info D, const int64_t *idx_D, TAPP_prectype prec);

/** Frees a plan. */
TAPP_EXPORT TAPP_error TAPP_destroy_tensor_product(TAPP_tensor_product plan);

/** Computes a product. `alpha` and `beta` have D's type, and with beta 0 C is not read. D may
 * overlap any input, and is unchanged after a failure. `status` may be NULL. */
TAPP_EXPORT TAPP_error TAPP_execute_product(TAPP_tensor_product plan, TAPP_executor exec,
                                            TAPP_status *status, const void *alpha, const void *A,
                                            const void *B, const void *beta, const void *C,
                                            void *D);

/** Computes one product after another, having first checked all the pointers. The array C may be
 * TAPP_IN_PLACE, as may each entry. If memory runs out, the earlier products are done. */
TAPP_EXPORT TAPP_error TAPP_execute_batched_product(TAPP_tensor_product plan, TAPP_executor exec,
                                                    TAPP_status *status, int num_batches,
                                                    const void *alpha, const void **A,
                                                    const void **B, const void *beta,
                                                    const void **C, void **D);

/** @} */

#ifdef __cplusplus
}
#endif

#endif

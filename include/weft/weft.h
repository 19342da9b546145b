/** @file
 * Weft: dense tensors on multicore machines. This header includes all the others of libweft.
 *
 * Conventions that hold for every function:
 * - Arguments run: context, inputs, parameters, output. A NULL context means the defaults.
 * - `weft_iter_NAME` works on multi-iterators over anyone's memory; `weft_NAME` on tensors.
 * - Modes count from 0. A pointer may be NULL only where that is stated, or for an empty array.
 * - A list of tensors is an array of `weft_tensor *`, without const even where they are only read.
 * - A failure returns a status other than WEFT_OK, leaves a message in weft_last_error() and
 *   changes no output.
 * - An output that overlaps an input gets the result it would get had the inputs been read first.
 *   Its sums may round differently. An output that overlaps itself is refused.
 * - Calls may be made from any thread, inside or outside an OpenMP region, and at the same time as
 *   long as none writes what another uses. The bits of a result never depend on the thread count.
 */
#ifndef WEFT_WEFT_H
#define WEFT_WEFT_H

#include <weft/access.h>
#include <weft/algorithms.h>
#include <weft/context.h>
#include <weft/dlpack.h>
#include <weft/einsum.h>
#include <weft/file.h>
#include <weft/hopm.h>
#include <weft/iter.h>
#include <weft/iter_algorithms.h>
#include <weft/iter_fibers.h>
#include <weft/iter_pointwise.h>
#include <weft/iter_stride.h>
#include <weft/matrix_products.h>
#include <weft/plan.h>
#include <weft/pointwise.h>
#include <weft/print.h>
#include <weft/products.h>
#include <weft/reshape.h>
#include <weft/status.h>
#include <weft/tensor.h>
#include <weft/types.h>
#include <weft/view.h>

#endif

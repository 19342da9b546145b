/** @file
 * Contraction plans: `C = alpha * A * B + beta * C`, and the same for any number of inputs.
 *
 * A plan is made once from shapes and strides, and can then be executed any number of times, on any
 * data of those shapes and strides, by many threads at once. It copies what it needs of its
 * arguments. weft_einsum_plan() makes one from an expression such as "ij,jk->ik".
 */
#ifndef WEFT_PLAN_H
#define WEFT_PLAN_H

#include <stdio.h>
#include <weft/context.h>
#include <weft/iter.h>

WEFT_BEGIN_DECLS

/** How to compute one contraction. Only weft_plan_measure() changes it. */
typedef struct weft_plan weft_plan;

/** A tensor with a label on each mode.
 *
 * Labels are any integers, and only their equality matters. Modes with one label run together, also
 * within one tensor, where they select a diagonal. Their extents are equal, except that an input's
 * extent of 1 is broadcast. A label that the output lacks is summed over; one that only the output
 * has repeats the result along that mode. */
typedef struct weft_operand {
    weft_iter iter;    /**< The type, extents and strides. Planning does not read `data`. */
    const int *labels; /**< One per mode. */
    bool conjugate;    /**< Use the complex conjugate of this input. False for an output. */
} weft_operand;

/** Plans the contraction of `count` inputs into `output`. All have one type: float, double, either
 * complex type, or an integer type of 32 or 64 bits, which wraps. Free the plan with
 * weft_plan_free().
 *
 * There can be 1 to 4096 inputs. More than two are multiplied in pairs, in the order with the
 * fewest flops up to 12 inputs, and in a good one beyond. To stay within the context's workspace
 * limit the plan may take another order or work in slices; if neither helps, this fails with
 * WEFT_ERROR_WORKSPACE and names a limit that is enough. So for them a limit can change the
 * rounding. For one or two inputs it does not, and too low a one may fail only the execution. */
WEFT_API weft_status weft_plan_create(const weft_context *ctx, int count,
                                      const weft_operand *inputs, weft_operand output,
                                      weft_plan **plan);

/** Makes a plan faster on this machine, if it can: it times other ways to compute the same sums for
 * about `seconds`, and keeps the fastest. Every result keeps its bits. A budget of a few dozen
 * executions is usually enough; with too little for three, the plan stays as it is. It may end
 * early, and can overrun by one execution.
 *
 * It touches none of your data and keeps nothing outside the plan. The trials run on scratch
 * operands as large as the real ones, from the context's allocator and on top of its workspace
 * limit. No other thread may use the plan meanwhile. Afterwards, weft_plan_workspace_size() may
 * differ, within that limit.
 *
 * Fails for a negative or NaN budget, or for lack of memory or workspace. The plan then still
 * works.
 */
WEFT_API weft_status weft_plan_measure(weft_plan *plan, double seconds);

/** Frees a plan. NULL is allowed. */
WEFT_API void weft_plan_free(weft_plan *plan);

/** Computes `output = alpha * product of the inputs + beta * output`. `inputs` holds the data
 * pointer of each input, as in `const void *inputs[] = {a, b}`. With beta 0 the output is not read,
 * and with alpha 0 the inputs are not. Fails for a null pointer to an operand that has elements, a
 * scalar that the type cannot hold, or lack of workspace. */
WEFT_API weft_status weft_plan_execute(const weft_plan *plan, weft_scalar alpha,
                                       const void *const *inputs, weft_scalar beta, void *output);

/** The bytes of workspace with which the plan runs on all its threads, or on as many as the
 * context's limit allows but at least one. An output that overlaps an input needs room for a copy
 * on top. 0 for NULL. */
WEFT_API size_t weft_plan_workspace_size(const weft_plan *plan);

/** weft_plan_execute() in the caller's workspace, at any alignment: it allocates nothing. With less
 * than weft_plan_workspace_size() it uses fewer threads, and with too little for one it fails with
 * WEFT_ERROR_WORKSPACE and names the size. Calls that run at once need a workspace each. */
WEFT_API weft_status weft_plan_execute_in(const weft_plan *plan, void *workspace, size_t size,
                                          weft_scalar alpha, const void *const *inputs,
                                          weft_scalar beta, void *output);

/** Prints the solver, the blocks, the split and the kernel, and for several steps their order and
 * cost. It is for people to read: the wording may change. Fails with WEFT_ERROR_IO if the stream
 * does. */
WEFT_API weft_status weft_plan_print(const weft_plan *plan, FILE *stream);

WEFT_END_DECLS

#endif

/** @file
 * The caller's own fiber function on the library's parallel recursion.
 */
#ifndef WEFT_ITER_FIBERS_H
#define WEFT_ITER_FIBERS_H

#include <weft/context.h>
#include <weft/iter_stride.h>

WEFT_BEGIN_DECLS

/** How a callback may be called. It must return normally: no longjmp, no C++ exception. */
typedef enum weft_execution {
    WEFT_SERIAL,  /**< By the calling thread, in index order (mode 0 fastest). It may keep state. */
    WEFT_PARALLEL /**< By several threads at once, in any order. */
} weft_execution;

/** As the mode of weft_iter_for_each_fiber(): any runs of elements will do. */
#define WEFT_ANY_MODE (-1)

/** Works on `length` elements (at least 1) of each operand, and returns false to stop the
 * recursion. Element `i` of operand `k` is `((type *)fibers[k].base)[i * fibers[k].stride]`, or
 * `weft_stride_at(fibers[k], i)`. `worker` is below weft_context_threads(), and no two calls with
 * the same one run at once, so it can index scratch memory or partial results. Ask for that number
 * where the call is made: inside a parallel region it follows that region's team. */
typedef bool weft_fiber_function(const weft_stride_iter *fibers, int64_t length, int worker,
                                 void *user);

/** Calls `function` on matching fibers of 1 to 4 operands, of equal extents and any types, until
 * it has seen each index once.
 *
 * It gets whole fibers along `mode`. With WEFT_ANY_MODE the library joins and cuts them as is
 * fastest; in parallel they then follow the memory of operand 0, and the cuts may vary from call
 * to call. The library does not know which operands are written, so it does nothing about overlap.
 * If the function returns false, the calls under way finish, what they wrote stays, and the status
 * is WEFT_ERROR_CANCELLED. */
WEFT_API weft_status weft_iter_for_each_fiber(const weft_context *ctx, int count,
                                              const weft_iter *operands, int mode,
                                              weft_fiber_function *function, void *user,
                                              weft_execution execution);

WEFT_END_DECLS

#endif

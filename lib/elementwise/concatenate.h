/* Concatenation in two steps, so that a result can be made once its shape is known. */
#ifndef WEFT_ELEMENTWISE_CONCATENATE_H
#define WEFT_ELEMENTWISE_CONCATENATE_H

#include <weft/context.h>
#include <weft/iter.h>

/* The inputs may be a list of anything that `input_at` can turn into iterators. */
typedef struct weft_concatenation {
    int count;
    const void *inputs;
    weft_iter (*input_at)(const void *inputs, int number);
    int mode;
} weft_concatenation;

/* Checks the inputs. `shape` gets the type and order of the result, and points to `extents`. */
weft_status weft_concatenation_shape(const weft_concatenation *joined, int64_t *extents,
                                     weft_iter *shape);

weft_status weft_concatenation_run(const weft_context *ctx, const weft_concatenation *joined,
                                   const weft_iter *shape, weft_iter output);

#endif

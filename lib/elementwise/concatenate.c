#include "elementwise/concatenate.h"

#include "elementwise/map.h"
#include "elementwise/operands.h"
#include "elementwise/snapshot.h"
#include "iter/modes.h"
#include "iter/overlap.h"

#include <stdio.h>
#include <string.h>

/* Refuses an operand that differs from the first input, other than in its extent along `free`. */
static weft_status check_like(const weft_iter *first, const char *first_name,
                              const weft_iter *other, const char *name, int free)
{
    if (other->dtype != first->dtype || weft_element_bytes(other) != weft_element_bytes(first))
        return WEFT_FAIL(WEFT_ERROR_TYPE,
                         "concatenate: %s is %s of %" PRId64 " bytes, but %s is %s of %" PRId64,
                         first_name, weft_dtype_name(first->dtype), weft_element_bytes(first), name,
                         weft_dtype_name(other->dtype), weft_element_bytes(other));
    int64_t extents[WEFT_MAX_ORDER];
    for (int mode = 0; mode < other->order; mode++)
        extents[mode] = mode == free ? first->extents[mode] : other->extents[mode];
    return weft_check_extents("concatenate", first_name, first, name,
                              &(weft_iter){.order = other->order, .extents = extents});
}

static weft_status check_entry(const weft_iter *first, const weft_iter *input, const char *name,
                               int mode)
{
    WEFT_TRY(weft_check_input("concatenate", name, input));
    WEFT_TRY(weft_check_mode("concatenate", mode, "inputs[0]", first->order));
    return check_like(first, "inputs[0]", input, name, mode);
}

weft_status weft_concatenation_shape(const weft_concatenation *joined, int64_t *extents,
                                     weft_iter *shape)
{
    if (joined->count < 1)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "concatenate: %d inputs are given, but it needs one",
                         joined->count);
    WEFT_TRY(weft_require("concatenate", "inputs", joined->inputs));
    *shape = joined->input_at(joined->inputs, 0);
    int64_t total = 0;
    for (int i = 0; i < joined->count; i++) {
        weft_iter input = joined->input_at(joined->inputs, i);
        /* Printing a name costs more than copying a small input, so only a failure does it. */
        if (check_entry(shape, &input, "", joined->mode) != WEFT_OK) {
            char name[32];
            (void)snprintf(name, sizeof name, "inputs[%d]", i);
            return check_entry(shape, &input, name, joined->mode);
        }
        if (!weft_checked_add(total, input.extents[joined->mode], &total))
            return WEFT_FAIL(WEFT_ERROR_LIMIT,
                             "concatenate: the extent of mode %d overflows at inputs[%d]",
                             joined->mode, i);
    }
    memcpy(extents, shape->extents, (size_t)shape->order * sizeof *extents);
    extents[joined->mode] = total;
    shape->extents = extents;
    return WEFT_OK;
}

static void copy(const weft_context *ctx, const weft_iter *from, const weft_iter *to)
{
    weft_traversal traversal = weft_map_traversal(NULL, from, NULL, to);
    weft_run_traversal(ctx, &traversal);
}

static void copy_inputs(const weft_context *ctx, const weft_concatenation *joined,
                        const weft_iter *output)
{
    int64_t start = 0;
    for (int i = 0; i < joined->count; i++) {
        weft_iter input = joined->input_at(joined->inputs, i), slice = *output;
        if (input.extents[joined->mode] == 0)
            continue;
        slice.extents = input.extents;
        slice.data =
            (char *)slice.data + start * slice.strides[joined->mode] * weft_element_bytes(output);
        copy(ctx, &input, &slice);
        start += input.extents[joined->mode];
    }
}

weft_status weft_concatenation_run(const weft_context *ctx, const weft_concatenation *joined,
                                   const weft_iter *shape, weft_iter output)
{
    WEFT_TRY(weft_check_output("concatenate", "the output", &output));
    WEFT_TRY(check_like(shape, "the result", &output, "the output", -1));
    if (weft_count_elements(&output) == 0)
        return WEFT_OK;
    bool overlaps = false;
    for (int i = 0; i < joined->count && !overlaps; i++) {
        weft_iter input = joined->input_at(joined->inputs, i);
        overlaps = weft_overlap(&input, &output);
    }
    if (!overlaps) {
        copy_inputs(ctx, joined, &output);
        return WEFT_OK;
    }
    ctx = weft_context_resolve(ctx);
    int64_t strides[WEFT_MAX_ORDER];
    weft_workspace workspace = {.shared = weft_compact_strides(&output, strides), .workers = 1};
    WEFT_TRY(weft_workspace_acquire("concatenate", ctx, NULL, &workspace));
    weft_iter between = output;
    between.data = workspace.memory;
    between.strides = strides;
    copy_inputs(ctx, joined, &between);
    copy(ctx, &between, &output);
    weft_workspace_release(ctx, &workspace);
    return WEFT_OK;
}

static weft_iter iter_at(const void *inputs, int number)
{
    return ((const weft_iter *)inputs)[number];
}

weft_status weft_iter_concatenate(const weft_context *ctx, int count, const weft_iter *inputs,
                                  int mode, weft_iter output)
{
    weft_concatenation joined = {count, inputs, iter_at, mode};
    int64_t extents[WEFT_MAX_ORDER];
    weft_iter shape;
    WEFT_TRY(weft_concatenation_shape(&joined, extents, &shape));
    return weft_concatenation_run(ctx, &joined, &shape, output);
}

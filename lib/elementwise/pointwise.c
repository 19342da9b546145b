/* The pointwise operators. */
#include "elementwise/map.h"
#include "elementwise/operands.h"

#include <string.h>
#include <weft/iter_algorithms.h>
#include <weft/iter_pointwise.h>

/* Runs a leaf of A's type on checked operands. Where the type has none, A is copied. */
static weft_status apply(const char *operation, const weft_context *ctx, weft_map_kind kind,
                         const weft_iter *a, const weft_iter *b, const weft_iter *output)
{
    weft_map map = {.leaf = weft_leaves(ctx, a->dtype)->map[kind]};
    weft_traversal traversal = weft_map_traversal(map.leaf ? &map : NULL, a, b, output);
    traversal.streaming = weft_leaves(ctx, a->dtype)->streaming[kind];
    return weft_run_map(operation, ctx, traversal);
}

static weft_status check_arithmetic(const char *operation, const weft_iter *a, const weft_iter *b,
                                    const weft_iter *output)
{
    WEFT_TRY(weft_check_operands(operation, a, b, output));
    WEFT_TRY(weft_check_kind(operation, "A", a, WEFT_ARITHMETIC));
    if (b)
        WEFT_TRY(weft_check_same_type(operation, a, "B", b));
    return weft_check_same_type(operation, a, "the output", output);
}

/* `b` is NULL for an operator with one input. */
static weft_status arithmetic(const char *operation, const weft_context *ctx, weft_map_kind kind,
                              const weft_iter *a, const weft_iter *b, const weft_iter *output)
{
    WEFT_TRY(check_arithmetic(operation, a, b, output));
    return apply(operation, ctx, kind, a, b, output);
}

typedef enum side { SCALAR_RIGHT, SCALAR_LEFT } side;

static weft_status with_scalar(const char *operation, const weft_context *ctx, weft_map_kind kind,
                               side where, const weft_iter *tensor, weft_scalar scalar,
                               const weft_iter *output)
{
    weft_element element;
    WEFT_TRY(check_arithmetic(operation, tensor, NULL, output));
    WEFT_TRY(weft_scalar_convert(operation, "the scalar", scalar, tensor->dtype, &element));
    if (kind == WEFT_MAP_MULTIPLY) {
        /* This leaf keeps an infinite complex part apart from the other under a real factor. */
        weft_map map = {
            weft_leaves(ctx, tensor->dtype)->map[WEFT_MAP_SCALE], {.alpha = element}, true};
        return weft_run_map(operation, ctx, weft_map_traversal(&map, tensor, NULL, output));
    }
    weft_iter repeated = weft_repeated(tensor, &element);
    if (where == SCALAR_LEFT)
        return apply(operation, ctx, kind, &repeated, tensor, output);
    return apply(operation, ctx, kind, tensor, &repeated, output);
}

weft_status weft_iter_add(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter output)
{
    return arithmetic("add", ctx, WEFT_MAP_ADD, &a, &b, &output);
}

weft_status weft_iter_subtract(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter output)
{
    return arithmetic("subtract", ctx, WEFT_MAP_SUBTRACT, &a, &b, &output);
}

weft_status weft_iter_multiply(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter output)
{
    return arithmetic("multiply", ctx, WEFT_MAP_MULTIPLY, &a, &b, &output);
}

weft_status weft_iter_divide(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter output)
{
    return arithmetic("divide", ctx, WEFT_MAP_DIVIDE, &a, &b, &output);
}

weft_status weft_iter_add_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                 weft_iter output)
{
    return with_scalar("add_scalar", ctx, WEFT_MAP_ADD, SCALAR_RIGHT, &a, b, &output);
}

weft_status weft_iter_subtract_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                      weft_iter output)
{
    return with_scalar("subtract_scalar", ctx, WEFT_MAP_SUBTRACT, SCALAR_RIGHT, &a, b, &output);
}

weft_status weft_iter_multiply_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                      weft_iter output)
{
    return with_scalar("multiply_scalar", ctx, WEFT_MAP_MULTIPLY, SCALAR_RIGHT, &a, b, &output);
}

weft_status weft_iter_divide_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                    weft_iter output)
{
    return with_scalar("divide_scalar", ctx, WEFT_MAP_DIVIDE, SCALAR_RIGHT, &a, b, &output);
}

weft_status weft_iter_scalar_subtract(const weft_context *ctx, weft_scalar a, weft_iter b,
                                      weft_iter output)
{
    return with_scalar("scalar_subtract", ctx, WEFT_MAP_SUBTRACT, SCALAR_LEFT, &b, a, &output);
}

weft_status weft_iter_scalar_divide(const weft_context *ctx, weft_scalar a, weft_iter b,
                                    weft_iter output)
{
    return with_scalar("scalar_divide", ctx, WEFT_MAP_DIVIDE, SCALAR_LEFT, &b, a, &output);
}

weft_status weft_iter_negate(const weft_context *ctx, weft_iter a, weft_iter output)
{
    return arithmetic("negate", ctx, WEFT_MAP_NEGATE, &a, NULL, &output);
}

weft_status weft_iter_conjugate(const weft_context *ctx, weft_iter a, weft_iter output)
{
    return arithmetic("conjugate", ctx, WEFT_MAP_CONJUGATE, &a, NULL, &output);
}

static weft_status check_real_result(const char *operation, const weft_iter *a,
                                     const weft_iter *output)
{
    WEFT_TRY(weft_check_operands(operation, a, NULL, output));
    WEFT_TRY(weft_check_kind(operation, "A", a, WEFT_ARITHMETIC));
    return weft_check_result_type(operation, output, weft_real_dtype(a->dtype));
}

/* The parts of complex elements are real elements at twice the strides. */
static weft_status copy_part(const char *operation, const weft_context *ctx, weft_iter a,
                             bool imaginary, const weft_iter *output)
{
    WEFT_TRY(check_real_result(operation, &a, output));
    int64_t strides[WEFT_MAX_ORDER];
    if (a.dtype == output->dtype && imaginary)
        return weft_iter_fill(ctx, weft_int(0), *output);
    if (a.dtype != output->dtype && weft_count_elements(&a) > 0) {
        for (int mode = 0; mode < a.order; mode++)
            strides[mode] = a.extents[mode] > 1 ? 2 * a.strides[mode] : 0;
        a.strides = strides;
        a.dtype = output->dtype;
        a.data = (char *)a.data + (imaginary ? weft_dtype_size(a.dtype) : 0);
    }
    return weft_run_map(operation, ctx, weft_map_traversal(NULL, &a, NULL, output));
}

weft_status weft_iter_real_part(const weft_context *ctx, weft_iter a, weft_iter output)
{
    return copy_part("real_part", ctx, a, false, &output);
}

weft_status weft_iter_imaginary_part(const weft_context *ctx, weft_iter a, weft_iter output)
{
    return copy_part("imaginary_part", ctx, a, true, &output);
}

weft_status weft_iter_absolute_value(const weft_context *ctx, weft_iter a, weft_iter output)
{
    WEFT_TRY(check_real_result("absolute_value", &a, &output));
    return apply("absolute_value", ctx, WEFT_MAP_ABSOLUTE, &a, NULL, &output);
}

static void choose_segment(void *argument, const weft_segment *segment)
{
    const weft_movers *movers = argument;
    movers->choose(segment->data[0], (const uint8_t *)segment->data[3], segment->data[1],
                   segment->data[2], segment->count, segment->tiling->size[0]);
}

weft_status weft_iter_where(const weft_context *ctx, weft_iter condition, weft_iter a, weft_iter b,
                            weft_iter output)
{
    WEFT_TRY(weft_check_input("where", "the condition", &condition));
    if (condition.dtype != WEFT_BOOL)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "where: the condition is %s, but must be bool",
                         weft_dtype_name(condition.dtype));
    WEFT_TRY(weft_check_input("where", "A", &a));
    WEFT_TRY(weft_check_extents("where", "the condition", &condition, "A", &a));
    WEFT_TRY(weft_check_operands("where", &a, &b, &output));
    WEFT_TRY(weft_check_same_type("where", &a, "B", &b));
    WEFT_TRY(weft_check_same_type("where", &a, "the output", &output));
    weft_traversal traversal = {.count = 4,
                                .operands = {output, a, b, condition},
                                .writes = true,
                                .function = choose_segment,
                                .argument = (void *)weft_movers_for(weft_context_isa(ctx))};
    return weft_run_map("where", ctx, traversal);
}

typedef struct byte_comparison {
    size_t size;
    bool equal;
} byte_comparison;

static void compare_bytes(const void *a, const void *b, void *result, void *user)
{
    const byte_comparison *wanted = user;
    *(uint8_t *)result = (memcmp(a, b, wanted->size) == 0) == wanted->equal;
}

static weft_status compare(const char *operation, const weft_context *ctx, const weft_iter *a,
                           const weft_iter *b, weft_relation relation, const weft_iter *output)
{
    static const weft_map_kind kinds[] = {
        [WEFT_EQUAL] = WEFT_MAP_EQUAL,  [WEFT_NOT_EQUAL] = WEFT_MAP_NOT_EQUAL,
        [WEFT_LESS] = WEFT_MAP_LESS,    [WEFT_LESS_EQUAL] = WEFT_MAP_LESS_EQUAL,
        [WEFT_GREATER] = WEFT_MAP_LESS, [WEFT_GREATER_EQUAL] = WEFT_MAP_LESS_EQUAL,
    };
    WEFT_TRY(weft_check_result_type(operation, output, WEFT_BOOL));
    if ((unsigned)relation > WEFT_GREATER_EQUAL)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %d is no relation", operation, (int)relation);
    if (relation != WEFT_EQUAL && relation != WEFT_NOT_EQUAL)
        WEFT_TRY(weft_check_kind(operation, "A", a, WEFT_ORDERED));
    if (a->dtype == WEFT_OPAQUE) {
        byte_comparison wanted = {a->element_size, relation == WEFT_EQUAL};
        return weft_iter_transform2(ctx, *a, *b, compare_bytes, &wanted, WEFT_PARALLEL, *output);
    }
    bool swapped = relation == WEFT_GREATER || relation == WEFT_GREATER_EQUAL;
    return apply(operation, ctx, kinds[relation], swapped ? b : a, swapped ? a : b, output);
}

weft_status weft_iter_compare(const weft_context *ctx, weft_iter a, weft_iter b,
                              weft_relation relation, weft_iter output)
{
    WEFT_TRY(weft_check_operands("compare", &a, &b, &output));
    WEFT_TRY(weft_check_same_type("compare", &a, "B", &b));
    return compare("compare", ctx, &a, &b, relation, &output);
}

weft_status weft_iter_compare_scalar(const weft_context *ctx, weft_iter a, weft_scalar b,
                                     weft_relation relation, weft_iter output)
{
    weft_element element;
    WEFT_TRY(weft_check_operands("compare_scalar", &a, NULL, &output));
    WEFT_TRY(weft_scalar_convert("compare_scalar", "the scalar", b, a.dtype, &element));
    weft_iter repeated = weft_repeated(&a, &element);
    return compare("compare_scalar", ctx, &a, &repeated, relation, &output);
}

#include "elementwise/cases.h"

static double numbers[12] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
static const int64_t two_by_three[] = {2, 3}, three_by_two[] = {3, 2};
static const weft_iter a = {numbers, WEFT_F64, 2, two_by_three, (const int64_t[]){1, 2}, 0};
static const weft_iter c = {numbers + 6, WEFT_F64, 2, two_by_three, (const int64_t[]){1, 2}, 0};
static const weft_iter tall = {numbers + 6, WEFT_F64, 2, three_by_two, (const int64_t[]){1, 3}, 0};

static weft_iter as(weft_iter iter, weft_dtype dtype)
{
    iter.dtype = dtype;
    iter.element_size = 5;
    return iter;
}

static void assert_nothing_changed(void)
{
    for (int i = 0; i < COUNT(numbers); i++)
        ck_assert(numbers[i] == i + 1);
}

START_TEST(bad_shapes_are_named_with_their_values)
{
    assert_fails(weft_iter_add(NULL, a, tall, c), WEFT_ERROR_SHAPE,
                 "add: mode 0 of A has extent 2, but mode 0 of B has extent 3");
    assert_fails(weft_iter_copy(NULL, VECTOR(numbers, WEFT_F64), c), WEFT_ERROR_SHAPE,
                 "copy: A has order 1, but the output has order 2");
    assert_fails(weft_iter_transpose(NULL, a, (int[]){1, 0}, c), WEFT_ERROR_SHAPE,
                 "mode 1 of A has extent 3, but mode 0 of the output has extent 2");
    assert_fails(weft_iter_min_element(NULL, vector_of(NULL, WEFT_F64, (int64_t[]){0}), NULL),
                 WEFT_ERROR_SHAPE, "A is empty");
    weft_iter repeated = c, huge = c;
    repeated.strides = (int64_t[]){1, 0};
    huge.extents = (int64_t[]){INT64_C(1) << 40, INT64_C(1) << 40};
    assert_fails(weft_iter_fill(NULL, weft_int(0), repeated), WEFT_ERROR_OVERLAP,
                 "the output overlaps itself");
    assert_fails(weft_iter_fill(NULL, weft_int(0), huge), WEFT_ERROR_LIMIT, "overflows");
    assert_nothing_changed();
}
END_TEST

START_TEST(bad_types_are_named)
{
    weft_scalar sum;
    assert_fails(weft_iter_add(NULL, a, as(a, WEFT_F32), c), WEFT_ERROR_TYPE,
                 "A is float64, but B is float32");
    assert_fails(weft_iter_negate(NULL, as(a, WEFT_BOOL), as(c, WEFT_BOOL)), WEFT_ERROR_TYPE,
                 "bool elements, which have no arithmetic");
    assert_fails(weft_iter_copy(NULL, as(a, WEFT_C64), c), WEFT_ERROR_TYPE, "take the real part");
    assert_fails(weft_iter_copy(NULL, as(a, WEFT_OPAQUE), c), WEFT_ERROR_TYPE,
                 "A is opaque, but the output is float64");
    assert_fails(weft_iter_sum(NULL, as(a, WEFT_OPAQUE), &sum), WEFT_ERROR_TYPE, "opaque elements");
    assert_fails(weft_iter_sort(NULL, as(a, WEFT_C64), 0, as(c, WEFT_C64)), WEFT_ERROR_TYPE,
                 "complex64 elements, which have no order");
    assert_fails(
        weft_iter_compare(NULL, as(a, WEFT_C64), as(a, WEFT_C64), WEFT_LESS, as(c, WEFT_BOOL)),
        WEFT_ERROR_TYPE, "no order");
    assert_fails(weft_iter_compare(NULL, a, a, WEFT_LESS, c), WEFT_ERROR_TYPE,
                 "the result is bool, but the output is float64");
    assert_fails(weft_iter_real_part(NULL, as(a, WEFT_C64), c), WEFT_ERROR_TYPE,
                 "the result is float32");
    assert_fails(weft_iter_fill(NULL, weft_int(300), as(c, WEFT_U8)), WEFT_ERROR_TYPE,
                 "300, which uint8 cannot hold");
    assert_nothing_changed();
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    assert_fails(weft_iter_transpose(NULL, a, (int[]){1, 1}, tall), WEFT_ERROR_ARGUMENT,
                 "the permutation has mode 1 twice");
    assert_fails(weft_iter_transpose(NULL, a, (int[]){2, 0}, tall), WEFT_ERROR_ARGUMENT,
                 "entry 0 of the permutation is 2, but A has order 2");
    assert_fails(weft_iter_transpose(NULL, a, NULL, tall), WEFT_ERROR_ARGUMENT, "NULL");
    assert_fails(weft_iter_sort(NULL, a, 2, c), WEFT_ERROR_ARGUMENT,
                 "A has order 2, and so no mode 2");
    assert_fails(weft_iter_compare(NULL, a, a, (weft_relation)6, as(c, WEFT_BOOL)),
                 WEFT_ERROR_ARGUMENT, "6 is no relation");
    assert_fails(weft_iter_for_each(NULL, a, NULL, NULL, WEFT_SERIAL), WEFT_ERROR_ARGUMENT,
                 "`visit` is NULL");
    assert_fails(weft_iter_norm(NULL, a, NULL), WEFT_ERROR_ARGUMENT, "the result is NULL");
    bool answer;
    assert_fails(weft_iter_any_of(NULL, as(a, WEFT_OPAQUE), NULL, NULL, WEFT_SERIAL, &answer),
                 WEFT_ERROR_ARGUMENT, "`test` is NULL");
    assert_fails(weft_iter_any_of(NULL, a, NULL, NULL, (weft_execution)7, &answer),
                 WEFT_ERROR_ARGUMENT, "the execution is 7");
    assert_nothing_changed();
}
END_TEST

START_TEST(only_overlap_and_sorting_need_workspace)
{
    weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
    ctx.workspace_limit = 0;
    weft_iter shifted = a;
    shifted.data = numbers + 1;
    assert_fails(weft_iter_copy(&ctx, a, shifted), WEFT_ERROR_WORKSPACE, "copy: needs");
    assert_fails(weft_iter_sort(&ctx, a, 0, c), WEFT_ERROR_WORKSPACE, "sort: needs");
    assert_nothing_changed();
    assert_ok(weft_iter_add(&ctx, a, c, c));
    assert_ok(weft_iter_subtract(&ctx, c, a, c));
    assert_nothing_changed();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, bad_shapes_are_named_with_their_values);
    tcase_add_test(tests, bad_types_are_named);
    tcase_add_test(tests, bad_arguments_are_named);
    tcase_add_test(tests, only_overlap_and_sorting_need_workspace);
}

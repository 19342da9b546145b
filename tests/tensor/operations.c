/* What the tensor level adds to the operations on iterators: results, offsets and null checks. */
#include "support/tensors.h"

#include <math.h>

static bool above_3(const void *element, void *user)
{
    (void)user;
    return *(const double *)element > 3;
}

static bool greater(const void *a, const void *b, void *user)
{
    (void)user;
    return *(const double *)a > *(const double *)b;
}

static void square(void *element, void *user)
{
    (void)user;
    *(double *)element *= *(double *)element;
}

static void tenfold_position(int64_t position, void *result, void *user)
{
    (void)user;
    *(double *)result = 10 * (double)position;
}

static void halve_to_int(const void *a, void *result, void *user)
{
    (void)user;
    *(int32_t *)result = (int32_t)(*(const double *)a / 2);
}

static void difference(const void *a, const void *b, void *result, void *user)
{
    (void)user;
    *(double *)result = *(const double *)a - *(const double *)b;
}

static void append_digit(void *total, const void *element, void *user)
{
    (void)user;
    *(double *)total = *(double *)total * 10 + *(const double *)element;
}

static bool sum_heads(const weft_stride_iter *fibers, int64_t length, int worker, void *total)
{
    (void)worker;
    *(double *)total += (double)length * *(double *)weft_stride_at(fibers[0], 0);
    return true;
}

/* Rows 1 3 5 and 2 4 6, last-order, with offsets. */
static weft_tensor *a;

static void make_a(void)
{
    a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 3), weft_last_order(2));
    assert_ok(weft_set_offsets(a, (int64_t[]){10, -1}));
}

static void free_a(void)
{
    weft_tensor_free(a);
}

START_TEST(writing_follows_the_index_order_in_every_layout)
{
    assert_ok(weft_generate(NULL, tenfold_position, NULL, WEFT_SERIAL, a));
    assert_numbers(a, 0, 10, 20, 30, 40, 50);
    assert_ok(weft_iota(NULL, weft_int(1), a));
    ck_assert(memcmp(weft_tensor_data(a), (double[]){1, 3, 5, 2, 4, 6}, sizeof(double[6])) == 0);
    assert_ok(weft_for_each(NULL, a, square, NULL, WEFT_PARALLEL));
    assert_numbers(a, 1, 4, 9, 16, 25, 36);
}
END_TEST

START_TEST(a_new_pointwise_result_takes_layout_and_offsets)
{
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    weft_tensor *b = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 3), NULL), *made[6] = {NULL};
    assert_ok(weft_copy(&ctx, a, WEFT_I64, &made[0]));
    assert_ok(weft_copy_if(&ctx, a, above_3, NULL, WEFT_SERIAL, &made[1]));
    assert_ok(weft_transform(&ctx, a, halve_to_int, NULL, WEFT_SERIAL, WEFT_I32, &made[2]));
    assert_ok(weft_transform2(&ctx, a, b, difference, NULL, WEFT_SERIAL, WEFT_F64, &made[3]));
    assert_ok(weft_compare_scalar(&ctx, a, weft_int(2), WEFT_LESS_EQUAL, &made[4]));
    assert_ok(weft_scalar_divide(&ctx, weft_int(60), a, &made[5]));
    assert_numbers(made[0], 1, 2, 3, 4, 5, 6);
    assert_numbers(made[1], 0, 0, 0, 4, 5, 6);
    assert_numbers(made[2], 0, 1, 1, 2, 2, 3);
    assert_numbers(made[3], 0, 0, 0, 0, 0, 0);
    assert_numbers(made[4], 1, 1, 0, 0, 0, 0);
    assert_numbers(made[5], 60, 30, 20, 15, 12, 10);
    ck_assert(weft_tensor_dtype(made[0]) == WEFT_I64 && weft_tensor_dtype(made[4]) == WEFT_BOOL);
    for (int i = 0; i < 6; i++) {
        assert_layout(made[i], 1, 0);
        assert_offsets(made[i], 10, -1);
    }
    free_tensor_list(6, made);
    weft_tensor_free(b);
    ck_assert_uint_eq(books.held, 0);
}
END_TEST

START_TEST(copy_if_leaves_the_rest_of_an_existing_result)
{
    weft_tensor *c = tensor_of(WEFT_SHAPE(2, 3), (double[]){9, 9, 9, 9, 9, 9});
    assert_ok(weft_copy_if(NULL, a, above_3, NULL, WEFT_PARALLEL, &c));
    assert_numbers(c, 9, 9, 9, 4, 5, 6);
    weft_tensor_free(c);
}
END_TEST

START_TEST(transposing_and_sorting_give_zero_offsets)
{
    weft_tensor *cube = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), NULL);
    weft_tensor *turned = NULL, *transposed = NULL, *sorted = NULL;
    assert_ok(weft_transpose(NULL, cube, (int[]){2, 0, 1}, &turned));
    assert_extents(turned, 3, 4, 2);
    ck_assert(*(double *)weft_at(turned, WEFT_INDEX(2, 1, 0)) == 18);
    assert_ok(weft_transpose(NULL, a, (int[]){1, 0}, &transposed));
    assert_numbers(transposed, 1, 3, 5, 2, 4, 6);
    assert_layout(transposed, 1, 0);
    assert_offsets(transposed, 0, 0);
    assert_ok(weft_sort_by(NULL, a, 1, greater, NULL, WEFT_SERIAL, &sorted));
    assert_numbers(sorted, 5, 6, 3, 4, 1, 2);
    assert_offsets(sorted, 0, 0);
    assert_ok(weft_sort(NULL, sorted, 1, &sorted));
    assert_numbers(sorted, 1, 2, 3, 4, 5, 6);
    free_tensors(cube, turned, transposed, sorted);
}
END_TEST

#define assert_located(call, ...)                                                                  \
    ck_assert((call) == WEFT_OK && list_is(2, index, WEFT_INDEX(__VA_ARGS__)))

START_TEST(located_indices_count_from_the_offsets)
{
    weft_tensor *b = tensor_of(WEFT_SHAPE(2, 3), (double[]){1, 2, 0, 4, 0, 6});
    int64_t index[2];
    bool found;
    assert_located(weft_find(NULL, a, weft_int(5), &found, index), 10, 1);
    assert_located(weft_find_if(NULL, a, above_3, NULL, WEFT_SERIAL, &found, index), 11, 0);
    assert_located(weft_mismatch(NULL, a, b, &found, index), 10, 0);
    assert_located(weft_min_element(NULL, a, index), 10, -1);
    assert_located(weft_max_element(NULL, a, index), 11, 1);
    assert_located(weft_min_element_by(NULL, a, greater, NULL, WEFT_SERIAL, index), 11, 1);
    assert_located(weft_max_element_by(NULL, a, greater, NULL, WEFT_SERIAL, index), 10, -1);
    assert_located(weft_find(NULL, a, weft_int(7), &found, index), 10, -1);
    ck_assert(!found);
    assert_ok(weft_find(NULL, a, weft_int(6), &found, NULL));
    ck_assert(found);
    weft_tensor_free(b);
}
END_TEST

START_TEST(counts_tests_and_folds_see_every_element)
{
    weft_tensor *ones = tensor_of(WEFT_SHAPE(2, 3), (double[]){1, 1, 1, 1, 1, 1});
    int64_t sixes, large;
    bool all, any, none;
    double digits = 9, less_one = 9, heads = 0;
    assert_ok(weft_count(NULL, a, weft_int(6), &sixes));
    assert_ok(weft_count_if(NULL, a, above_3, NULL, WEFT_SERIAL, &large));
    assert_ok(weft_all_of(NULL, a, above_3, NULL, WEFT_SERIAL, &all));
    assert_ok(weft_any_of(NULL, a, above_3, NULL, WEFT_SERIAL, &any));
    assert_ok(weft_none_of(NULL, ones, above_3, NULL, WEFT_SERIAL, &none));
    ck_assert(sixes == 1 && large == 3 && !all && any && none);
    assert_ok(weft_accumulate(NULL, a, append_digit, NULL, WEFT_SERIAL, &digits));
    assert_ok(
        weft_inner_product(NULL, a, ones, append_digit, difference, NULL, WEFT_SERIAL, &less_one));
    assert_ok(weft_for_each_fiber(NULL, 1, &a, 1, sum_heads, &heads, WEFT_SERIAL));
    ck_assert(digits == 9123456 && less_one == 9012345 && heads == 9);
    weft_tensor_free(ones);
}
END_TEST

START_TEST(parts_of_complex_numbers_are_real)
{
    weft_tensor *z = counting_tensor(WEFT_C64, WEFT_SHAPE(1), NULL), *parts[3] = {NULL};
    set_number_at(z, 0, 3 - 4 * I);
    assert_ok(weft_real_part(NULL, z, &parts[0]));
    assert_ok(weft_imaginary_part(NULL, z, &parts[1]));
    assert_ok(weft_absolute_value(NULL, z, &parts[2]));
    for (int i = 0; i < 3; i++)
        ck_assert(weft_tensor_dtype(parts[i]) == WEFT_F32 &&
                  number_at(parts[i], 0) == ((double[]){3, -4, 5})[i]);
    weft_tensor *real = NULL;
    ck_assert(weft_copy(NULL, z, WEFT_F32, &real) == WEFT_ERROR_TYPE && !real);
    free_tensors(z, parts[0], parts[1], parts[2]);
}
END_TEST

START_TEST(bad_operands_and_results_are_refused)
{
    weft_tensor *other = counting_tensor(WEFT_F64, WEFT_SHAPE(3, 2), NULL), *c = NULL;
    double norm;
    assert_fails(weft_add(NULL, a, other, &c), WEFT_ERROR_SHAPE, "extent 3");
    assert_fails(weft_negate(NULL, a, &other), WEFT_ERROR_SHAPE, "extent 3");
    assert_fails(weft_copy(NULL, a, WEFT_F32, &a), WEFT_ERROR_TYPE,
                 "is float64, but must be float32");
    assert_fails(weft_transform(NULL, a, halve_to_int, NULL, WEFT_SERIAL, WEFT_OPAQUE, &c),
                 WEFT_ERROR_TYPE, "element size");
    assert_fails(weft_transpose(NULL, a, (int[]){0, 2}, &c), WEFT_ERROR_ARGUMENT,
                 "permutation[1] is 2");
    assert_fails(weft_add(NULL, a, NULL, &c), WEFT_ERROR_ARGUMENT, "add: B is NULL");
    assert_fails(weft_add(NULL, a, a, NULL), WEFT_ERROR_ARGUMENT, "add: result is NULL");
    assert_fails(weft_norm(NULL, NULL, &norm), WEFT_ERROR_ARGUMENT, "norm: A is NULL");
    ck_assert_ptr_null(c);
    assert_numbers(other, 1, 2, 3, 4, 5, 6);
    weft_tensor_free(other);
}
END_TEST

enum {
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    ADD_2,
    SUBTRACT_2,
    MULTIPLY_2,
    DIVIDE_2,
    FROM_2,
    NEGATE,
    CONJUGATE,
    DIFFER,
    OPERATORS
};

static weft_status apply(int which, const weft_context *ctx, const weft_tensor *x,
                         const weft_tensor *y, weft_tensor **result)
{
    typedef weft_status of_two(const weft_context *, const weft_tensor *, const weft_tensor *,
                               weft_tensor **);
    typedef weft_status with_scalar(const weft_context *, const weft_tensor *, weft_scalar,
                                    weft_tensor **);
    static of_two *const binary[] = {weft_add, weft_subtract, weft_multiply, weft_divide};
    static with_scalar *const scalar[] = {weft_add_scalar, weft_subtract_scalar,
                                          weft_multiply_scalar, weft_divide_scalar};
    if (which <= DIVIDE)
        return binary[which](ctx, x, y, result);
    if (which <= DIVIDE_2)
        return scalar[which - ADD_2](ctx, x, weft_int(2), result);
    if (which == FROM_2)
        return weft_scalar_subtract(ctx, weft_int(2), x, result);
    if (which == DIFFER)
        return weft_compare(ctx, x, y, WEFT_NOT_EQUAL, result);
    return (which == NEGATE ? weft_negate : weft_conjugate)(ctx, x, result);
}

static double complex expected_of(int which, bool whole, double complex x, double complex y)
{
    double complex values[] = {x + y, x - y, x * y, x / y, x + 2,   x - 2,
                               x * 2, x / 2, 2 - x, -x,    conj(x), x != y};
    return whole ? trunc(creal(values[which])) : values[which];
}

START_TEST(operators_hold_over_layouts_offsets_views_and_threads)
{
    random_start(0);
    for (int trial = 0; trial < 40 * OPERATORS; trial++) {
        int64_t extents[4];
        int order = random_shape(4, extents), which = trial % OPERATORS;
        weft_dtype dtype = random_arithmetic_type();
        weft_context ctx = random_context();
        weft_tensor *x = random_tensor(dtype, order, extents),
                    *y = random_tensor(dtype, order, extents);
        weft_tensor *result =
            random_between(0, 1)
                ? random_tensor(which == DIFFER ? WEFT_BOOL : dtype, order, extents)
                : NULL;
        for (int64_t position = 0; position < weft_tensor_size(y); position++)
            if (number_at(y, position) == 0)
                set_number_at(y, position, 1);
        assert_ok(apply(which, &ctx, x, y, &result));
        bool right = true, whole = dtype == WEFT_I32 || dtype == WEFT_I64;
        for (int64_t position = 0; right && position < weft_tensor_size(x); position++)
            right =
                cabs(number_at(result, position) - expected_of(which, whole, number_at(x, position),
                                                               number_at(y, position))) < 1e-5;
        ck_assert_msg(right, "trial %d", trial);
        free_tensors(x, y, result);
    }
}
END_TEST

static double complex value_of(weft_scalar scalar)
{
    return scalar.dtype == WEFT_I64 ? (double)scalar.as.i64
                                    : scalar.as.c128[0] + scalar.as.c128[1] * I;
}

START_TEST(reductions_and_equality_hold_over_layouts_offsets_views_and_threads)
{
    random_start(1);
    for (int trial = 0; trial < 200; trial++) {
        int64_t extents[4];
        int order = random_shape(4, extents);
        weft_dtype dtype = random_arithmetic_type();
        weft_context ctx = random_context();
        weft_tensor *x = random_tensor(dtype, order, extents),
                    *y = random_tensor(dtype, order, extents);
        double complex sum = 0, inner = 0, squares = 0;
        bool same = true, equal_before, equal_after;
        for (int64_t position = 0; position < weft_tensor_size(x); position++) {
            sum += number_at(x, position);
            inner += conj(number_at(x, position)) * number_at(y, position);
            squares += conj(number_at(x, position)) * number_at(x, position);
            same &= number_at(x, position) == number_at(y, position);
        }
        weft_scalar got_sum, got_inner;
        double norm;
        assert_ok(weft_sum(&ctx, x, &got_sum));
        assert_ok(weft_inner(&ctx, x, y, true, &got_inner));
        assert_ok(weft_norm(&ctx, x, &norm));
        assert_ok(weft_equal(&ctx, x, y, &equal_before));
        assert_ok(weft_assign(&ctx, x, y));
        assert_ok(weft_equal(&ctx, x, y, &equal_after));
        ck_assert_msg(value_of(got_sum) == sum && value_of(got_inner) == inner &&
                          fabs(norm - sqrt(creal(squares))) < 1e-4 && equal_before == same &&
                          equal_after,
                      "trial %d", trial);
        free_tensors(x, y);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_a, free_a);
    tcase_add_test(tests, writing_follows_the_index_order_in_every_layout);
    tcase_add_test(tests, a_new_pointwise_result_takes_layout_and_offsets);
    tcase_add_test(tests, copy_if_leaves_the_rest_of_an_existing_result);
    tcase_add_test(tests, transposing_and_sorting_give_zero_offsets);
    tcase_add_test(tests, located_indices_count_from_the_offsets);
    tcase_add_test(tests, counts_tests_and_folds_see_every_element);
    tcase_add_test(tests, parts_of_complex_numbers_are_real);
    tcase_add_test(tests, bad_operands_and_results_are_refused);
    tcase_add_test(tests, operators_hold_over_layouts_offsets_views_and_threads);
    tcase_add_test(tests, reductions_and_equality_hold_over_layouts_offsets_views_and_threads);
}

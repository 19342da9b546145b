/* What the operations around a contraction do with layouts, offsets, limits and bad arguments.
 * elementwise/against_numpy.py checks their values. */
#include "support/tensors.h"

#include <math.h>

static weft_tensor *reduced(const weft_tensor *a, weft_reduction kind, int count, const int *modes,
                            bool keep)
{
    weft_tensor *result = NULL;
    assert_ok(weft_reduce(NULL, a, kind, count, modes, keep, &result));
    return result;
}

START_TEST(a_data_set_is_centred_in_place)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(3, 2), weft_last_order(2)), *repeated;
    weft_tensor *means = reduced(a, WEFT_MEAN, 1, (int[]){0}, true);
    assert_extents(means, 1, 2);
    assert_ok(weft_broadcast(means, WEFT_SHAPE(3, 2), &repeated));
    assert_fails(weft_subtract(NULL, a, means, &a), WEFT_ERROR_SHAPE, "has extent 1");
    assert_ok(weft_subtract(NULL, a, repeated, &a));
    assert_numbers(a, -1, 0, 1, -1, 0, 1);
    free_tensors(a, means, repeated);
}
END_TEST

START_TEST(a_reduction_follows_the_layout_and_a_position_the_offsets)
{
    weft_tensor *a = counting_tensor(WEFT_I32, WEFT_SHAPE(4, 2, 3), (int[]){2, 0, 1});
    assert_ok(weft_set_offsets(a, (int64_t[]){1, -5, 7}));
    weft_tensor *sum = reduced(a, WEFT_SUM, 1, NULL, false);
    weft_tensor *along = reduced(a, WEFT_ARGMAX, 1, (int[]){1}, true);
    weft_tensor *among = reduced(a, WEFT_ARGMAX, 2, (int[]){2, 0}, false);
    ck_assert_int_eq(weft_tensor_dtype(sum), WEFT_I64);
    assert_numbers(sum, 10, 26, 42, 58, 74, 90);
    assert_layout(sum, 1, 0);
    assert_offsets(sum, 0, 0);
    assert_layout(along, 2, 0, 1);
    assert_numbers(along, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4);
    assert_numbers(among, 11, 11);
    free_tensors(a, sum, along, among);
}
END_TEST

/* Along the fastest mode and across it, in chunks on several threads. */
START_TEST(long_reductions_stay_accurate)
{
    const int64_t length = INT64_C(1) << 25;
    const int mode = _i;
    int64_t extents[] = {2, 2}, strides[] = {1, 1};
    extents[mode] = length;
    strides[mode] = 0;
    float ones[] = {1, 1}, sums[2];
    assert_ok(weft_iter_reduce(NULL, (weft_iter){ones, WEFT_F32, 2, extents, strides, 0}, WEFT_SUM,
                               1, &mode,
                               (weft_iter){sums, WEFT_F32, 1, (int64_t[]){2}, (int64_t[]){1}, 0}));
    ck_assert(sums[0] == (float)length && sums[1] == (float)length);

    /* An outlier comes first, and the chunks of the norm differ in their scale. */
    enum { TERMS = 1 << 18 };
    extents[mode] = TERMS;
    weft_tensor *a;
    assert_ok(weft_tensor_create(NULL, WEFT_F64, 2, extents, NULL, &a));
    assert_ok(weft_fill(NULL, weft_real(1e9 + 0.1), a));
    set_number_at(a, 0, 0);
    weft_tensor *variance = reduced(a, WEFT_VARIANCE, 1, &mode, false);
    double expected = (1e9 + 0.1) * (1e9 + 0.1) / TERMS * (TERMS - 1) / TERMS;
    ck_assert_double_eq_tol(creal(number_at(variance, 0)), expected, 1e-10 * expected);
    ck_assert(number_at(variance, 1) == 0);
    assert_ok(weft_fill(NULL, weft_real(0x1p-700), a));
    set_number_at(a, mode ? 2 * (TERMS / 2) : TERMS / 2, 0x3p700);
    set_number_at(a, 0, 0x4p700);
    weft_tensor *norm = reduced(a, WEFT_NORM, 1, &mode, false);
    ck_assert(number_at(norm, 0) == 0x5p700 && number_at(norm, 1) == 0x1p-691);
    free_tensors(a, variance, norm);
}
END_TEST

START_TEST(a_reduction_without_workspace_has_the_same_bits)
{
    weft_context ctx = eager_context(3, WEFT_ISA_DEFAULT);
    weft_tensor *a, *results[2] = {NULL, NULL};
    bool equal;
    assert_ok(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(70, 500), NULL, &a));
    assert_ok(weft_random(NULL, WEFT_NORMAL, 1, a));
    assert_ok(weft_reduce(&ctx, a, WEFT_VARIANCE, 1, (int[]){1}, false, &results[0]));
    ctx.workspace_limit = 0;
    assert_ok(weft_reduce(&ctx, a, WEFT_VARIANCE, 1, (int[]){1}, false, &results[1]));
    assert_ok(weft_equal(NULL, results[0], results[1], &equal));
    ck_assert(equal);
    free_tensors(a, results[0], results[1]);
}
END_TEST

START_TEST(an_infinite_bound_clips_no_integer)
{
    int8_t narrow[] = {INT8_MIN, -1, INT8_MAX};
    uint64_t wide[] = {0, 5, UINT64_MAX};
    const int64_t three = 3, one = 1;
    weft_iter a = {narrow, WEFT_I8, 1, &three, &one, 0}, b = {wide, WEFT_U64, 1, &three, &one, 0};
    const weft_scalar bounds[] = {weft_real(-INFINITY), weft_real(INFINITY)};
    assert_ok(weft_iter_apply(NULL, a, WEFT_CLIP, 2, bounds, a));
    assert_ok(weft_iter_apply(NULL, b, WEFT_CLIP, 2, bounds, b));
    ck_assert(narrow[0] == INT8_MIN && narrow[2] == INT8_MAX && wide[0] == 0 &&
              wide[2] == UINT64_MAX);
    assert_ok(weft_iter_apply(NULL, a, WEFT_CLIP, 2, (weft_scalar[]){weft_int(0), bounds[1]}, a));
    ck_assert(narrow[0] == 0 && narrow[1] == 0 && narrow[2] == INT8_MAX);
}
END_TEST

START_TEST(new_results_and_views_have_the_stated_format)
{
    weft_tensor *a = counting_tensor(WEFT_I32, WEFT_SHAPE(2, 3), weft_last_order(2));
    weft_tensor *b = counting_tensor(WEFT_I32, WEFT_SHAPE(2, 3), NULL), *t[7] = {NULL};
    assert_ok(weft_set_offsets(a, (int64_t[]){1, 5}));
    assert_ok(weft_apply(NULL, a, WEFT_SQRT, 0, NULL, &t[0]));
    ck_assert(weft_tensor_dtype(t[0]) == WEFT_F64 && number_at(t[0], 3) == 2);
    assert_offsets(t[0], 1, 5);
    assert_ok(weft_compare_scalar(NULL, a, weft_int(3), WEFT_LESS, &t[1]));
    assert_ok(weft_where(NULL, t[1], b, b, &t[2]));
    assert_offsets(t[2], 1, 5);
    assert_layout(t[2], 1, 0);
    assert_ok(weft_concatenate(NULL, 2, (weft_tensor *[]){a, b}, 0, &t[3]));
    assert_numbers(t[3], 1, 2, 1, 2, 3, 4, 3, 4, 5, 6, 5, 6);
    assert_offsets(t[3], 0, 0);
    assert_layout(t[3], 1, 0);
    assert_ok(weft_broadcast(a, WEFT_SHAPE(4, 2, 3), &t[4]));
    assert_offsets(t[4], 0, 1, 5);
    assert_layout(t[4], 2, 1, 0);
    assert_ok(weft_diagonal(a, 0, 1, 1, &t[5]));
    assert_offsets(t[5], 0);
    assert_ok(weft_fill(NULL, weft_int(0), t[5]));
    assert_numbers(a, 1, 2, 0, 4, 5, 0);
    assert_ok(weft_view_reshaped(b, WEFT_SHAPE(3, 2), &t[6]));
    assert_ok(weft_set(t[6], WEFT_INDEX(0, 1), weft_int(9)));
    assert_numbers(b, 1, 2, 3, 9, 5, 6);
    free_tensor_list(7, t);
    for (int i = 0; i < 2; i++) {
        assert_ok(weft_diagonal(a, 0, 1, i ? INT64_MAX : INT64_MIN, &t[0]));
        assert_extents(t[0], 0);
        weft_tensor_free(t[0]);
    }
    free_tensors(a, b);
}
END_TEST

START_TEST(bad_arguments_are_named_and_change_nothing)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 3), weft_last_order(2));
    weft_tensor *v = counting_tensor(WEFT_F64, WEFT_SHAPE(2), NULL), *r = NULL;
    weft_tensor *n = counting_tensor(WEFT_I32, WEFT_SHAPE(2), NULL);
    weft_tensor *z = counting_tensor(WEFT_C128, WEFT_SHAPE(2, 0), NULL);
    weft_tensor *truths = counting_tensor(WEFT_BOOL, WEFT_SHAPE(2), NULL);
    const weft_status argument = WEFT_ERROR_ARGUMENT, shape = WEFT_ERROR_SHAPE,
                      type = WEFT_ERROR_TYPE;
    const weft_scalar bounds[] = {weft_int(-1), weft_real(0.5)};
    bool answer = true;
    assert_fails(weft_reduce(NULL, a, 8, 1, NULL, false, &r), argument, "8 is no reduction");
    assert_fails(weft_reduce(NULL, a, WEFT_SUM, 3, NULL, false, &r), argument, "3 modes");
    assert_fails(weft_reduce(NULL, a, WEFT_SUM, 1, (int[]){2}, false, &r), argument,
                 "modes[0] is 2");
    assert_fails(weft_reduce(NULL, a, WEFT_SUM, 2, (int[]){1, 1}, false, &r), argument,
                 "both mode 1");
    assert_fails(weft_reduce(NULL, a, WEFT_SUM, 1, NULL, false, &v), shape,
                 "mode 0 of the output has extent 2, but that of the result has extent 3");
    assert_fails(weft_reduce(NULL, a, WEFT_SUM, 2, NULL, false, &v), shape, "output has order 1");
    assert_fails(weft_reduce(NULL, a, WEFT_ARGMIN, 1, (int[]){1}, false, &n), type,
                 "the result is int64, but the output is int32");
    assert_fails(weft_reduce(NULL, z, WEFT_MINIMUM, 1, NULL, false, &r), type, "have no order");
    assert_fails(weft_apply(NULL, a, 8, 0, NULL, &r), argument, "8 is no function");
    assert_fails(weft_apply(NULL, v, WEFT_POW, 0, NULL, &v), argument, "is 0, but must be 1");
    assert_fails(weft_apply(NULL, v, WEFT_POW, 1, NULL, &v), argument, "parameters is NULL");
    assert_fails(weft_apply(NULL, n, WEFT_POW, 1, bounds, &n), argument, "cannot be -1");
    assert_fails(weft_apply(NULL, n, WEFT_CLIP, 2, bounds, &n), type, "the upper bound");
    assert_fails(weft_apply(NULL, z, WEFT_CLIP, 2, bounds, &r), type, "have no order");
    assert_fails(weft_apply(NULL, n, WEFT_EXP, 0, NULL, &n), type, "must be float64");
    assert_fails(weft_where(NULL, n, v, v, &v), type, "the condition is int32");
    assert_fails(weft_where(NULL, truths, a, a, &r), shape, "the condition has order 1");
    assert_fails(weft_where(NULL, truths, v, n, &v), type, "B is int32");
    assert_fails(weft_random(NULL, 2, 0, v), argument, "2 is no distribution");
    assert_fails(weft_random(NULL, WEFT_UNIFORM, 0, n), type, "the output is int32");
    assert_fails(weft_allclose(NULL, v, v, -1, 0, &answer), argument, "are -1 and 0");
    assert_fails(weft_allclose(NULL, v, v, 0, NAN, &answer), argument, "must be 0 or more");
    assert_fails(weft_allclose(NULL, v, a, 0, 0, &answer), shape, "B has order 2");
    assert_fails(weft_concatenate(NULL, 0, &a, 0, &r), argument, "0 inputs");
    assert_fails(weft_concatenate(NULL, 1, &a, 2, &r), argument, "no mode 2");
    assert_fails(weft_concatenate(NULL, 2, (weft_tensor *[]){a, NULL}, 0, &r), argument,
                 "inputs[1] is NULL");
    assert_fails(weft_concatenate(NULL, 2, (weft_tensor *[]){a, v}, 0, &r), shape,
                 "inputs[1] has order 1");
    assert_fails(weft_concatenate(NULL, 2, (weft_tensor *[]){v, n}, 0, &r), type,
                 "inputs[1] is int32");
    assert_fails(weft_concatenate(NULL, 2, (weft_tensor *[]){v, v}, 0, &v), shape,
                 "the result has extent 4, but mode 0 of the output has extent 2");
    assert_fails(weft_broadcast(v, WEFT_SHAPE(2, 3), &r), shape,
                 "mode 0 of the tensor has extent 2, but mode 1 of the view would have extent 3");
    assert_fails(weft_broadcast(a, WEFT_SHAPE(3), &r), shape, "would have order 1");
    assert_fails(weft_broadcast(v, WEFT_SHAPE(INT64_MAX, 2), &r), WEFT_ERROR_LIMIT, "overflows");
    assert_fails(weft_diagonal(a, 1, 1, 0, &r), argument, "both modes are mode 1");
    assert_fails(weft_diagonal(a, 0, 2, 0, &r), argument, "no mode 2");
    assert_fails(weft_view_reshaped(a, WEFT_SHAPE(5), &r), shape, "new extents hold 5");
    assert_fails(weft_view_reshaped(a, WEFT_SHAPE(6), &r), WEFT_ERROR_UNSUPPORTED, "groups of 2");
    assert_fails(weft_ttv_scaled(NULL, weft_complex(0, 1), a, v, 0, weft_int(0), &r), type,
                 "alpha");
    assert_fails(weft_ttv(NULL, a, v, 0, &a), shape, "C is no vector");
    assert_fails(weft_ttv(NULL, v, v, 0, &v), shape, "C has order 1");
    ck_assert(!r && answer);
    assert_numbers(a, 1, 2, 3, 4, 5, 6);
    assert_numbers(v, 1, 2);
    assert_numbers(n, 1, 2);
    free_tensors(a, v, n, z, truths);
}
END_TEST

START_TEST(a_real_tensor_meets_a_complex_matrix_without_a_copy)
{
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    ctx.threads = 1;
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(200, 8, 200), NULL), *c = NULL;
    weft_tensor *m = counting_tensor(WEFT_C128, WEFT_SHAPE(8, 8), NULL), *r = NULL;
    weft_tensor *narrow = counting_tensor(WEFT_C64, WEFT_SHAPE(8, 8), NULL);
    assert_ok(weft_ttm_scaled(NULL, weft_int(2), a, m, 1, weft_real(NAN), &c));
    double complex before = number_at(c, 0);
    assert_ok(weft_ttm_scaled(&ctx, weft_complex(2, 2), a, m, 1, weft_complex(0, 1), &c));
    ck_assert(before != 0 && number_at(c, 0) == (1 + 2 * I) * before);
    ck_assert_uint_lt(books.peak, (size_t)weft_tensor_size(a) * sizeof(double) / 2);

    assert_fails(weft_ttm(NULL, a, m, 1, &a), WEFT_ERROR_TYPE, "is complex128, but C is float64");
    assert_fails(weft_ttm(NULL, a, narrow, 1, &r), WEFT_ERROR_TYPE, "B is complex64");
    free_tensors(a, m, c, narrow);
}
END_TEST

/* Its several passes over C must all read the old input, or none may run. */
START_TEST(a_mixed_product_may_overwrite_its_input)
{
    weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
    weft_tensor *c = counting_tensor(WEFT_C64, WEFT_SHAPE(2), NULL);
    weft_tensor *m = counting_tensor(WEFT_F32, WEFT_SHAPE(2, 2), NULL);
    ctx.workspace_limit = 0;
    assert_fails(weft_ttm_scaled(&ctx, weft_complex(1, 1), c, m, 0, weft_complex(0, 2), &c),
                 WEFT_ERROR_WORKSPACE, "needs");
    assert_numbers(c, 1, 2);
    ctx.workspace_limit = SIZE_MAX;
    assert_ok(weft_ttm_scaled(&ctx, weft_complex(1, 1), c, m, 0, weft_complex(0, 2), &c));
    ck_assert(number_at(c, 0) == 7 + 9 * I && number_at(c, 1) == 10 + 14 * I);
    free_tensors(c, m);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_data_set_is_centred_in_place);
    tcase_add_test(tests, a_reduction_follows_the_layout_and_a_position_the_offsets);
    tcase_add_loop_test(tests, long_reductions_stay_accurate, 0, 2);
    tcase_add_test(tests, a_reduction_without_workspace_has_the_same_bits);
    tcase_add_test(tests, an_infinite_bound_clips_no_integer);
    tcase_add_test(tests, new_results_and_views_have_the_stated_format);
    tcase_add_test(tests, bad_arguments_are_named_and_change_nothing);
    tcase_add_test(tests, a_real_tensor_meets_a_complex_matrix_without_a_copy);
    tcase_add_test(tests, a_mixed_product_may_overwrite_its_input);
}

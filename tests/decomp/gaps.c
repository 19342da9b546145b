/* Missing entries, and non-negative factors. */
#include "decomp/models.h"

#include <math.h>

static const int64_t extents[] = {16, 14, 15}, ranks[] = {3, 2, 3};

static weft_dtype type_of(int round)
{
    return round % 2 ? WEFT_F32 : WEFT_F64;
}

static weft_decomp_settings *settings;

static void set_up(void)
{
    settings = new_settings();
}

static void tear_down(void)
{
    weft_decomp_settings_free(settings);
}

/* A copy in which about half of the entries are `filler`. `mask` is false for those. */
static weft_tensor *punctured(const weft_tensor *whole, double filler, weft_tensor **mask)
{
    const int order = weft_tensor_order(whole);
    weft_tensor *a = noise(weft_tensor_dtype(whole), order, weft_tensor_extents(whole));
    *mask = random_tensor(WEFT_BOOL, order, weft_tensor_extents(whole));
    for (int64_t at = 0; at < weft_tensor_size(a); at++) {
        bool seen = random_bits() % 2;
        set_number_at(*mask, at, seen);
        set_number_at(a, at, seen ? number_at(whole, at) : filler);
    }
    return a;
}

static model planted_model(method how, weft_dtype dtype, bool nonnegative)
{
    model truth = random_model(how, dtype, 3, extents, ranks);
    for (int64_t at = 0; how == CP && at < ranks[0]; at++)
        set_number_at(truth.middle, at, 1 + (double)at / 2);
    for (int mode = 0; nonnegative && mode < 3; mode++)
        for (int64_t at = 0; at < weft_tensor_size(truth.factors[mode]); at++)
            set_number_at(truth.factors[mode], at, fmax(random_real() + 0.4, 0));
    return truth;
}

START_TEST(a_planted_model_is_recovered_from_half_of_its_entries)
{
    random_start(_i);
    method how = _i / 2 % 2 ? HOOI : CP;
    bool masked = _i / 4 % 2;
    model truth = planted_model(how, type_of(_i), false), fitted = {0};
    weft_tensor *whole = planted(&truth, 0), *mask;
    weft_tensor *a = punctured(whole, !masked ? NAN : _i % 3 ? 1e20 : INFINITY, &mask);
    assert_ok(weft_decomp_set_missing(settings, !masked, masked ? mask : NULL));
    assert_ok(decompose_with(how, NULL, a, ranks, NULL, settings, &fitted));
    ck_assert(fitted.report.converged);
    ck_assert_double_le(true_error(&fitted, whole), _i % 2 ? 1e-4 : 1e-9);
    model_free(&truth);
    model_free(&fitted);
    free_tensors(a, whole, mask);
}

START_TEST(the_error_is_that_of_the_observed_entries_on_any_number_of_threads)
{
    random_start(_i);
    method how = _i / 2 % 2 ? HOOI : CP;
    weft_tensor *whole = noise(type_of(_i), 3, extents), *mask, *back = NULL;
    weft_tensor *a = punctured(whole, NAN, &mask);
    weft_decomp_options options = {.sweeps = 14};
    assert_ok(weft_decomp_set_missing(settings, true, NULL));
    if (_i >= 4)
        assert_ok(weft_decomp_set_nonnegative(settings, 1, (int[]){1}));
    model fitted[2] = {0};
    for (int i = 0; i < 2; i++) {
        weft_context ctx = eager_context(1 + 2 * i, WEFT_ISA_DEFAULT);
        assert_ok(decompose_with(how, &ctx, a, ranks, &options, settings, &fitted[i]));
    }
    ck_assert(same_bits(&fitted[0], &fitted[1]));
    back = planted(&fitted[0], 0);
    double residual = 0, norm = 0;
    for (int64_t at = 0; at < weft_tensor_size(a); at++)
        if (number_at(mask, at) != 0) {
            residual = hypot(residual, creal(number_at(a, at) - number_at(back, at)));
            norm = hypot(norm, creal(number_at(a, at)));
        }
    ck_assert_double_eq_tol(fitted[0].report.error, residual / norm, 1e-6);
    model_free(&fitted[0]);
    model_free(&fitted[1]);
    free_tensors(a, whole, mask, back);
}

/* Above 16 MiB the gaps are filled a box at a time. One side is long, and one is tall. */
START_TEST(a_large_tensor_with_gaps_is_not_copied)
{
    static const int64_t shapes[][3] = {{600, 700, 10}, {10, 40000, 11}};
    random_start(_i);
    model truth = random_model(CP, WEFT_F64, 3, shapes[_i / 2], (int64_t[]){2}), fitted = {0};
    weft_tensor *whole = NULL, *a = NULL, *back = NULL;
    assert_ok(weft_fill(NULL, weft_int(1), truth.middle));
    assert_ok(weft_cp_reconstruct(NULL, truth.middle, 3, truth.factors, &whole));
    assert_ok(weft_copy(NULL, whole, WEFT_F64, &a));
    for (int64_t at = 0; at < weft_tensor_size(a); at += random_between(1, 60))
        ((double *)weft_tensor_data(a))[at] = NAN;
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    ctx.threads = 2;
    assert_ok(weft_decomp_set_missing(settings, true, NULL));
    assert_ok(decompose_with(_i % 2 ? HOOI : CP, &ctx, a, (int64_t[]){2, 2, 2},
                             &(weft_decomp_options){.sweeps = 12}, settings, &fitted));
    ck_assert_uint_lt(books.peak, (size_t)weft_tensor_size(a) * sizeof(double));
    assert_ok(_i % 2 ? weft_tucker_reconstruct(NULL, fitted.middle, fitted.factors, &back)
                     : weft_cp_reconstruct(NULL, fitted.middle, 3, fitted.factors, &back));
    double residual, norm;
    assert_ok(weft_subtract(NULL, back, whole, &back));
    assert_ok(weft_norm(NULL, back, &residual));
    assert_ok(weft_norm(NULL, whole, &norm));
    ck_assert_double_le(residual, 1e-4 * norm);
    model_free(&truth);
    model_free(&fitted);
    free_tensors(a, whole, back);
}

static bool is_nonnegative(const weft_tensor *x)
{
    bool all = true;
    for (int64_t at = 0; at < weft_tensor_size(x); at++)
        all &= creal(number_at(x, at)) >= 0;
    return all;
}

START_TEST(nonnegative_factors_are_recovered_with_and_without_gaps)
{
    random_start(_i);
    model truth = planted_model(CP, type_of(_i), true), fitted = {0};
    weft_tensor *whole = planted(&truth, 0), *mask, *a = punctured(whole, -5, &mask);
    assert_ok(weft_decomp_set_nonnegative(settings, WEFT_EVERY_MODE, NULL));
    assert_ok(weft_decomp_set_missing(settings, false, _i / 2 % 2 ? mask : NULL));
    assert_ok(decompose_with(CP, NULL, _i / 2 % 2 ? a : whole, ranks, NULL, settings, &fitted));
    ck_assert(fitted.report.converged);
    ck_assert_double_le(true_error(&fitted, whole), _i % 2 ? 1e-4 : 1e-8);
    for (int mode = 0; mode < 3; mode++)
        ck_assert(is_nonnegative(fitted.factors[mode]));
    model_free(&truth);
    model_free(&fitted);
    free_tensors(a, whole, mask);
}

START_TEST(only_the_chosen_modes_are_held_and_the_report_is_true)
{
    random_start(_i);
    weft_tensor *a = noise(type_of(_i), 3, extents);
    const int held[] = {_i % 3, (_i + 1) % 3}, count = 1 + _i / 3 % 2;
    assert_ok(weft_decomp_set_nonnegative(settings, count, held));
    model fitted = {0};
    assert_ok(decompose_with(CP, NULL, a, ranks, &(weft_decomp_options){.sweeps = 5 + 3 * _i},
                             settings, &fitted));
    for (int i = 0; i < 3; i++)
        ck_assert_int_eq(is_nonnegative(fitted.factors[(_i + i) % 3]), i < count);
    ck_assert(is_nonnegative(fitted.middle));
    ck_assert_double_eq_tol(fitted.report.error, true_error(&fitted, a), 1e-5);
    ck_assert_double_lt(fitted.report.error, 0.995);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(nothing_fits_data_that_is_all_negative)
{
    weft_tensor *a = counting_tensor(WEFT_F64, 3, extents, NULL);
    model fitted = {0};
    assert_ok(weft_negate(NULL, a, &a));
    assert_ok(weft_decomp_set_nonnegative(settings, WEFT_EVERY_MODE, NULL));
    assert_ok(decompose_with(CP, NULL, a, ranks, NULL, settings, &fitted));
    assert_numbers(fitted.middle, 0, 0, 0);
    ck_assert(fitted.report.converged && fitted.report.error == 1);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(a_component_that_falls_to_zero_starts_again)
{
    weft_tensor *a = noise(type_of(_i), 3, (int64_t[]){4, 4, 4});
    for (int64_t at = 0; at < 64; at++)
        set_number_at(a, at, at == 6 ? 5 : at == 59 ? 3 : at == 20 && _i >= 2 ? NAN : -1);
    model fitted = {0};
    assert_ok(weft_decomp_set_missing(settings, true, NULL));
    assert_ok(weft_decomp_set_nonnegative(settings, WEFT_EVERY_MODE, NULL));
    assert_ok(decompose_with(CP, NULL, a, (int64_t[]){2}, NULL, settings, &fitted));
    double negatives = _i >= 2 ? 61 : 62;
    ck_assert_double_eq_tol(fitted.report.error, sqrt(negatives / (negatives + 25 + 9)), 1e-5);
    ck_assert_double_eq_tol(creal(number_at(fitted.middle, 0)), 5, 1e-4);
    ck_assert_double_eq_tol(creal(number_at(fitted.middle, 1)), 3, 1e-4);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(a_fit_with_gaps_is_resumed_from_its_results)
{
    random_start(_i);
    method how = _i / 2 ? HOOI : CP;
    model truth = planted_model(how, type_of(_i), false), fitted = {0};
    weft_tensor *whole = planted(&truth, 0), *mask, *a = punctured(whole, NAN, &mask);
    const weft_decomp_options again = {.start = WEFT_DECOMP_GIVEN, .sweeps = 1};
    assert_ok(weft_decomp_set_missing(settings, true, NULL));
    assert_ok(decompose_with(how, NULL, a, ranks, NULL, settings, &fitted));
    assert_ok(decompose_with(how, NULL, a, ranks, &again, settings, &fitted));
    ck_assert_double_le(true_error(&fitted, whole), _i % 2 ? 1e-4 : 1e-9);
    /* Results that are only room may hold anything. */
    assert_ok(weft_fill(NULL, weft_real(NAN), fitted.factors[0]));
    assert_ok(decompose_with(how, NULL, a, ranks, &again, settings, &fitted));
    ck_assert_double_lt(fitted.report.error, 1);
    model_free(&truth);
    model_free(&fitted);
    free_tensors(a, whole, mask);
}

START_TEST(a_filling_that_overflows_is_refused)
{
    weft_tensor *a = noise(type_of(_i), 3, (int64_t[]){4, 4, 4});
    for (int64_t at = 0; at < 64; at++)
        set_number_at(a, at, at % 21 ? NAN : _i % 2 ? 6e37 : 3e307);
    model none = {0};
    assert_ok(weft_decomp_set_missing(settings, true, NULL));
    assert_fails(
        decompose_with(_i / 2 ? HOOI : CP, NULL, a, (int64_t[]){1, 1, 1}, NULL, settings, &none),
        WEFT_ERROR_ARGUMENT, "A with its gaps filled");
    weft_tensor_free(a);
}

static void keep_warning(const char *message, void *text)
{
    ck_assert_str_eq(text, "");
    (void)snprintf(text, 200, "%s", message);
}

START_TEST(an_empty_slice_gets_a_warning)
{
    random_start(_i);
    weft_tensor *a = noise(WEFT_F64, 3, extents);
    for (int64_t at = 0; at < weft_tensor_size(a); at++)
        if (at / extents[0] % extents[1] % 9 == 4)
            set_number_at(a, at, NAN);
    char heard[200] = "";
    model fitted = {0};
    assert_ok(weft_decomp_set_missing(settings, true, NULL));
    assert_ok(weft_decomp_set_warning(settings, keep_warning, heard));
    assert_ok(decompose_with(_i ? HOOI : CP, NULL, a, ranks, NULL, settings, &fitted));
    ck_assert_msg(strstr(heard, "slice 4 of mode 1 (and 1 more) has no observed entry"), "%s",
                  heard);
    ck_assert(isfinite(entry(fitted.factors[1], 4, 0)));
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(bad_masks_and_modes_are_refused_by_their_cause)
{
    method how = _i ? HOOI : CP;
    weft_tensor *a = counting_tensor(WEFT_F64, 3, extents, NULL), *mask, *narrow;
    model none = {0};
    assert_ok(weft_tensor_create(NULL, WEFT_BOOL, 3, extents, NULL, &mask));
    assert_ok(weft_tensor_create(NULL, WEFT_BOOL, WEFT_SHAPE(16, 2, 15), NULL, &narrow));
    assert_fails(weft_decomp_set_missing(settings, false, a), WEFT_ERROR_TYPE, "mask is float64");
    assert_ok(weft_decomp_set_missing(settings, false, narrow));
    assert_fails(decompose_with(how, NULL, a, ranks, NULL, settings, &none), WEFT_ERROR_SHAPE,
                 "mode 1 of the mask has extent 2, but must have 14");
    assert_ok(weft_decomp_set_missing(settings, false, mask));
    assert_fails(decompose_with(how, NULL, a, ranks, NULL, settings, &none), WEFT_ERROR_ARGUMENT,
                 "no entry of A is observed");
    set_number_at(mask, 17, 1);
    set_number_at(a, 17, NAN);
    assert_fails(decompose_with(how, NULL, a, ranks, NULL, settings, &none), WEFT_ERROR_ARGUMENT,
                 "a NaN at (1, 1, 0), but must be finite, where it is observed");
    assert_fails(decompose(how, NULL, a, ranks, NULL, &none), WEFT_ERROR_ARGUMENT, "--missing");
    assert_fails(weft_decomp_set_nonnegative(settings, 2, (int[]){1, 1}), WEFT_ERROR_ARGUMENT,
                 "mode 1 is listed twice");
    assert_ok(weft_decomp_set_nonnegative(settings, 1, (int[]){3}));
    assert_fails(decompose_with(how, NULL, a, ranks, NULL, settings, &none),
                 _i ? WEFT_ERROR_UNSUPPORTED : WEFT_ERROR_ARGUMENT, "non-negative");
    ck_assert(!none.middle && !none.factors[0]);
    free_tensors(a, mask, narrow);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, a_planted_model_is_recovered_from_half_of_its_entries, 0, 16);
    tcase_add_loop_test(tests, the_error_is_that_of_the_observed_entries_on_any_number_of_threads,
                        0, 6);
    tcase_add_loop_test(tests, a_large_tensor_with_gaps_is_not_copied, 0, 4);
    tcase_add_loop_test(tests, nonnegative_factors_are_recovered_with_and_without_gaps, 0, 8);
    tcase_add_loop_test(tests, only_the_chosen_modes_are_held_and_the_report_is_true, 0, 6);
    tcase_add_test(tests, nothing_fits_data_that_is_all_negative);
    tcase_add_loop_test(tests, a_component_that_falls_to_zero_starts_again, 0, 4);
    tcase_add_loop_test(tests, a_fit_with_gaps_is_resumed_from_its_results, 0, 4);
    tcase_add_loop_test(tests, a_filling_that_overflows_is_refused, 0, 4);
    tcase_add_loop_test(tests, an_empty_slice_gets_a_warning, 0, 2);
    tcase_add_loop_test(tests, bad_masks_and_modes_are_refused_by_their_cause, 0, 2);
}

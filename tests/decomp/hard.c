/* Data on which the textbook methods stall, take too long or lose digits. */
#include "decomp/models.h"

#include <math.h>

static weft_dtype type_of(int round)
{
    return round % 2 ? WEFT_F32 : WEFT_F64;
}

static weft_tensor *zeros(weft_dtype dtype, int order, const int64_t *extents)
{
    weft_tensor *made;
    assert_ok(weft_tensor_create(NULL, dtype, order, extents, NULL, &made));
    return made;
}

/* a o a o a + b o b o b: for (1, 1) and (1, -1), and for a bell curve and its mirror image. */
START_TEST(the_default_start_does_not_keep_a_symmetry)
{
    const int64_t n = _i / 2 ? 41 : 2;
    weft_tensor *a = zeros(type_of(_i), WEFT_SHAPE(n, n, n));
    for (int64_t at = 0; at < n * n * n; at++) {
        double terms[2] = {1, 1};
        for (int64_t rest = at, mode = 0; mode < 3; mode++, rest /= n) {
            double x = (double)(rest % n) * 0.15 - 3;
            terms[0] *= n == 2 ? 1 : exp(-pow(x - 1, 2));
            terms[1] *= n == 2 ? 1 - 2 * (double)(rest % n) : exp(-pow(x + 1, 2));
        }
        set_number_at(a, at, terms[0] + terms[1]);
    }
    model fitted = {0};
    assert_ok(decompose(CP, NULL, a, (int64_t[]){2}, NULL, &fitted));
    ck_assert(fitted.report.converged);
    ck_assert_double_le(true_error(&fitted, a), _i % 2 ? 1e-5 : 1e-10);
    model_free(&fitted);
    weft_tensor_free(a);
}

/* Ones at 001, 010 and 100. The best weight is 2 / sqrt(3), and the singular vectors give 1. */
START_TEST(nor_does_that_of_any_method_of_rank_one)
{
    weft_tensor *a = zeros(type_of(_i), WEFT_SHAPE(2, 2, 2)), *vectors[3] = {NULL};
    for (int at = 1; at < 8; at *= 2)
        set_number_at(a, at, 1);
    for (method how = HOOI; how <= CP; how++) {
        model fitted = {0};
        assert_ok(decompose(how, NULL, a, (int64_t[]){1, 1, 1}, NULL, &fitted));
        ck_assert_double_eq_tol(fitted.report.error, sqrt(5) / 3, 1e-5);
        model_free(&fitted);
    }
    weft_hopm_report report;
    assert_ok(weft_hopm(NULL, a, NULL, vectors, &report));
    ck_assert_double_eq_tol(report.lambda, 2 / sqrt(3), 1e-5);
    free_tensors(a, vectors[0], vectors[1], vectors[2]);
}

START_TEST(cp_gets_through_a_swamp_of_cosines_near_one)
{
    enum { N = 30, RANK = 3 };
    random_start(_i);
    model truth = random_model(CP, type_of(_i), 3, (int64_t[]){N, N, N}, (int64_t[]){RANK});
    for (int mode = 0; mode < 3; mode++)
        for (int row = 0; row < N; row++) {
            double common = random_real();
            for (int column = 0; column < RANK; column++)
                set_number_at(truth.factors[mode], row + column * N, common + 0.1 * random_real());
        }
    assert_ok(weft_fill(NULL, weft_int(1), truth.middle));
    weft_tensor *a = planted(&truth, 0);
    model fitted = {0};
    assert_ok(decompose(CP, NULL, a, (int64_t[]){RANK}, NULL, &fitted));
    ck_assert(fitted.report.converged && fitted.report.sweeps < 150);
    ck_assert_double_le(true_error(&fitted, a), _i % 2 ? 1e-4 : 1e-10);
    model_free(&truth);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(a_tolerance_of_1e_13_is_resolved)
{
    enum { N = 60 };
    weft_tensor *a = zeros(WEFT_F64, WEFT_SHAPE(N, N, N)), *cores[3] = {NULL};
    for (int at = 0; at < N * N * N; at++) {
        int sum = 3 + at % N + at / N % N + at / N / N;
        set_number_at(a, at, 1.0 / sum);
    }
    const double allowed = _i ? 1e-13 : 1e-12;
    model fitted = {0};
    weft_decomp_report report;
    assert_ok(weft_st_hosvd(NULL, a, NULL, allowed, NULL, &fitted.middle, fitted.factors,
                            &fitted.report));
    assert_ok(weft_tt(NULL, a, NULL, allowed, NULL, cores, &report));
    ck_assert(fitted.report.error <= allowed && report.error <= allowed);
    for (int mode = 0; mode < 3; mode++)
        ck_assert_int_le(weft_tensor_extents(fitted.middle)[mode], 15 + _i);
    ck_assert_int_le(weft_tensor_size(cores[1]), N * 16 * 16);
    model_free(&fitted);
    free_tensors(a, cores[0], cores[1], cores[2]);
}

/* The Gram matrix of a long side would take as much memory as this tensor. */
START_TEST(long_sides_need_no_square_matrix)
{
    enum { N = 1000 };
    static const int64_t ranks[] = {3, 3, 2};
    random_start(_i);
    model truth = random_model(CP, type_of(_i), 3, (int64_t[]){N, N, 2}, ranks), fitted = {0};
    weft_tensor *a = NULL;
    assert_ok(weft_fill(NULL, weft_int(1), truth.middle));
    assert_ok(weft_cp_reconstruct(NULL, truth.middle, 3, truth.factors, &a));
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    ctx.threads = 2;
    assert_ok(weft_hosvd(&ctx, a, _i / 2 ? NULL : ranks, _i / 2 ? 0.01 : 0, NULL, &fitted.middle,
                         fitted.factors, &fitted.report));
    assert_extents(fitted.middle, 3, 3, 2);
    ck_assert_double_le(fitted.report.error, rounding_of(type_of(_i)));
    ck_assert_uint_lt(books.peak, 2 * (size_t)N * N * sizeof(double));
    model_free(&truth);
    model_free(&fitted);
    weft_tensor_free(a);
}

static bool hear_error(const weft_decomp_report *so_far, void *least)
{
    if (so_far->sweeps == 2)
        *(double *)least = fmin(*(double *)least, so_far->error);
    return true;
}

START_TEST(the_best_of_several_starts_is_kept)
{
    static const int64_t ranks[] = {3, 3, 2};
    random_start(_i);
    weft_tensor *a = noise(type_of(_i), WEFT_SHAPE(6, 7, 5));
    weft_decomp_settings *settings = new_settings();
    assert_ok(weft_decomp_set_starts(settings, 5));
    double least = INFINITY;
    weft_decomp_options options = {.sweeps = 2, .progress = hear_error, .user = &least};
    model first = {0}, best = {0};
    method how = _i / 2 ? HOOI : CP;
    assert_ok(decompose(how, NULL, a, ranks, &options, &first));
    assert_ok(decompose_with(how, NULL, a, ranks, &options, settings, &best));
    ck_assert(best.report.error == least && least <= first.report.error);
    ck_assert_double_eq_tol(true_error(&best, a), least, 1e-5);
    assert_fails(weft_decomp_set_starts(settings, 0), WEFT_ERROR_ARGUMENT, "starts is 0");
    weft_decomp_settings_free(settings);
    model_free(&first);
    model_free(&best);
    weft_tensor_free(a);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_default_start_does_not_keep_a_symmetry, 0, 4);
    tcase_add_loop_test(tests, nor_does_that_of_any_method_of_rank_one, 0, 2);
    tcase_add_loop_test(tests, cp_gets_through_a_swamp_of_cosines_near_one, 0, 6);
    tcase_add_loop_test(tests, a_tolerance_of_1e_13_is_resolved, 0, 2);
    tcase_add_loop_test(tests, long_sides_need_no_square_matrix, 0, 4);
    tcase_add_loop_test(tests, the_best_of_several_starts_is_kept, 0, 4);
}

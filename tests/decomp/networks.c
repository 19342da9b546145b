/* The SVD, QR and the tensor train on views, and their failures. The command's tests compare their
 * values with NumPy's. */
#include "decomp/models.h"

#include <lapacke.h>
#include <math.h>

static const weft_dtype dtypes[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128};

/* Here the fast driver for doubles spoils its matrix, and never converges. */
static int fast_calls;

lapack_int LAPACKE_dgesdd_work(int matrix_layout, char jobz, lapack_int m, lapack_int n, double *a,
                               lapack_int lda, double *s, double *u, lapack_int ldu, double *vt,
                               lapack_int ldvt, double *work, lapack_int lwork, lapack_int *iwork)
{
    (void)matrix_layout, (void)jobz, (void)lda, (void)ldu, (void)ldvt;
    *work = 1;
    if (lwork < 0)
        return 0;
    *s = *u = *vt = a[m * n - 1] = NAN;
    *iwork = ++fast_calls;
    return 1;
}

static double distance(const weft_tensor *a, const weft_tensor *b)
{
    double residual = 0, norm = 0;
    for (int64_t at = 0; at < weft_tensor_size(a); at++) {
        residual = hypot(residual, cabs(number_at(a, at) - number_at(b, at)));
        norm = hypot(norm, cabs(number_at(a, at)));
    }
    return norm > 0 ? residual / norm : residual;
}

static double tolerance_of(weft_dtype dtype)
{
    return dtype == WEFT_F32 || dtype == WEFT_C64 ? 1e-5 : 1e-12;
}

START_TEST(the_factors_of_any_split_give_back_all_but_the_discarded_weight)
{
    random_start(_i);
    const weft_dtype dtype = dtypes[_i % 4];
    const bool is_svd = _i / 4 % 2;
    int64_t extents[5];
    int modes[5], order = (int)random_between(0, 5), count = (int)random_between(0, order);
    for (int mode = 0; mode < order; mode++)
        extents[mode] = random_between(1, 4);
    random_permutation(order, modes);
    for (int i = count; i < order; i++)
        for (int j = i; j > count && modes[j - 1] > modes[j]; j--) {
            int held = modes[j];
            modes[j] = modes[j - 1];
            modes[j - 1] = held;
        }
    weft_tensor *a = random_tensor(dtype, order, extents), *turned, *back = NULL;
    weft_tensor *left = NULL, *values = NULL, *right = NULL;
    const int64_t most = random_between(0, 3);
    const double allowed = _i % 3 ? 0 : 0.4;
    double discarded;
    assert_ok(
        is_svd ? weft_svd(NULL, a, count, modes, most, allowed, &left, &values, &right, &discarded)
               : weft_qr(NULL, a, count, modes, most, allowed, &left, &right, &discarded));
    const int64_t rank = weft_tensor_extents(right)[0];
    ck_assert(most == 0 ? sqrt(discarded) <= allowed : rank <= most);
    for (int64_t at = 0; is_svd && at < weft_tensor_size(right); at++)
        set_number_at(right, at, number_at(right, at) * number_at(values, at % rank));
    assert_ok(weft_ttt(NULL, left, right, 1, (int[]){count}, (int[]){0}, &back));
    assert_ok(weft_view_permuted(a, modes, &turned));
    ck_assert_double_eq_tol(distance(turned, back), sqrt(discarded), tolerance_of(dtype));
    ck_assert_int_eq(fast_calls, is_svd && dtype <= WEFT_F64);
    free_tensors(a, turned, back, left, values, right);
}

START_TEST(a_train_keeps_to_its_ranks_or_its_error_and_reports_it)
{
    random_start(_i);
    const weft_dtype dtype = dtypes[_i % 4];
    int64_t extents[6], ranks[5] = {0};
    const int order = (int)random_between(2, 6);
    for (int mode = 0; mode < order; mode++) {
        extents[mode] = random_between(1, order > 4 ? 3 : 7);
        ranks[mode % 5] = random_between(1, 9);
    }
    weft_tensor *a = random_tensor(dtype, order, extents), *cores[6] = {NULL}, *back = NULL;
    weft_context ctx = random_context();
    weft_decomp_report report;
    const double allowed = _i % 3 ? 0 : 0.5;
    assert_ok(weft_tt(&ctx, a, allowed > 0 ? NULL : ranks, allowed, NULL, cores, &report));
    for (int mode = 0; allowed == 0 && mode < order - 1; mode++)
        ck_assert_int_le(weft_tensor_extents(cores[mode])[2], ranks[mode]);
    assert_ok(weft_tt_reconstruct(&ctx, order, cores, &back));
    ck_assert_double_eq_tol(distance(a, back), report.error,
                            tolerance_of(dtype) + 1e-6 * report.error);
    ck_assert(allowed == 0 || report.error <= allowed + 1e-6);
    free_tensor_list(6, cores);
    free_tensors(a, back);
}

START_TEST(bad_splits_ranks_and_trains_are_refused_by_their_cause)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 3, 4), NULL), *none[3] = {NULL};
    weft_tensor *cores[3] = {NULL}, *wrong = counting_tensor(WEFT_F64, WEFT_SHAPE(7), NULL);
    assert_fails(weft_qr(NULL, a, 2, (int[]){1, 1}, 0, 0, none, none + 1, NULL),
                 WEFT_ERROR_ARGUMENT, "qr: mode 1 is listed twice");
    assert_fails(weft_qr(NULL, a, 1, (int[]){3}, 0, 0, none, none + 1, NULL), WEFT_ERROR_ARGUMENT,
                 "mode 3 is listed, but must be from 0 to 2");
    assert_fails(weft_qr(NULL, a, 1, (int[]){0}, -1, 0, none, none + 1, NULL), WEFT_ERROR_ARGUMENT,
                 "max_rank is -1");
    assert_fails(weft_svd(NULL, a, 1, (int[]){0}, 0, NAN, none, none + 1, none + 2, NULL),
                 WEFT_ERROR_ARGUMENT, "max_error");
    assert_fails(weft_svd(NULL, a, 1, (int[]){0}, 0, 0, none, &wrong, none + 2, NULL),
                 WEFT_ERROR_SHAPE, "mode 0 of s has extent 7, but must have 2");
    assert_fails(weft_tt(NULL, a, (int64_t[]){2, 0}, 0, NULL, none, NULL), WEFT_ERROR_ARGUMENT,
                 "the rank after mode 1 is 0");
    assert_fails(weft_tt(NULL, a, NULL, 0, NULL, none, NULL), WEFT_ERROR_ARGUMENT, "needs ranks");
    assert_ok(weft_tt(NULL, a, (int64_t[]){2, 2}, 0, NULL, cores, NULL));
    assert_fails(weft_tt_reconstruct(NULL, 2, cores, none), WEFT_ERROR_SHAPE,
                 "mode 2 of cores[1] has extent 2, but must have 1");
    set_number_at(a, 3, NAN);
    assert_fails(weft_svd(NULL, a, 1, (int[]){0}, 0, 0, none, none + 1, none + 2, NULL),
                 WEFT_ERROR_ARGUMENT, "a NaN at (1, 1, 0)");
    ck_assert(!none[0] && !none[1] && !none[2]);
    free_tensors(a, wrong, cores[0], cores[1], cores[2]);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_factors_of_any_split_give_back_all_but_the_discarded_weight, 0,
                        96);
    tcase_add_loop_test(tests, a_train_keeps_to_its_ranks_or_its_error_and_reports_it, 0, 60);
    tcase_add_test(tests, bad_splits_ranks_and_trains_are_refused_by_their_cause);
}

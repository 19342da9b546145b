#include "support/tensors.h"

#include <math.h>

enum { MOST = 4 };

static double complex outer_at(const weft_tensor *a, weft_tensor *const *vectors, int64_t position)
{
    int64_t index[MOST] = {0};
    double complex product = 1;
    index_of_position(a, position, index);
    for (int mode = 0; mode < weft_tensor_order(a); mode++)
        product *= number_at(vectors[mode], index[mode]);
    return product;
}

/* The largest distance of an element from that of the fit. NaN if any is. */
static double misfit(const weft_tensor *a, double lambda, weft_tensor *const *vectors)
{
    double largest = 0;
    for (int64_t at = 0; at < weft_tensor_size(a) && !isnan(largest); at++) {
        double distance = cabs(number_at(a, at) - lambda * outer_at(a, vectors, at));
        largest = distance <= largest ? largest : distance;
    }
    return largest;
}

static double length_of(const weft_tensor *tensor)
{
    double length = 0;
    for (int64_t at = 0; at < weft_tensor_size(tensor); at++)
        length = hypot(length, cabs(number_at(tensor, at)));
    return length;
}

START_TEST(a_symmetric_tensor_of_rank_one_gives_its_weight_at_any_scale)
{
    const double weights[] = {3, -3, 3e200, 3e-200};
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2, 2, 2), NULL);
    weft_tensor *v = tensor_of(WEFT_SHAPE(2), (double[]){0.6, 0.8}), *u[4] = {NULL};
    for (int i = 0; i < COUNT(weights); i++) {
        for (int at = 0; at < 16; at++)
            set_number_at(a, at, weights[i] * outer_at(a, (weft_tensor *[]){v, v, v, v}, at));
        weft_hopm_report report;
        assert_ok(weft_hopm(NULL, a, NULL, u, &report));
        ck_assert_double_eq_tol(report.lambda / fabs(weights[i]), 1, 1e-14);
        ck_assert(report.converged && report.sweeps == 2);
        ck_assert(misfit(a, report.lambda, u) < 1e-14 * report.lambda);
    }
    free_tensors(a, v, u[0], u[1], u[2], u[3]);
}
END_TEST

START_TEST(zeros_give_weight_0_and_unit_vectors)
{
    weft_tensor *a, *u[3] = {NULL};
    weft_hopm_report report;
    assert_ok(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(2, 3, 4), NULL, &a));
    assert_ok(weft_hopm(NULL, a, NULL, u, &report));
    ck_assert(report.lambda == 0 && report.converged);
    for (int mode = 0; mode < 3; mode++)
        ck_assert_double_eq_tol(length_of(u[mode]), 1, 1e-14);
    free_tensors(a, u[0], u[1], u[2]);
}
END_TEST

/* The dominant vectors are orthogonal to a vector of ones, and the weaker term is a fixed point. */
START_TEST(the_start_decides_between_optima)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2, 2), NULL), *u[3] = {NULL};
    for (int at = 0; at < 8; at++)
        set_number_at(a, at, (2 + (__builtin_parity(at) ? -3 : 3)) / sqrt(8));
    weft_hopm_report report;
    assert_ok(weft_hopm(NULL, a, &(weft_hopm_options){.sweeps = 1}, u, &report));
    ck_assert_double_eq_tol(report.lambda, 3, 1e-9);
    for (int mode = 0; mode < 3; mode++)
        assert_ok(weft_fill(NULL, weft_int(5), u[mode]));
    assert_ok(weft_hopm(NULL, a, &(weft_hopm_options){.start = WEFT_HOPM_GIVEN}, u, &report));
    ck_assert_double_eq_tol(report.lambda, 2, 1e-9);
    free_tensors(a, u[0], u[1], u[2]);
}
END_TEST

START_TEST(it_stops_after_the_sweeps_or_at_the_tolerance)
{
    random_start(0);
    weft_tensor *a = random_tensor(WEFT_F64, WEFT_SHAPE(6, 7, 8)), *u[3] = {NULL};
    weft_hopm_report one, three, coarse, fine, more;
    assert_ok(weft_hopm(NULL, a, &(weft_hopm_options){.sweeps = 1}, u, &one));
    assert_ok(weft_hopm(NULL, a, &(weft_hopm_options){.sweeps = 3, .tolerance = 1e-15}, u, &three));
    assert_ok(weft_hopm(NULL, a, &(weft_hopm_options){.tolerance = 1e-2}, u, &coarse));
    assert_ok(
        weft_hopm(NULL, a, &(weft_hopm_options){.sweeps = 9999, .tolerance = 1e-13}, u, &fine));
    assert_ok(weft_hopm(NULL, a, &(weft_hopm_options){WEFT_HOPM_GIVEN, 7, 0}, u, &more));
    ck_assert(one.sweeps == 1 && !one.converged && three.sweeps == 3 && !three.converged);
    ck_assert(coarse.converged && fine.converged && coarse.sweeps < fine.sweeps);
    ck_assert(one.lambda < three.lambda && three.lambda < fine.lambda);
    ck_assert(more.sweeps == 7 && fabs(more.lambda - fine.lambda) < 1e-9);
    free_tensors(a, u[0], u[1], u[2]);
}
END_TEST

START_TEST(a_matrix_gives_its_largest_singular_value)
{
    weft_tensor *a = tensor_of(WEFT_SHAPE(2, 2), (double[]){3, 4, 0, 5}), *u[2] = {NULL};
    weft_hopm_report report;
    assert_ok(weft_hopm(NULL, a, &(weft_hopm_options){.sweeps = 1}, u, &report));
    ck_assert_double_eq_tol(report.lambda, sqrt(45), 1e-10);
    free_tensors(a, u[0], u[1]);
}
END_TEST

START_TEST(random_tensors_of_rank_one_are_recovered)
{
    random_start(1);
    for (int trial = 0; trial < 100; trial++) {
        int64_t extents[MOST];
        int order = random_shape(MOST, extents);
        if (order == 0)
            continue;
        weft_dtype dtype = (weft_dtype)random_between(WEFT_F32, WEFT_C128);
        weft_context ctx = random_context();
        weft_tensor *a = random_tensor(dtype, order, extents), *u[MOST] = {NULL};
        for (int mode = 0; mode < order; mode++)
            u[mode] = random_tensor(dtype, WEFT_SHAPE(extents[mode], 1));
        for (int64_t at = 0; at < weft_tensor_size(a); at++)
            set_number_at(a, at, outer_at(a, u, at));
        weft_hopm_report report;
        assert_ok(weft_hopm(&ctx, a, NULL, u, &report));
        double slack = length_of(a) * (dtype == WEFT_F32 || dtype == WEFT_C64 ? 1e-5 : 1e-13);
        ck_assert_msg(fabs(report.lambda - length_of(a)) <= slack &&
                          misfit(a, report.lambda, u) <= slack,
                      "trial %d", trial);
        weft_tensor_free(a);
        free_tensor_list(order, u);
    }
}
END_TEST

START_TEST(the_bits_do_not_depend_on_the_threads)
{
    random_start(2);
    weft_tensor *a = random_tensor(WEFT_C128, WEFT_SHAPE(9, 20, 11)), *u[3] = {NULL},
                *v[3] = {NULL};
    weft_context one = eager_context(1, WEFT_ISA_DEFAULT),
                 three = eager_context(3, WEFT_ISA_DEFAULT);
    weft_hopm_report serial, parallel;
    assert_ok(weft_hopm(&one, a, &(weft_hopm_options){.sweeps = 5}, u, &serial));
    assert_ok(weft_hopm(&three, a, &(weft_hopm_options){.sweeps = 5}, v, &parallel));
    ck_assert(serial.lambda == parallel.lambda);
    for (int mode = 0; mode < 3; mode++)
        ck_assert_mem_eq(weft_tensor_data(u[mode]), weft_tensor_data(v[mode]),
                         16 * weft_tensor_size(u[mode]));
    free_tensors(a, u[0], u[1], u[2], v[0], v[1], v[2]);
}
END_TEST

START_TEST(an_empty_tensor_takes_no_sweep_and_no_workspace)
{
    weft_tensor *a, *u[3] = {NULL};
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.workspace_limit = 0;
    weft_hopm_report report;
    assert_ok(weft_tensor_create(NULL, WEFT_C64, WEFT_SHAPE(3, 0, 2), NULL, &a));
    assert_ok(weft_hopm(&ctx, a, NULL, u, &report));
    ck_assert(report.lambda == 0 && report.sweeps == 0 && report.converged);
    assert_numbers(u[0], 1, 0, 0);
    assert_numbers(u[2], 1, 0);
    free_tensors(a, u[0], u[1], u[2]);
}
END_TEST

START_TEST(bad_input_is_refused_and_leaves_the_vectors)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2), NULL);
    weft_tensor *whole = counting_tensor(WEFT_I32, WEFT_SHAPE(2), NULL);
    weft_tensor *scalar = counting_tensor(WEFT_F64, 0, NULL, NULL);
    weft_tensor *zero = tensor_of(WEFT_SHAPE(2), (double[]){0, 0}), *u[] = {NULL, zero},
                *none[2] = {NULL};
    weft_hopm_options given = {.start = WEFT_HOPM_GIVEN};
    weft_hopm_report report;
    assert_fails(weft_hopm(NULL, whole, NULL, u, &report), WEFT_ERROR_TYPE, "int32");
    assert_fails(weft_hopm(NULL, scalar, NULL, u, &report), WEFT_ERROR_SHAPE, "order 0");
    assert_fails(weft_hopm(NULL, a, &given, u, &report), WEFT_ERROR_ARGUMENT, "vectors[1] is zero");
    assert_fails(weft_hopm(NULL, a, &given, none, &report), WEFT_ERROR_ARGUMENT,
                 "vectors[1] is NULL");
    assert_fails(weft_hopm(NULL, a, &(weft_hopm_options){.sweeps = -1}, u, &report),
                 WEFT_ERROR_ARGUMENT, "sweeps is -1");
    assert_fails(weft_hopm(NULL, a, NULL, (weft_tensor *[]){zero, zero}, &report),
                 WEFT_ERROR_OVERLAP, "vectors[1] overlaps vectors[0]");
    assert_fails(weft_hopm(NULL, a, NULL, (weft_tensor *[]){zero, scalar}, &report),
                 WEFT_ERROR_SHAPE, "mode 1 of A has extent 2");
    set_number_at(a, 3, NAN);
    assert_fails(weft_hopm(NULL, a, NULL, u, &report), WEFT_ERROR_ARGUMENT, "A holds a NaN");
    ck_assert(!u[0] && !none[0]);
    assert_numbers(zero, 0, 0);
    free_tensors(a, whole, scalar, zero);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_symmetric_tensor_of_rank_one_gives_its_weight_at_any_scale);
    tcase_add_test(tests, zeros_give_weight_0_and_unit_vectors);
    tcase_add_test(tests, the_start_decides_between_optima);
    tcase_add_test(tests, it_stops_after_the_sweeps_or_at_the_tolerance);
    tcase_add_test(tests, a_matrix_gives_its_largest_singular_value);
    tcase_add_test(tests, random_tensors_of_rank_one_are_recovered);
    tcase_add_test(tests, the_bits_do_not_depend_on_the_threads);
    tcase_add_test(tests, an_empty_tensor_takes_no_sweep_and_no_workspace);
    tcase_add_test(tests, bad_input_is_refused_and_leaves_the_vectors);
}

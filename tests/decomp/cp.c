#include "decomp/models.h"

#include <math.h>

static weft_dtype type_of(int round)
{
    return round % 2 ? WEFT_F32 : WEFT_F64;
}

/* The conventions hold, and the report tells the truth. */
static void assert_sound(const model *fitted, const weft_tensor *a)
{
    double rounding = rounding_of(weft_tensor_dtype(a)), before = INFINITY, norm;
    int order = weft_tensor_order(a);
    for (int64_t column = 0; column < weft_tensor_size(fitted->middle); column++) {
        double weight = creal(number_at(fitted->middle, column));
        ck_assert(weight >= 0 && weight <= before && isfinite(weight));
        before = weight;
        for (int mode = 0; mode < order; mode++) {
            const weft_tensor *factor = fitted->factors[mode];
            ck_assert_double_eq_tol(column_product(factor, column, factor, column), 1, rounding);
        }
    }
    for (int mode = 0; mode < order - 1; mode++)
        ck_assert(signs_are_fixed(fitted->factors[mode]));
    assert_ok(weft_norm(NULL, a, &norm));
    double growth = norm > 0 ? 1 + creal(number_at(fitted->middle, 0)) / norm : 1;
    double error = true_error(fitted, a);
    ck_assert_double_eq_tol(fitted->report.error, error, rounding * growth + 1e-6 * error);
    ck_assert_double_eq(fitted->report.fit, 1 - fitted->report.error);
}

START_TEST(any_shape_rank_and_start_gives_a_sound_model)
{
    random_start(_i);
    int64_t extents[6], rank = random_between(1, 6);
    int order = (int)random_between(2, 6);
    for (int mode = 0; mode < order; mode++)
        extents[mode] = random_between(1, order > 4 ? 3 : 7);
    weft_tensor *a = noise(type_of(_i), order, extents);
    weft_context ctx = random_context();
    weft_decomp_options options = {.start = (weft_decomp_start)(_i % 3), .sweeps = 1 + _i % 5};
    model fitted = {0};
    if (options.start == WEFT_DECOMP_GIVEN)
        fitted = random_model(CP, type_of(_i), order, extents, &rank);
    assert_ok(decompose(CP, &ctx, a, &rank, &options, &fitted));
    ck_assert_int_eq(fitted.report.sweeps, options.sweeps);
    assert_sound(&fitted, a);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(planted_components_are_recovered)
{
    random_start(_i);
    int64_t extents[] = {14, 11, 13, 9}, rank = 3;
    int order = 3 + _i / 2 % 2;
    model truth = random_model(CP, type_of(_i), order, extents, &rank), fitted = {0};
    for (int column = 0; column < rank; column++)
        set_number_at(truth.middle, column, 1 + column);
    weft_tensor *a = planted(&truth, 0);
    weft_decomp_options options = {.tolerance = _i % 2 ? 0 : 1e-14};
    assert_ok(decompose(CP, NULL, a, &rank, &options, &fitted));
    ck_assert(fitted.report.converged);
    ck_assert_double_le(fitted.report.error, 10 * rounding_of(type_of(_i)));
    assert_sound(&fitted, a);
    for (int column = 0; column < rank; column++) {
        double best = 0;
        for (int match = 0; match < rank; match++) {
            double cosine = 1;
            for (int mode = 0; mode < order; mode++) {
                const weft_tensor *factor = truth.factors[mode];
                cosine *= column_product(factor, column, fitted.factors[mode], match) /
                          sqrt(column_product(factor, column, factor, column));
            }
            best = fmax(best, cosine);
        }
        ck_assert_double_eq_tol(best, 1, 1e-5);
    }
    model_free(&truth);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(singular_normal_equations_and_ranks_above_the_extents_fit_exactly)
{
    static const int64_t ranks[] = {2, 3, 5, 30};
    weft_tensor *a;
    assert_ok(weft_tensor_create(NULL, type_of(_i), WEFT_SHAPE(2, 3, 4), NULL, &a));
    assert_ok(weft_iter_fill(NULL, weft_int(1), weft_tensor_iter(a)));
    model fitted = {0};
    weft_decomp_options options = {.start = (weft_decomp_start)(_i / 2 % 2)};
    assert_ok(decompose(CP, NULL, a, &ranks[_i / 4], &options, &fitted));
    ck_assert(fitted.report.converged);
    ck_assert(fitted.report.error >= 0 && fitted.report.error <= rounding_of(type_of(_i)));
    assert_sound(&fitted, a);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(zeros_have_weight_zero)
{
    weft_tensor *a;
    assert_ok(weft_tensor_create(NULL, type_of(_i), WEFT_SHAPE(2, 3, 4), NULL, &a));
    model fitted = {0};
    weft_decomp_options options = {.start = (weft_decomp_start)(_i / 2)};
    assert_ok(decompose(CP, NULL, a, (int64_t[]){3}, &options, &fitted));
    assert_numbers(fitted.middle, 0, 0, 0);
    ck_assert(fitted.report.converged && fitted.report.fit == 1);
    assert_sound(&fitted, a);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(a_component_that_starts_as_zeros_comes_back)
{
    random_start(0);
    int64_t extents[] = {8, 7, 9}, rank = 2;
    model fitted = random_model(CP, WEFT_F64, 3, extents, &rank);
    weft_tensor *a = planted(&fitted, 0);
    for (int64_t row = 0; row < extents[1]; row++)
        set_number_at(fitted.factors[1], row, 0);
    assert_ok(
        decompose(CP, NULL, a, &rank, &(weft_decomp_options){.start = WEFT_DECOMP_GIVEN}, &fitted));
    ck_assert_double_le(true_error(&fitted, a), 1e-6);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(another_seed_gives_another_start)
{
    random_start(0);
    weft_tensor *a = noise(WEFT_F64, WEFT_SHAPE(5, 6, 7));
    model fitted[2] = {0};
    for (int seed = 0; seed < 2; seed++) {
        weft_decomp_options options = {.start = WEFT_DECOMP_RANDOM, .seed = seed, .sweeps = 1};
        assert_ok(decompose(CP, NULL, a, (int64_t[]){3}, &options, &fitted[seed]));
    }
    ck_assert(fitted[0].report.error != fitted[1].report.error);
    model_free(&fitted[0]);
    model_free(&fitted[1]);
    weft_tensor_free(a);
}

START_TEST(reconstruction_follows_the_definition)
{
    random_start(_i);
    int64_t extents[5], rank = random_between(0, 4);
    int order = (int)random_between(2, 5);
    for (int mode = 0; mode < order; mode++)
        extents[mode] = random_between(_i % 8 != 0, 5);
    model source = random_model(CP, type_of(_i), order, extents, &rank);
    weft_tensor *result = _i % 3 ? NULL : noise(type_of(_i), order, extents);
    weft_context ctx = random_context();
    assert_ok(weft_cp_reconstruct(&ctx, source.middle, order, source.factors, &result));
    ck_assert(list_is(weft_tensor_order(result), weft_tensor_extents(result), order, extents));
    ck_assert_double_le(true_error(&source, result), 10 * rounding_of(type_of(_i)));
    model_free(&source);
    weft_tensor_free(result);
}

START_TEST(senseless_ranks_and_models_are_refused)
{
    random_start(0);
    model source = random_model(CP, WEFT_F64, 3, (int64_t[]){2, 3, 4}, (int64_t[]){2}), none = {0};
    weft_tensor *a = planted(&source, 0), *result = NULL;
    assert_fails(decompose(CP, NULL, a, (int64_t[]){0}, NULL, &none), WEFT_ERROR_ARGUMENT,
                 "cp: the rank is 0");
    assert_fails(decompose(CP, NULL, a, (int64_t[]){INT64_MAX}, NULL, &none), WEFT_ERROR_ARGUMENT,
                 "from 1 to 32768");
    assert_fails(decompose(CP, NULL, a, (int64_t[]){3}, NULL, &source), WEFT_ERROR_SHAPE,
                 "mode 1 of factors[0] has extent 2, but must have 3");
    assert_fails(weft_cp_reconstruct(NULL, a, 3, source.factors, &result), WEFT_ERROR_SHAPE,
                 "weights has order 3");
    assert_fails(weft_cp_reconstruct(NULL, source.middle, 4, source.factors, &result),
                 WEFT_ERROR_ARGUMENT, "factors[3] is NULL");
    assert_fails(weft_cp_reconstruct(NULL, source.middle, 2, source.factors, &a), WEFT_ERROR_SHAPE,
                 "the result has order 3");
    ck_assert(!result && !none.middle);
    model_free(&source);
    weft_tensor_free(a);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_shape_rank_and_start_gives_a_sound_model, 0, 60);
    tcase_add_loop_test(tests, planted_components_are_recovered, 0, 8);
    tcase_add_loop_test(tests, singular_normal_equations_and_ranks_above_the_extents_fit_exactly, 0,
                        16);
    tcase_add_loop_test(tests, zeros_have_weight_zero, 0, 4);
    tcase_add_test(tests, a_component_that_starts_as_zeros_comes_back);
    tcase_add_test(tests, another_seed_gives_another_start);
    tcase_add_loop_test(tests, reconstruction_follows_the_definition, 0, 40);
    tcase_add_test(tests, senseless_ranks_and_models_are_refused);
}

#include "decomp/models.h"

#include <math.h>

static weft_dtype type_of(int round)
{
    return round / 3 % 2 ? WEFT_F32 : WEFT_F64;
}

/* The conventions hold, and the report tells the truth. */
static void assert_sound(const model *fitted, const weft_tensor *a)
{
    double rounding = rounding_of(weft_tensor_dtype(a));
    bool orthonormal = true;
    for (int mode = 0; mode < weft_tensor_order(a); mode++) {
        const weft_tensor *factor = fitted->factors[mode];
        int64_t rank = weft_tensor_extents(fitted->middle)[mode];
        assert_extents(factor, weft_tensor_extents(a)[mode], rank);
        for (int64_t first = 0; first < rank; first++)
            for (int64_t second = 0; second <= first; second++)
                orthonormal &= fabs(column_product(factor, first, factor, second) -
                                    (first == second)) < 10 * rounding;
        ck_assert(signs_are_fixed(factor));
    }
    ck_assert(orthonormal);
    double error = true_error(fitted, a);
    ck_assert_double_eq_tol(fitted->report.error, error, rounding + 1e-6 * error);
}

/* Now and then one mode is longer than all the others together. */
static int random_problem(int64_t *extents, int64_t *ranks)
{
    int order = (int)random_between(2, 5);
    for (int mode = 0; mode < order; mode++)
        extents[mode] = random_between(1, order > 3 ? 3 : 6);
    if (random_bits() % 2)
        extents[random_between(0, order - 1)] = 30;
    for (int mode = 0; mode < order; mode++)
        ranks[mode] = random_between(1, extents[mode] < 4 ? extents[mode] : 4);
    return order;
}

START_TEST(any_shape_ranks_and_start_give_a_sound_model)
{
    random_start(_i);
    int64_t extents[5], ranks[5];
    int order = random_problem(extents, ranks);
    weft_tensor *a = noise(type_of(_i), order, extents);
    weft_context ctx = random_context();
    weft_decomp_options options = {.start = (weft_decomp_start)(_i / 6 % 3), .sweeps = 1 + _i % 4};
    model fitted = {0};
    if (options.start == WEFT_DECOMP_GIVEN)
        fitted = random_model(HOOI, type_of(_i), order, extents, ranks);
    assert_ok(decompose((method)(_i % 3), &ctx, a, ranks, &options, &fitted));
    ck_assert_int_eq(fitted.report.sweeps, _i % 3 == HOOI ? options.sweeps : 0);
    assert_sound(&fitted, a);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(planted_tensors_are_recovered)
{
    static const int64_t shapes[][3] = {{9, 8, 7}, {5, 90, 4}, {160, 14, 13}};
    static const int64_t ranks[] = {3, 2, 3};
    random_start(_i);
    model truth = random_model(HOOI, type_of(_i), 3, shapes[_i / 6], ranks), fitted = {0};
    weft_tensor *a = planted(&truth, 0);
    assert_ok(decompose((method)(_i % 3), NULL, a, ranks, NULL, &fitted));
    ck_assert(fitted.report.converged);
    ck_assert(fitted.report.error >= 0 && fitted.report.error <= rounding_of(type_of(_i)));
    assert_sound(&fitted, a);
    model_free(&truth);
    model_free(&fitted);
    weft_tensor_free(a);
}

START_TEST(zeros_and_ones_fit_exactly)
{
    weft_tensor *a;
    assert_ok(weft_tensor_create(NULL, type_of(_i), WEFT_SHAPE(2, 3, 12), NULL, &a));
    assert_ok(weft_iter_fill(NULL, weft_int(_i / 6), weft_tensor_iter(a)));
    model fitted = {0};
    assert_ok(decompose((method)(_i % 3), NULL, a, (int64_t[]){2, 1, 8}, NULL, &fitted));
    ck_assert_double_le(fitted.report.error, rounding_of(type_of(_i)));
    assert_sound(&fitted, a);
    model_free(&fitted);
    weft_tensor_free(a);
}

/* A superdiagonal of 1, 1e-2, ..., 1e-10 times orthonormal factors: rank r leaves about 100^-r. */
static weft_tensor *graded(const int64_t *extents)
{
    weft_tensor *random = noise(WEFT_F64, 3, extents);
    model source = {0};
    assert_ok(decompose(HOSVD, NULL, random, (int64_t[]){6, 6, 6}, NULL, &source));
    for (int at = 0; at < 216; at++)
        set_number_at(source.middle, at, at % 43 ? 0 : pow(0.01, at / 43.0));
    weft_tensor *made = planted(&source, 0);
    model_free(&source);
    weft_tensor_free(random);
    return made;
}

START_TEST(a_tolerance_gives_the_least_ranks_even_below_the_root_of_epsilon)
{
    random_start(_i);
    weft_tensor *a = graded(_i / 2 ? (int64_t[]){7, 60, 7} : (int64_t[]){9, 8, 7});
    for (int rank = 1; rank <= 5; rank++) {
        double allowed = 5 * pow(0.01, rank);
        model fitted = {0}, by_ranks = {0};
        assert_ok((_i % 2 ? weft_st_hosvd : weft_hosvd)(
            NULL, a, NULL, allowed, NULL, &fitted.middle, fitted.factors, &fitted.report));
        assert_extents(fitted.middle, rank, rank, rank);
        ck_assert_double_le(fitted.report.error, allowed);
        assert_sound(&fitted, a);
        assert_ok(decompose(_i % 2 ? HOOI : HOSVD, NULL, a, weft_tensor_extents(fitted.middle),
                            NULL, &by_ranks));
        ck_assert_double_le(by_ranks.report.error, allowed);
        model_free(&fitted);
        model_free(&by_ranks);
    }
    weft_tensor_free(a);
}

START_TEST(a_tolerance_holds_on_noise_and_ranks_cap_it)
{
    random_start(_i);
    int64_t extents[5], caps[5];
    int order = random_problem(extents, caps);
    weft_tensor *a = noise(type_of(_i), order, extents);
    double allowed = 0.5 + 0.45 * random_real();
    model fitted = {0}, capped = {0};
    assert_ok((_i % 2 ? weft_st_hosvd : weft_hosvd)(NULL, a, NULL, allowed, NULL, &fitted.middle,
                                                    fitted.factors, &fitted.report));
    ck_assert_double_le(true_error(&fitted, a), allowed);
    assert_ok(weft_st_hosvd(NULL, a, caps, 1e-3, NULL, &capped.middle, capped.factors, NULL));
    for (int mode = 0; mode < order; mode++)
        ck_assert_int_le(weft_tensor_extents(capped.middle)[mode], caps[mode]);
    model_free(&fitted);
    model_free(&capped);
    weft_tensor_free(a);
}

START_TEST(reconstruction_follows_the_definition)
{
    random_start(_i);
    int64_t extents[5], ranks[5];
    int order = random_problem(extents, ranks);
    ranks[0] = random_between(0, 5);
    model source = random_model(HOOI, type_of(_i), order, extents, ranks);
    weft_tensor *result = _i % 2 ? NULL : noise(type_of(_i), order, extents);
    weft_context ctx = random_context();
    assert_ok(weft_tucker_reconstruct(&ctx, source.middle, source.factors, &result));
    ck_assert(list_is(weft_tensor_order(result), weft_tensor_extents(result), order, extents));
    ck_assert_double_le(true_error(&source, result), 10 * rounding_of(type_of(_i)));
    model_free(&source);
    weft_tensor_free(result);
}

START_TEST(senseless_ranks_are_refused)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 3, 4), NULL);
    model none = {0};
    assert_fails(decompose((method)_i, NULL, a, (int64_t[]){2, 4, 4}, NULL, &none),
                 WEFT_ERROR_ARGUMENT,
                 "the rank of mode 1 is 4, but must be from 1 to its extent, 3");
    assert_fails(decompose((method)_i, NULL, a, (int64_t[]){2, 2, 0}, NULL, &none),
                 WEFT_ERROR_ARGUMENT, "the rank of mode 2 is 0");
    assert_fails(decompose((method)_i, NULL, a, NULL, NULL, &none), WEFT_ERROR_ARGUMENT, "ranks");
    assert_fails(weft_hosvd(NULL, a, NULL, NAN, NULL, &none.middle, none.factors, NULL),
                 WEFT_ERROR_ARGUMENT, "max_error");
    weft_tensor_free(a);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_shape_ranks_and_start_give_a_sound_model, 0, 72);
    tcase_add_loop_test(tests, planted_tensors_are_recovered, 0, 18);
    tcase_add_loop_test(tests, zeros_and_ones_fit_exactly, 0, 12);
    tcase_add_loop_test(tests, a_tolerance_gives_the_least_ranks_even_below_the_root_of_epsilon, 0,
                        4);
    tcase_add_loop_test(tests, a_tolerance_holds_on_noise_and_ranks_cap_it, 0, 24);
    tcase_add_loop_test(tests, reconstruction_follows_the_definition, 0, 24);
    tcase_add_loop_test(tests, senseless_ranks_are_refused, 0, CP);
}

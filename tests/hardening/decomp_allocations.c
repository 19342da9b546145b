/* Each allocation of each operation of libweft-decomp is refused in turn. */
#include "hardening/scene.h"

#include <weft/decomp.h>

#define MODEL scene.results, scene.results + 1, (weft_decomp_report *)(void *)scene.answers

static const int64_t ranks[] = {3, 3, 3};

START_TEST(singular_value_decompositions)
{
    scene_open(_i);
    EXHAUST_RESULTS(weft_hosvd(scene.ctx, scene.a, ranks, 0, NULL, MODEL));
    EXHAUST_RESULTS(weft_st_hosvd(scene.ctx, scene.a, ranks, 0, NULL, MODEL));
    free_results();
    EXHAUST_SOME(weft_hosvd(scene.ctx, scene.b, NULL, 0.5, NULL, MODEL));
    free_results();
    EXHAUST_SOME(weft_st_hosvd(scene.ctx, scene.b, NULL, 0.5, NULL, MODEL));
    scene_close();
}
END_TEST

START_TEST(tucker_from_each_start)
{
    weft_decomp_options options = {.sweeps = 2};
    scene_open(_i);
    EXHAUST_RESULTS(weft_tucker(scene.ctx, scene.a, ranks, &options, MODEL));
    for (options.start = WEFT_DECOMP_RANDOM; options.start <= WEFT_DECOMP_GIVEN; options.start++)
        EXHAUST_SOME(weft_tucker(scene.ctx, scene.b, ranks, &options, MODEL));
    assert_ok(weft_assign(scene.ctx, scene.results[0], scene.own));
    EXHAUST_RESULTS(weft_tucker_reconstruct(scene.ctx, scene.own, scene.factors, scene.results));
    scene_close();
}
END_TEST

START_TEST(cp_from_each_start)
{
    weft_decomp_options options = {.sweeps = 2};
    scene_open(_i);
    EXHAUST_RESULTS(weft_cp(scene.ctx, scene.a, 5, &options, MODEL));
    for (options.start = WEFT_DECOMP_RANDOM; options.start <= WEFT_DECOMP_GIVEN; options.start++)
        EXHAUST_SOME(weft_cp(scene.ctx, scene.b, 5, &options, MODEL));
    EXHAUST_RESULTS(weft_cp_reconstruct(scene.ctx, scene.weights, 3, scene.factors, scene.results));
    scene_close();
}
END_TEST

START_TEST(with_gaps_constraints_and_several_starts)
{
    weft_decomp_options options = {.sweeps = 12};
    weft_decomp_settings *settings;
    weft_tensor *mask = NULL;
    scene_open(0);
    assert_ok(weft_compare_scalar(NULL, scene.a, weft_int(2), WEFT_NOT_EQUAL, &mask));
    assert_ok(weft_decomp_settings_create(&settings));
    assert_ok(weft_decomp_set_missing(settings, true, mask));
    assert_ok(weft_decomp_set_starts(settings, 2));
    EXHAUST_SOME(weft_tucker_with(scene.ctx, scene.a, ranks, &options, settings, MODEL));
    free_results();
    assert_ok(weft_decomp_set_nonnegative(settings, 1, (int[]){1}));
    EXHAUST_SOME(weft_cp_with(scene.ctx, scene.a, 2, &options, settings, MODEL));
    weft_decomp_settings_free(settings);
    weft_tensor_free(mask);
    scene_close();
}
END_TEST

START_TEST(the_factorisations_of_networks)
{
    weft_tensor **results = scene.results;
    double *discarded = &scene.answers[0].real;
    scene_open(_i);
    EXHAUST_RESULTS(weft_svd(scene.ctx, scene.a, 1, (int[]){1}, 2, 0, results, results + 1,
                             results + 2, discarded));
    free_results();
    EXHAUST_RESULTS(
        weft_qr(scene.ctx, scene.a, 1, (int[]){1}, 2, 0, results, results + 1, discarded));
    free_results();
    EXHAUST_RESULTS(weft_tt(scene.ctx, scene.a, ranks, 0, NULL, results, NULL));
    EXHAUST_SOME(weft_tt_reconstruct(scene.ctx, 3, results, results + 3));
    scene_close();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, singular_value_decompositions, 0, VARIANTS);
    tcase_add_loop_test(tests, tucker_from_each_start, 0, VARIANTS);
    tcase_add_loop_test(tests, cp_from_each_start, 0, VARIANTS);
    tcase_add_test(tests, with_gaps_constraints_and_several_starts);
    tcase_add_loop_test(tests, the_factorisations_of_networks, 0, VARIANTS);
}

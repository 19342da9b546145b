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

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, singular_value_decompositions, 0, VARIANTS);
    tcase_add_loop_test(tests, tucker_from_each_start, 0, VARIANTS);
    tcase_add_loop_test(tests, cp_from_each_start, 0, VARIANTS);
}

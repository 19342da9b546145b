#include "iter/recursion.h"
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

static bool add_second_to_first(void *argument, const weft_run *run)
{
    const weft_iter *pair = argument;
    uint32_t *to = pair[0].data;
    const uint32_t *from = pair[1].data;
    for (int64_t i = 0; i < run->count; i++)
        to[run->offset[0] + i * run->stride[0]] += from[run->offset[1] + i * run->stride[1]];
    return true;
}

START_TEST(a_normalised_and_split_nest_visits_every_index_once)
{
    random_start(_i);
    int order = (int)random_between(0, 5);
    int64_t extents[5];
    for (int mode = 0; mode < order; mode++)
        extents[mode] = random_between(1, 6);
    operand *to = operand_create(WEFT_U32, order, extents, ANY_STRIDES);
    operand *from = operand_create(WEFT_U32, order, extents, ANY_STRIDES);
    for (int64_t i = 0; i < to->size; i++)
        *(uint32_t *)element_at(to->iter, i) = 0;

    weft_iter pair[] = {to->iter, from->iter};
    weft_nest nest;
    weft_nest_from_iters(&nest, 2, pair);
    weft_nest_normalise(&nest, 0);
    weft_context ctx = eager_context(1 + _i % 4, WEFT_ISA_DEFAULT);
    weft_split(&ctx, &nest, ctx.threads, random_between(1, 9), 1, add_second_to_first, pair);

    int64_t wrong = 0;
    for (int64_t i = 0; i < to->size; i++)
        wrong += memcmp(element_at(to->iter, i), element_at(from->iter, i), 4) != 0;
    ck_assert_int_eq(wrong, 0);
    operand_free(to);
    operand_free(from);
}
END_TEST

START_TEST(a_dense_tensor_in_any_layout_normalises_to_one_loop)
{
    random_start(_i);
    operand *dense = operand_create(WEFT_F32, 4, (int64_t[]){3, 1, 4, 5}, ANY_LAYOUT);
    weft_nest nest;
    weft_nest_from_iters(&nest, 1, &dense->iter);
    weft_nest_normalise(&nest, 0);
    ck_assert_int_eq(nest.depth, 1);
    ck_assert_int_eq(nest.loops[0].extent, 60);
    ck_assert_int_eq(nest.loops[0].stride[0], 1);
    operand_free(dense);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_normalised_and_split_nest_visits_every_index_once, 0, 40);
    tcase_add_loop_test(tests, a_dense_tensor_in_any_layout_normalises_to_one_loop, 0, 5);
}

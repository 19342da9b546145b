#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

static int32_t positions[24] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11,
                                12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23};
static const weft_iter first_order = {
    positions, WEFT_I32, 3, (const int64_t[]){4, 3, 2}, (const int64_t[]){1, 4, 12}, 0};

START_TEST(a_stride_iterator_walks_its_fiber)
{
    weft_stride_iter at = weft_iter_begin(first_order, 1, NULL),
                     end = weft_iter_end(first_order, 1, NULL);
    ck_assert_int_eq(weft_stride_distance(at, end), 3);
    for (int64_t i = 0; i < 3; i++)
        ck_assert_ptr_eq(weft_stride_at(at, i), &positions[4 * i]);
    ck_assert_int_eq(weft_stride_compare(at, end), -1);
    ck_assert_int_eq(weft_stride_compare(weft_stride_advance(at, 3), end), 0);
    ck_assert_int_eq(weft_stride_compare(end, weft_stride_advance(end, -1)), 1);
}
END_TEST

START_TEST(a_stride_iterator_may_start_at_any_index)
{
    const int64_t start[] = {2, 1, 1};
    weft_stride_iter at = weft_iter_begin(first_order, 1, start),
                     end = weft_iter_end(first_order, 1, start);
    ck_assert(at.index == 1 && weft_stride_distance(at, end) == 2);
    ck_assert_ptr_eq(weft_stride_at(at, 0), &positions[18]);
    ck_assert_ptr_eq(weft_stride_at(end, -1), &positions[22]);
}
END_TEST

static uint32_t hash_in_index_order(weft_iter a, int mode, uint32_t hash)
{
    if (mode < 0)
        return 31 * hash + *(const uint32_t *)a.data;
    weft_stride_iter at = weft_iter_begin(a, mode, NULL), end = weft_iter_end(a, mode, NULL);
    for (; weft_stride_compare(at, end) < 0; at = weft_stride_advance(at, 1))
        hash = hash_in_index_order(weft_iter_move(a, at), mode - 1, hash);
    return hash;
}

START_TEST(moving_a_multi_iterator_gives_a_recursion_for_any_strides)
{
    random_start(_i);
    operand *a = operand_create(WEFT_U32, 3, (int64_t[]){3, 4, 5}, ANY_STRIDES);
    a->strides[1] *= _i % 2;
    uint32_t expected = 0;
    for (int64_t i = 0; i < a->size; i++)
        expected = 31 * expected + *(uint32_t *)element_at(a->iter, i);
    ck_assert_uint_eq(hash_in_index_order(a->iter, 2, 0), expected);
    operand_free(a);
}
END_TEST

typedef struct tally {
    int64_t seen[4], whole; /* the elements of each worker; the length that fibers must have */
} tally;

static bool multiply_and_add(const weft_stride_iter *fibers, int64_t length, int worker, void *user)
{
    tally *all = user;
    all->seen[worker] += length;
    uint32_t *sum = fibers[0].base;
    for (int64_t i = 0; i < length; i++)
        sum[i * fibers[0].stride] +=
            *(uint32_t *)weft_stride_at(fibers[1], i) * *(uint8_t *)weft_stride_at(fibers[2], i) +
            *(uint16_t *)weft_stride_at(fibers[3], i);
    return all->whole == 0 || all->whole == length;
}

START_TEST(a_fiber_function_sees_each_index_once)
{
    static const weft_dtype dtypes[] = {WEFT_U32, WEFT_U32, WEFT_U8, WEFT_U16};
    random_start(_i);
    int order = (int)random_between(0, 4), mode = (int)random_between(WEFT_ANY_MODE, order - 1);
    int64_t extents[4];
    for (int i = 0; i < order; i++)
        extents[i] = random_between(1, 7);
    operand *made[4];
    weft_iter operands[4];
    for (int k = 0; k < 4; k++) {
        made[k] = operand_create(dtypes[k], order, extents, ANY_STRIDES);
        operands[k] = made[k]->iter;
    }
    memset(made[0]->storage, 0, made[0]->bytes);
    weft_context ctx = eager_context(1 + _i % 4, WEFT_ISA_DEFAULT);
    tally all = {.whole = mode == WEFT_ANY_MODE ? 0 : extents[mode]};
    assert_ok(weft_iter_for_each_fiber(&ctx, 4, operands, mode, multiply_and_add, &all,
                                       _i % 3 ? WEFT_PARALLEL : WEFT_SERIAL));

    int64_t wrong = 0;
    for (int64_t i = 0; i < made[0]->size; i++)
        wrong += *(uint32_t *)element_at(operands[0], i) !=
                 *(uint32_t *)element_at(operands[1], i) * *(uint8_t *)element_at(operands[2], i) +
                     *(uint16_t *)element_at(operands[3], i);
    ck_assert_int_eq(wrong, 0);
    ck_assert_int_eq(all.seen[0] + all.seen[1] + all.seen[2] + all.seen[3], made[0]->size);
    for (int k = 0; k < 4; k++)
        operand_free(made[k]);
}
END_TEST

static bool stop_at_twelve(const weft_stride_iter *fibers, int64_t length, int worker, void *calls)
{
    (void)length, (void)worker;
    ++*(int *)calls;
    return *(int32_t *)fibers[0].base != 12;
}

START_TEST(a_fiber_function_can_stop_the_recursion)
{
    int calls = 0;
    assert_fails(
        weft_iter_for_each_fiber(NULL, 1, &first_order, 1, stop_at_twelve, &calls, WEFT_SERIAL),
        WEFT_ERROR_CANCELLED, "returned false");
    ck_assert_int_eq(calls, 5);
}
END_TEST

START_TEST(bad_arguments_of_the_recursion_are_named)
{
    weft_iter pair[] = {first_order, first_order};
    pair[1].extents = (int64_t[]){4, 2, 2};
    assert_fails(weft_iter_for_each_fiber(NULL, 5, pair, 0, stop_at_twelve, NULL, WEFT_SERIAL),
                 WEFT_ERROR_ARGUMENT, "5 operands, but 1 to 4");
    assert_fails(weft_iter_for_each_fiber(NULL, 2, pair, 0, stop_at_twelve, NULL, WEFT_SERIAL),
                 WEFT_ERROR_SHAPE, "mode 1 of operand 1 has extent 2");
    assert_fails(weft_iter_for_each_fiber(NULL, 1, pair, 3, stop_at_twelve, NULL, WEFT_SERIAL),
                 WEFT_ERROR_ARGUMENT, "operand 0 has order 3, and so no mode 3");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_stride_iterator_walks_its_fiber);
    tcase_add_test(tests, a_stride_iterator_may_start_at_any_index);
    tcase_add_loop_test(tests, moving_a_multi_iterator_gives_a_recursion_for_any_strides, 0, 4);
    tcase_add_loop_test(tests, a_fiber_function_sees_each_index_once, 0, 48);
    tcase_add_test(tests, a_fiber_function_can_stop_the_recursion);
    tcase_add_test(tests, bad_arguments_of_the_recursion_are_named);
}

#include "elementwise/cases.h"

enum { TRIALS = 60 };

static uint32_t word_at(weft_iter iter, int64_t position)
{
    return *(uint32_t *)element_at(iter, position);
}

static void number_in_turn(void *element, void *next)
{
    *(uint32_t *)element = (*(uint32_t *)next)++;
}

static void add_five(void *element, void *user)
{
    (void)user;
    *(uint32_t *)element += 5;
}

static void thrice_the_position(int64_t position, void *result, void *user)
{
    (void)user;
    *(uint32_t *)result = 3 * (uint32_t)position;
}

static void halve(const void *a, void *result, void *user)
{
    (void)user;
    *(double *)result = *(const uint32_t *)a / 2.0;
}

static void difference(const void *a, const void *b, void *result, void *user)
{
    (void)user;
    *(uint32_t *)result = *(const uint32_t *)a - *(const uint32_t *)b;
}

static bool is_odd(const void *element, void *user)
{
    (void)user;
    return *(const uint32_t *)element % 2;
}

START_TEST(callbacks_write_every_element_and_serial_ones_go_in_index_order)
{
    random_start(_i);
    weft_execution execution = _i ? WEFT_PARALLEL : WEFT_SERIAL;
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        const weft_context *ctx = &shape.ctx;
        operand *a = random_operand(&shape, WEFT_U32), *b = random_operand(&shape, WEFT_U32);
        operand *halves = random_operand(&shape, WEFT_F64);
        uint32_t next = 0;
        assert_ok(weft_iter_for_each(ctx, a->iter, number_in_turn, &next, WEFT_SERIAL));
        assert_ok(weft_iter_for_each(ctx, a->iter, add_five, NULL, execution));
        assert_ok(weft_iter_generate(ctx, thrice_the_position, NULL, execution, b->iter));
        assert_ok(weft_iter_transform(ctx, b->iter, halve, NULL, execution, halves->iter));
        assert_ok(
            weft_iter_transform2(ctx, b->iter, a->iter, difference, NULL, execution, b->iter));
        assert_ok(weft_iter_copy_if(ctx, a->iter, is_odd, NULL, execution, b->iter));
        int64_t wrong = 0;
        for (uint32_t i = 0; i < shape.size; i++)
            wrong += word_at(a->iter, i) != i + 5 || number_at(halves->iter, i) != 1.5 * i ||
                     word_at(b->iter, i) != (i % 2 ? 2 * i - 5 : i + 5);
        ck_assert_msg(wrong == 0, "round %d", round);
        operand_free(a);
        operand_free(b);
        operand_free(halves);
    }
}
END_TEST

START_TEST(a_callback_sees_an_overlapped_input_as_it_was)
{
    uint32_t words[] = {1, 3, 4, 7, 0}, expected[] = {1, 1, 3, 7, 7};
    int64_t four = 4;
    assert_ok(weft_iter_copy_if(NULL, vector_of(words, WEFT_U32, &four), is_odd, NULL, WEFT_SERIAL,
                                vector_of(words + 1, WEFT_U32, &four)));
    ck_assert(memcmp(words, expected, sizeof words) == 0);
}
END_TEST

/* A word is the map x -> (low half | 1) * x + high half. Composing those is associative, but does
 * not commute, so it shows the order. */
static void compose(void *total, const void *element, void *user)
{
    (void)user;
    uint32_t first = *(uint32_t *)total, then = *(const uint32_t *)element, factor = then | 1;
    *(uint32_t *)total = (factor * (first | 1) & 0xffff) | (factor * (first >> 16) + (then >> 16))
                                                               << 16;
}

START_TEST(folds_keep_the_index_order_on_any_threads)
{
    random_start(_i);
    weft_execution execution = _i ? WEFT_PARALLEL : WEFT_SERIAL;
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        operand *a = random_input(&shape, WEFT_U32), *b = random_input(&shape, WEFT_U32);
        uint32_t found[] = {77, 77}, expected[] = {77, 77};
        for (int64_t i = 0; i < shape.size; i++) {
            compose(&expected[0], element_at(a->iter, i), NULL);
            compose(&expected[1], &(uint32_t){word_at(a->iter, i) - word_at(b->iter, i)}, NULL);
        }
        assert_ok(weft_iter_accumulate(&shape.ctx, a->iter, compose, NULL, execution, &found[0]));
        assert_ok(weft_iter_inner_product(&shape.ctx, a->iter, b->iter, compose, difference, NULL,
                                          execution, &found[1]));
        ck_assert_msg(memcmp(found, expected, sizeof found) == 0, "round %d", round);
        operand_free(a);
        operand_free(b);
    }
}
END_TEST

/* By the real part, with NaN last. */
static bool sorts_before(const void *a, const void *b, void *dtype)
{
    long double x = creall(number_load(*(weft_dtype *)dtype, a));
    long double y = creall(number_load(*(weft_dtype *)dtype, b));
    return x < y || (isnan(y) && !isnan(x));
}

/* Each element goes to its rank in its fiber, and ties rank by their index. */
static void rank_fibers(const operand *a, int mode, weft_iter sorted)
{
    weft_dtype dtype = a->iter.dtype;
    int64_t step = 1, length = a->extents[mode];
    for (int inner = 0; inner < mode; inner++)
        step *= a->extents[inner];
    for (int64_t position = 0; position < a->size; position++) {
        int64_t own = position / step % length, start = position - own * step, rank = 0;
        const void *element = element_at(a->iter, position);
        for (int64_t i = 0; i < length; i++) {
            const void *other = element_at(a->iter, start + i * step);
            rank += i < own ? !sorts_before(element, other, &dtype)
                            : sorts_before(other, element, &dtype);
        }
        memcpy(element_at(sorted, start + rank * step), element, weft_dtype_size(dtype));
    }
}

START_TEST(sorting_is_stable_and_puts_nan_last)
{
    random_start(_i);
    weft_dtype dtype = (weft_dtype)_i;
    for (int round = 0; round < 16;) {
        trial shape = random_trial();
        int mode = (int)random_between(0, MOST_MODES - 1);
        if (mode >= shape.order || shape.size * shape.extents[mode] > 50000)
            continue;
        operand *a = random_operand(&shape, dtype), *c = random_operand(&shape, dtype);
        for (int64_t i = 0; is_floating(dtype) && i < shape.size; i += random_between(1, 5))
            floating_store(dtype, element_at(a->iter, i), (double[]){NAN, 0.0, -0.0}[i % 3]);
        const operand *output = round % 3 ? c : a;
        expectation expected = expect_from(output);
        rank_fibers(a, mode, expected.iter);
        if (round % 2 && dtype < WEFT_C64)
            assert_ok(weft_iter_sort(&shape.ctx, a->iter, mode, output->iter));
        else
            assert_ok(weft_iter_sort_by(&shape.ctx, a->iter, mode, sorts_before, &dtype,
                                        round % 4 ? WEFT_PARALLEL : WEFT_SERIAL, output->iter));
        ck_assert_msg(met(expected, output), "round %d", round);
        operand_free(a);
        operand_free(c);
        round++;
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, callbacks_write_every_element_and_serial_ones_go_in_index_order, 0,
                        2);
    tcase_add_test(tests, a_callback_sees_an_overlapped_input_as_it_was);
    tcase_add_loop_test(tests, folds_keep_the_index_order_on_any_threads, 0, 2);
    tcase_add_loop_test(tests, sorting_is_stable_and_puts_nan_last, WEFT_BOOL, WEFT_OPAQUE);
}

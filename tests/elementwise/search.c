#include "elementwise/cases.h"

#include <sys/mman.h>

enum { TRIALS = 80 };

/* Zeros, and ones at a few or at many random places. */
static void sprinkle(const trial *shape, weft_iter a)
{
    for (int64_t i = 0; i < shape->size; i++)
        set_number(a, i, 0);
    int64_t ones = random_between(0, 4) ? random_between(0, 4) : shape->size;
    while (shape->size > 0 && ones-- > 0)
        set_number(a, random_between(0, shape->size - 1), 1);
}

static bool is_one(const void *element, void *dtype)
{
    return number_load(*(weft_dtype *)dtype, element) == 1;
}

START_TEST(searches_find_the_first_in_index_order)
{
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        const weft_context *ctx = &shape.ctx;
        weft_dtype dtype = random_dtype(WEFT_BOOL, WEFT_C128);
        operand *a = random_input(&shape, dtype), *zeros = random_input(&shape, dtype);
        sprinkle(&shape, a->iter);
        int64_t first = -1, ones = 0, index[3][MOST_MODES], counts[2];
        for (int64_t i = shape.size - 1; i >= 0; i--) {
            set_number(zeros->iter, i, 0);
            ones += number_at(a->iter, i) == 1;
            first = number_at(a->iter, i) == 1 ? i : first;
        }

        weft_predicate *test = round % 3 ? is_one : NULL;
        weft_execution execution = round % 2 ? WEFT_PARALLEL : WEFT_SERIAL;
        bool found[3], equal, all, any, none;
        assert_ok(weft_iter_find(ctx, a->iter, weft_int(1), &found[0], index[0]));
        assert_ok(weft_iter_find_if(ctx, a->iter, test, &dtype, execution, &found[1], index[1]));
        assert_ok(weft_iter_mismatch(ctx, zeros->iter, a->iter, &found[2], index[2]));
        for (int k = 0; k < 3; k++)
            ck_assert_msg((found[k] ? position_of(&shape, index[k]) : -1) == first,
                          "round %d, search %d", round, k);
        assert_ok(weft_iter_count(ctx, a->iter, weft_int(1), &counts[0]));
        assert_ok(weft_iter_count_if(ctx, a->iter, test, &dtype, execution, &counts[1]));
        ck_assert_msg(counts[0] == ones && counts[1] == ones, "round %d", round);
        assert_ok(weft_iter_equal(ctx, a->iter, zeros->iter, &equal));
        assert_ok(weft_iter_all_of(ctx, a->iter, test, &dtype, execution, &all));
        assert_ok(weft_iter_any_of(ctx, a->iter, test, &dtype, execution, &any));
        assert_ok(weft_iter_none_of(ctx, a->iter, test, &dtype, execution, &none));
        ck_assert_msg(equal == !ones && all == (ones == shape.size) && any == (ones > 0) &&
                          none == !ones,
                      "round %d", round);
        operand_free(a);
        operand_free(zeros);
    }
}
END_TEST

static bool is_less(const void *a, const void *b, void *dtype)
{
    return creall(number_load(*(weft_dtype *)dtype, a)) <
           creall(number_load(*(weft_dtype *)dtype, b));
}

static int64_t first_extreme(const operand *a, int sign)
{
    int64_t best = 0;
    for (int64_t i = 0; i < a->size; i++) {
        long double value = creall(number_at(a->iter, i));
        if (isnan(value))
            return i;
        best = sign * value > sign * creall(number_at(a->iter, best)) ? i : best;
    }
    return best;
}

START_TEST(extremes_are_the_first_nan_or_the_first_of_their_ties)
{
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        if (shape.size == 0)
            continue;
        weft_dtype dtype = random_dtype(WEFT_BOOL, WEFT_F64);
        operand *a = random_input(&shape, dtype);
        if (round % 3 == 0)
            sprinkle(&shape, a->iter);
        int64_t low[MOST_MODES], high[MOST_MODES];
        weft_execution execution = round % 2 ? WEFT_PARALLEL : WEFT_SERIAL;
        assert_ok(weft_iter_min_element_by(&shape.ctx, a->iter, is_less, &dtype, execution, low));
        assert_ok(weft_iter_max_element_by(&shape.ctx, a->iter, is_less, &dtype, execution, high));
        ck_assert_int_eq(position_of(&shape, low), first_extreme(a, -1));
        ck_assert_int_eq(position_of(&shape, high), first_extreme(a, 1));

        for (int64_t nans = is_floating(dtype) ? random_between(0, 2) : 0; nans > 0; nans--)
            floating_store(dtype, element_at(a->iter, random_between(0, shape.size - 1)), NAN);
        assert_ok(weft_iter_min_element(&shape.ctx, a->iter, low));
        assert_ok(weft_iter_max_element(&shape.ctx, a->iter, high));
        ck_assert_int_eq(position_of(&shape, low), first_extreme(a, -1));
        ck_assert_int_eq(position_of(&shape, high), first_extreme(a, 1));
        operand_free(a);
    }
}
END_TEST

START_TEST(equality_is_that_of_the_numbers_and_the_extents)
{
    double zero[] = {0.0}, negative_zero[] = {-0.0}, nan[] = {NAN}, zeros[] = {0, 0};
    bool same[3];
    assert_ok(
        weft_iter_equal(NULL, VECTOR(zero, WEFT_F64), VECTOR(negative_zero, WEFT_F64), &same[0]));
    assert_ok(weft_iter_equal(NULL, VECTOR(nan, WEFT_F64), VECTOR(nan, WEFT_F64), &same[1]));
    assert_ok(weft_iter_equal(NULL, VECTOR(zero, WEFT_F64), VECTOR(zeros, WEFT_F64), &same[2]));
    ck_assert(same[0] && !same[1] && !same[2]);
}
END_TEST

/* Zero pages, which take no memory until they are written. */
static uint8_t *map_zeros(int64_t bytes)
{
    void *memory = mmap(NULL, (size_t)bytes, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    ck_assert(memory != MAP_FAILED);
#ifdef MADV_HUGEPAGE
    (void)madvise(memory, (size_t)bytes, MADV_HUGEPAGE);
#endif
    return memory;
}

START_TEST(searches_stop_before_memory_that_cannot_be_read)
{
    const int64_t size = 1 << 26, readable = 1 << 22;
    uint8_t *bytes = map_zeros(size);
    ck_assert_int_eq(mprotect(bytes + readable, (size_t)(size - readable), PROT_NONE), 0);
    bytes[70] = 1;
    weft_context ctx = eager_context(1, WEFT_ISA_DEFAULT);
    ctx.eager = false;
    weft_iter a = vector_of(bytes, WEFT_U8, &size), next = vector_of(bytes + 1, WEFT_U8, &size);
    weft_dtype dtype = WEFT_U8;
    bool found[3], equal;
    int64_t index[2];
    assert_ok(weft_iter_find(&ctx, a, weft_int(1), &found[0], &index[0]));
    assert_ok(weft_iter_find_if(&ctx, a, is_one, &dtype, WEFT_PARALLEL, &found[1], &index[1]));
    assert_ok(weft_iter_any_of(&ctx, a, NULL, NULL, WEFT_SERIAL, &found[2]));
    assert_ok(weft_iter_equal(&ctx, a, next, &equal));
    ck_assert(found[0] && found[1] && found[2] && index[0] == 70 && index[1] == 70 && !equal);
    munmap(bytes, (size_t)size);
}
END_TEST

START_TEST(a_tensor_may_have_more_than_two_billion_elements)
{
    const int64_t extents[] = {65537, 32769}, strides[] = {1, 65537}, size = INT64_C(65537) * 32769;
    uint8_t *bytes = map_zeros(size);
    weft_iter a = {bytes, WEFT_U8, 2, extents, strides, 0};
    /* The first and the last column, which lie more than 2^31 elements apart. */
    weft_iter ends = {bytes, WEFT_U8, 2, (int64_t[]){65537, 2}, (int64_t[]){1, size - 65537}, 0};
    assert_ok(weft_iter_fill(NULL, weft_int(3), ends));
    bytes[size - 2] = 200;
    int64_t zeros, index[2];
    weft_scalar sum;
    assert_ok(weft_iter_count(NULL, a, weft_int(0), &zeros));
    assert_ok(weft_iter_sum(NULL, a, &sum));
    assert_ok(weft_iter_max_element(NULL, a, index));
    ck_assert_int_eq(zeros, size - 2 * 65537);
    ck_assert_uint_eq(sum.as.u64, 3 * 2 * 65537 + 197);
    ck_assert(index[0] == 65535 && index[1] == 32768);
    munmap(bytes, (size_t)size);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, searches_find_the_first_in_index_order, 0, 8);
    tcase_add_loop_test(tests, extremes_are_the_first_nan_or_the_first_of_their_ties, 0, 3);
    tcase_add_test(tests, equality_is_that_of_the_numbers_and_the_extents);
    tcase_add_test(tests, searches_stop_before_memory_that_cannot_be_read);
    tcase_add_test(tests, a_tensor_may_have_more_than_two_billion_elements);
}

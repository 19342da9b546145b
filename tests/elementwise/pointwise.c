#include "elementwise/cases.h"

#include <float.h>

enum { TRIALS = 80 };

typedef enum operation { ADD, SUBTRACT, MULTIPLY, DIVIDE } operation;

static uint64_t integer_result(weft_dtype dtype, operation kind, uint64_t a, uint64_t b)
{
    if (kind != DIVIDE)
        return kind == ADD ? a + b : kind == SUBTRACT ? a - b : a * b;
    if (b == 0)
        return 0;
    if (!is_signed(dtype))
        return a / b;
    return b == UINT64_MAX ? 0 - a : (uint64_t)((int64_t)a / (int64_t)b);
}

/* Exact, except that complex products and quotients round several times. */
static bool is_result(weft_dtype dtype, operation kind, const void *a, const void *b,
                      const void *result)
{
    uint64_t expected[2];
    if (!is_floating(dtype)) {
        integer_store(dtype, expected,
                      integer_result(dtype, kind, integer_load(dtype, a), integer_load(dtype, b)));
        return memcmp(expected, result, weft_dtype_size(dtype)) == 0;
    }
    double _Complex x = floating_load(dtype, a), y = floating_load(dtype, b);
    double _Complex quotient = dtype >= WEFT_C64 ? x / y : creal(x) / creal(y);
    double _Complex z = kind == ADD        ? x + y
                        : kind == SUBTRACT ? x - y
                        : kind == MULTIPLY ? x * y
                                           : quotient;
    if (dtype >= WEFT_C64 && kind >= MULTIPLY)
        return cabs(floating_load(dtype, result) - z) <=
               8 * (dtype == WEFT_C64 ? FLT_EPSILON : DBL_EPSILON) * cabs(z);
    return floating_load(dtype, result) ==
           (dtype == WEFT_F32 || dtype == WEFT_C64 ? (float _Complex)z : z);
}

/* Whether only the elements of `c` differ from before. */
static bool gaps_are_untouched(expectation before, const operand *c)
{
    for (int64_t i = 0; i < c->size; i++)
        memcpy(element_at(before.iter, i), element_at(c->iter, i), weft_dtype_size(c->iter.dtype));
    return met(before, c);
}

START_TEST(arithmetic_on_any_layouts_matches_the_oracle)
{
    static weft_status (*const functions[])(const weft_context *, weft_iter, weft_iter,
                                            weft_iter) = {weft_iter_add, weft_iter_subtract,
                                                          weft_iter_multiply, weft_iter_divide};
    random_start(_i);
    operation kind = (operation)(_i % 4);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        weft_dtype dtype = random_dtype(WEFT_I8, WEFT_C128);
        operand *a = random_input(&shape, dtype), *b = random_input(&shape, dtype);
        operand *c = random_operand(&shape, dtype);
        expectation before = expect_from(c);
        bool in_place = round % 4 == 0;
        assert_ok(functions[kind](&shape.ctx, in_place ? c->iter : a->iter, b->iter, c->iter));
        int64_t wrong = 0;
        for (int64_t i = 0; i < shape.size; i++)
            wrong += !is_result(dtype, kind, element_at(in_place ? before.iter : a->iter, i),
                                element_at(b->iter, i), element_at(c->iter, i));
        bool untouched = gaps_are_untouched(before, c);
        ck_assert_msg(wrong == 0 && untouched, "round %d", round);
        operand_free(a);
        operand_free(b);
        operand_free(c);
    }
}
END_TEST

START_TEST(a_scalar_may_stand_on_either_side)
{
    static weft_status (*const right[])(const weft_context *, weft_iter, weft_scalar, weft_iter) = {
        weft_iter_add_scalar, weft_iter_subtract_scalar, weft_iter_multiply_scalar,
        weft_iter_divide_scalar};
    random_start(_i);
    operation kind = (operation)(_i % 4);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        weft_dtype dtype = random_dtype(WEFT_I8, WEFT_C128);
        operand *a = random_input(&shape, dtype), *c = random_operand(&shape, dtype);
        operand *number = operand_create(dtype, 0, NULL, FIRST_ORDER);
        set_number(number->iter, 0, 7);
        weft_scalar scalar = dtype >= WEFT_C64 ? weft_complex(7, -2) : weft_int(7);
        if (dtype >= WEFT_C64)
            floating_store(dtype, number->iter.data, 7 - 2 * I);
        bool left = (kind == SUBTRACT || kind == DIVIDE) && round % 2;
        if (left)
            assert_ok((kind == DIVIDE ? weft_iter_scalar_divide : weft_iter_scalar_subtract)(
                &shape.ctx, scalar, a->iter, c->iter));
        else
            assert_ok(right[kind](&shape.ctx, a->iter, scalar, c->iter));
        int64_t wrong = 0;
        for (int64_t i = 0; i < shape.size; i++) {
            const void *x = element_at(a->iter, i), *y = number->iter.data;
            wrong += !is_result(dtype, kind, left ? y : x, left ? x : y, element_at(c->iter, i));
        }
        ck_assert_msg(wrong == 0, "round %d", round);
        operand_free(a);
        operand_free(c);
        operand_free(number);
    }
}
END_TEST

typedef enum unary { NEGATE, CONJUGATE, REAL_PART, IMAGINARY_PART, ABSOLUTE_VALUE } unary;

static void apply_unary(unary kind, weft_dtype from, const void *a, weft_dtype to, void *result)
{
    if (is_floating(from)) {
        double _Complex x = floating_load(from, a),
                        all[] = {-x, conj(x), creal(x), cimag(x), cabs(x)};
        floating_store(to, result, all[kind]);
        return;
    }
    uint64_t x = integer_load(from, a);
    uint64_t all[] = {0 - x, x, x, 0, is_signed(from) && (int64_t)x < 0 ? 0 - x : x};
    integer_store(to, result, all[kind]);
}

START_TEST(operators_of_one_input_match_the_oracle)
{
    static weft_status (*const functions[])(const weft_context *, weft_iter, weft_iter) = {
        weft_iter_negate, weft_iter_conjugate, weft_iter_real_part, weft_iter_imaginary_part,
        weft_iter_absolute_value};
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        weft_dtype from = random_dtype(WEFT_I8, WEFT_C128), to = from;
        if (_i >= REAL_PART && from >= WEFT_C64)
            to = from == WEFT_C64 ? WEFT_F32 : WEFT_F64;
        operand *a = random_input(&shape, from), *c = random_operand(&shape, to);
        expectation expected = expect_from(c);
        for (int64_t i = 0; i < shape.size; i++)
            apply_unary((unary)_i, from, element_at(a->iter, i), to, element_at(expected.iter, i));
        assert_ok(functions[_i](&shape.ctx, a->iter, c->iter));
        ck_assert_msg(met(expected, c), "round %d", round);
        operand_free(a);
        operand_free(c);
    }
}
END_TEST

static bool holds(weft_relation relation, long double _Complex a, long double _Complex b)
{
    long double x = creall(a), y = creall(b);
    bool all[] = {a == b, a != b, (x < y), x <= y, (x > y), x >= y};
    return all[relation];
}

START_TEST(every_relation_matches_the_oracle)
{
    random_start(_i);
    weft_relation relation = (weft_relation)_i;
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        weft_dtype dtype =
            random_dtype(WEFT_BOOL, relation <= WEFT_NOT_EQUAL ? WEFT_C128 : WEFT_F64);
        operand *a = random_input(&shape, dtype), *b = random_input(&shape, dtype);
        operand *c = random_operand(&shape, WEFT_BOOL);
        for (int64_t i = 0; i < shape.size; i += 3) {
            set_number(a->iter, i, 1);
            set_number(b->iter, i, i % 2 == 0);
            if (is_floating(dtype) && i % 5 == 0)
                floating_store(dtype, element_at(a->iter, i), NAN);
        }
        bool scalar = round % 3 == 0;
        expectation expected = expect_from(c);
        for (int64_t i = 0; i < shape.size; i++)
            set_number(expected.iter, i,
                       holds(relation, number_at(a->iter, i), scalar ? 1 : number_at(b->iter, i)));
        assert_ok(
            scalar ? weft_iter_compare_scalar(&shape.ctx, a->iter, weft_int(1), relation, c->iter)
                   : weft_iter_compare(&shape.ctx, a->iter, b->iter, relation, c->iter));
        ck_assert_msg(met(expected, c), "round %d", round);
        operand_free(a);
        operand_free(b);
        operand_free(c);
    }
}
END_TEST

START_TEST(integer_division_never_raises_a_signal)
{
    int32_t a[] = {5, INT32_MIN, -7}, b[] = {0, -1, 2}, expected[] = {0, INT32_MIN, -3};
    int64_t c[] = {5, INT64_MIN}, d[] = {0, -1};
    assert_ok(
        weft_iter_divide(NULL, VECTOR(a, WEFT_I32), VECTOR(b, WEFT_I32), VECTOR(a, WEFT_I32)));
    assert_ok(
        weft_iter_divide(NULL, VECTOR(c, WEFT_I64), VECTOR(d, WEFT_I64), VECTOR(c, WEFT_I64)));
    ck_assert(memcmp(a, expected, sizeof a) == 0);
    ck_assert(c[0] == 0 && c[1] == INT64_MIN);
}
END_TEST

START_TEST(complex_magnitudes_and_quotients_do_not_overflow_needlessly)
{
    double _Complex a[] = {0x3p900 + 0x4p900 * I}, quotient[1];
    double magnitude[1];
    assert_ok(weft_iter_absolute_value(NULL, VECTOR(a, WEFT_C128), VECTOR(magnitude, WEFT_F64)));
    assert_ok(weft_iter_divide(NULL, VECTOR(a, WEFT_C128), VECTOR(a, WEFT_C128),
                               VECTOR(quotient, WEFT_C128)));
    ck_assert(magnitude[0] == 0x5p900 && quotient[0] == 1);
}
END_TEST

START_TEST(overlapping_inputs_are_read_first)
{
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        operand *c = random_operand(&shape, WEFT_U32);
        if (shape.size > 1) {
            /* A is the output reversed along mode 0, and B repeats its first slice. */
            int64_t reversed[MOST_MODES], repeated[MOST_MODES];
            memcpy(reversed, c->strides, sizeof reversed);
            memcpy(repeated, c->strides, sizeof repeated);
            reversed[0] *= -1;
            repeated[shape.order - 1] = 0;
            weft_iter a = c->iter, b = c->iter;
            a.data = element_at(c->iter, shape.extents[0] - 1);
            a.strides = reversed;
            b.strides = repeated;
            expectation expected = expect_from(c);
            for (int64_t i = 0; i < shape.size; i++)
                *(uint32_t *)element_at(expected.iter, i) =
                    *(uint32_t *)element_at(a, i) - *(uint32_t *)element_at(b, i);
            assert_ok(weft_iter_subtract(&shape.ctx, a, b, c->iter));
            ck_assert_msg(met(expected, c), "round %d", round);
        }
        operand_free(c);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, arithmetic_on_any_layouts_matches_the_oracle, 0, 8);
    tcase_add_loop_test(tests, a_scalar_may_stand_on_either_side, 0, 4);
    tcase_add_loop_test(tests, operators_of_one_input_match_the_oracle, NEGATE, ABSOLUTE_VALUE + 1);
    tcase_add_loop_test(tests, every_relation_matches_the_oracle, WEFT_EQUAL,
                        WEFT_GREATER_EQUAL + 1);
    tcase_add_test(tests, integer_division_never_raises_a_signal);
    tcase_add_test(tests, complex_magnitudes_and_quotients_do_not_overflow_needlessly);
    tcase_add_loop_test(tests, overlapping_inputs_are_read_first, 0, 2);
}

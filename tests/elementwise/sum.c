#include "base/scalar.h"
#include "elementwise/cases.h"

#include <float.h>

enum { TRIALS = 80 };

typedef struct results {
    weft_scalar sum, inner;
    double norm;
} results;

static results reduce(const weft_context *ctx, weft_iter a, weft_iter b, bool conjugate)
{
    results all;
    assert_ok(weft_iter_sum(ctx, a, &all.sum));
    assert_ok(weft_iter_inner(ctx, a, b, conjugate, &all.inner));
    assert_ok(weft_iter_norm(ctx, a, &all.norm));
    return all;
}

static bool same_bits(results x, results y)
{
    return memcmp(x.sum.as.c128, y.sum.as.c128, sizeof x.sum.as) == 0 &&
           memcmp(x.inner.as.c128, y.inner.as.c128, sizeof x.inner.as) == 0 && x.norm == y.norm;
}

static bool is_near(weft_scalar found, long double _Complex expected, double tolerance)
{
    return cabsl(found.as.c128[0] + found.as.c128[1] * I - expected) <= tolerance;
}

static bool are_right(results found, const operand *a, const operand *b, bool conjugate)
{
    weft_dtype dtype = a->iter.dtype;
    long double _Complex sum = 0, inner = 0;
    long double squares = 0;
    uint64_t integer_sum = 0, integer_inner = 0;
    for (int64_t i = 0; i < a->size; i++) {
        long double _Complex x = number_at(a->iter, i);
        sum += x;
        inner += (conjugate ? conjl(x) : x) * number_at(b->iter, i);
        squares += creall(x * conjl(x));
        if (!is_floating(dtype)) {
            uint64_t bits = integer_load(dtype, element_at(a->iter, i));
            integer_sum += bits;
            integer_inner += bits * integer_load(dtype, element_at(b->iter, i));
        }
    }
    double epsilon = dtype == WEFT_F32 || dtype == WEFT_C64 ? FLT_EPSILON : DBL_EPSILON;
    if (!(fabsl(found.norm - sqrtl(squares)) <= 16 * epsilon * sqrtl(squares)))
        return false;
    if (is_floating(dtype))
        return is_near(found.sum, sum, 2 * epsilon * (double)a->size) &&
               is_near(found.inner, inner, 4 * epsilon * (double)a->size);
    weft_element wrapped;
    integer_store(dtype, &wrapped, integer_inner);
    return found.sum.as.u64 == integer_sum && found.inner.as.u64 == integer_load(dtype, &wrapped);
}

START_TEST(sums_match_the_oracle_and_keep_their_bits_on_any_threads_and_address)
{
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        weft_dtype dtype = random_dtype(round % 2 ? WEFT_F32 : WEFT_I8, WEFT_C128);
        operand *a = random_operand(&shape, dtype), *b = random_input(&shape, dtype);
        bool conjugate = random_between(0, 1);
        results found = reduce(&shape.ctx, a->iter, b->iter, conjugate);
        ck_assert_msg(are_right(found, a, b, conjugate), "round %d", round);

        expectation moved = expect_from(a);
        shape.ctx.threads = shape.ctx.threads % 4 + 1;
        results again = reduce(&shape.ctx, moved.iter, b->iter, conjugate);
        bool unchanged = met(moved, a);
        ck_assert_msg(same_bits(found, again) && unchanged, "round %d", round);
        operand_free(a);
        operand_free(b);
    }
}
END_TEST

START_TEST(large_sums_of_tensors_and_views_keep_their_bits_on_any_threads)
{
    random_start(_i);
    operand *a = operand_create(WEFT_F32, 2, (int64_t[]){1301, 1009}, FIRST_ORDER);
    a->extents[0] -= 100 * _i;
    a->size = a->extents[0] * a->extents[1];
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 1;
    results serial = reduce(&ctx, a->iter, a->iter, false);
    ck_assert(are_right(serial, a, a, false));
    for (ctx.threads = 2; ctx.threads <= 5; ctx.threads++)
        ck_assert(same_bits(serial, reduce(&ctx, a->iter, a->iter, false)));
    operand_free(a);
}
END_TEST

START_TEST(the_oracle_refuses_a_norm_that_is_not_finite)
{
    random_start(_i);
    operand *a = operand_create(WEFT_F64, 1, (int64_t[]){9}, FIRST_ORDER);
    results found = reduce(NULL, a->iter, a->iter, false);
    ck_assert(are_right(found, a, a, false));
    found.norm = _i ? INFINITY : NAN;
    ck_assert(!are_right(found, a, a, false));
    operand_free(a);
}
END_TEST

START_TEST(the_inner_product_and_norm_of_1_to_24_are_4900_and_70)
{
    operand *a = operand_create(WEFT_F64, 3, (int64_t[]){4, 2, 3}, (arrangement)_i);
    assert_ok(weft_iter_iota(NULL, weft_int(1), a->iter));
    results found = reduce(NULL, a->iter, a->iter, false);
    ck_assert(found.sum.as.f64 == 300 && found.inner.as.f64 == 4900 && found.norm == 70);
    operand_free(a);
}
END_TEST

START_TEST(an_inner_product_conjugates_only_on_request)
{
    float _Complex a[] = {1 + 2 * I}, b[] = {3 + 4 * I};
    ck_assert(
        is_near(reduce(NULL, VECTOR(a, WEFT_C64), VECTOR(b, WEFT_C64), true).inner, 11 - 2 * I, 0));
    ck_assert(is_near(reduce(NULL, VECTOR(a, WEFT_C64), VECTOR(b, WEFT_C64), false).inner,
                      -5 + 10 * I, 0));
}
END_TEST

START_TEST(many_float_ones_sum_exactly)
{
    const int64_t count = INT64_C(1) << 25;
    float *ones = malloc((size_t)count * sizeof *ones);
    weft_iter a = vector_of(ones, WEFT_F32, &count);
    assert_ok(weft_iter_fill(NULL, weft_int(1), a));
    results found = reduce(NULL, a, a, false);
    ck_assert(found.sum.as.f64 == 33554432 && found.inner.as.f64 == 33554432);
    free(ones);
}
END_TEST

START_TEST(a_norm_neither_overflows_nor_underflows_needlessly)
{
    static const struct {
        weft_dtype dtype;
        double scale;
    } cases[] = {{WEFT_F64, 1e200},  {WEFT_F64, 1e-200},  {WEFT_F64, 0x1p-1074},
                 {WEFT_F64, 3e307},  {WEFT_F32, 0x1p125}, {WEFT_F32, 0x1p-149},
                 {WEFT_C64, 0x1p70}, {WEFT_C128, 1e-170}};
    /* Long enough for the two to lie in different chunks. */
    operand *a = operand_create(cases[_i].dtype, 1, (int64_t[]){5001}, FIRST_ORDER);
    for (int64_t second = 1; second < a->size; second += 4999) {
        double norm, scale = cases[_i].scale;
        memset(a->storage, 0, a->bytes);
        floating_store(a->iter.dtype, element_at(a->iter, 0), 3 * scale);
        floating_store(a->iter.dtype, element_at(a->iter, second), 4 * scale);
        assert_ok(weft_iter_norm(NULL, a->iter, &norm));
        ck_assert_msg(fabs(norm / (5 * scale) - 1) <= 2 * DBL_EPSILON, "%g", norm);
    }
    operand_free(a);
}
END_TEST

START_TEST(infinity_and_nan_reach_the_result)
{
    static double a[5000] = {INFINITY, 1};
    results found = reduce(NULL, VECTOR(a, WEFT_F64), VECTOR(a, WEFT_F64), false);
    ck_assert(isinf(found.sum.as.f64) && isinf(found.inner.as.f64) && isinf(found.norm));
    a[4999] = NAN;
    found = reduce(NULL, VECTOR(a, WEFT_F64), VECTOR(a, WEFT_F64), false);
    ck_assert(isnan(found.sum.as.f64) && isnan(found.inner.as.f64) && isnan(found.norm));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sums_match_the_oracle_and_keep_their_bits_on_any_threads_and_address,
                        0, 6);
    tcase_add_loop_test(tests, large_sums_of_tensors_and_views_keep_their_bits_on_any_threads, 0,
                        2);
    tcase_add_loop_test(tests, the_inner_product_and_norm_of_1_to_24_are_4900_and_70, FIRST_ORDER,
                        ANY_STRIDES + 1);
    tcase_add_loop_test(tests, the_oracle_refuses_a_norm_that_is_not_finite, 0, 2);
    tcase_add_test(tests, an_inner_product_conjugates_only_on_request);
    tcase_add_test(tests, many_float_ones_sum_exactly);
    tcase_add_loop_test(tests, a_norm_neither_overflows_nor_underflows_needlessly, 0, 8);
    tcase_add_test(tests, infinity_and_nan_reach_the_result);
}

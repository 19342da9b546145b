/* Small contractions with known answers, each of a kind that libraries get wrong. */
#include "contract/contract.h"
#include "support/candidates.h"
#include "support/random.h"
#include "support/test.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

static const int64_t unit[] = {1};

static weft_operand fiber(weft_dtype dtype, void *data, const int64_t *extent, const int *label)
{
    return (weft_operand){{data, dtype, extent ? 1 : 0, extent, unit, 0}, label, false};
}

static void fill(const operand *tensor, double value)
{
    for (int64_t i = 0; i < tensor->size; i++)
        floating_store(tensor->iter.dtype, element_at(tensor->iter, i), value);
}

static weft_status run_once(const contraction *made, const weft_context *ctx)
{
    return weft_contract("test", ctx, made->alpha, made->count, made->labelled, made->beta,
                         made->labelled[made->count]);
}

START_TEST(an_empty_sum_scales_the_output_and_beta_0_never_reads_it)
{
    double c = NAN;
    weft_operand empty = fiber(WEFT_F64, NULL, (int64_t[]){0}, (int[]){0});
    weft_operand inputs[] = {empty, empty}, output = fiber(WEFT_F64, &c, NULL, NULL);
    assert_ok(weft_contract("test", NULL, weft_int(1), 2, inputs, weft_int(0), output));
    ck_assert(c == 0);
    c = 1;
    assert_ok(weft_contract("test", NULL, weft_int(1), 2, inputs, weft_int(10), output));
    ck_assert(c == 10);
}
END_TEST

START_TEST(beta_0_ignores_nan_in_the_output_and_alpha_0_nan_in_the_inputs)
{
    random_start(0);
    /* A sum of several boxes with any strides, and one that every solver can do. */
    contraction *made =
        _i ? contraction_create("ac,cb->ab", (int64_t[]){19, 7, 70}, WEFT_F64, FIRST_ORDER)
           : contraction_create("ac,cb->ab", (int64_t[]){19, 7, 700}, WEFT_F64, ANY_STRIDES);
    weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
    fill(made->operands[2], NAN);
    memcpy(made->initial, made->operands[2]->storage, made->operands[2]->bytes);
    weft_isa isa = weft_context_isa(NULL);
    unsigned excused = _i ? 0 : solver_bit("direct") | solver_bit("staged");
    ck_assert_uint_eq(verify_candidates(made, isa, NULL, 2) | excused, multiplying_solvers());

    fill(made->operands[0], NAN);
    fill(made->operands[2], 3);
    made->alpha = weft_int(0);
    made->beta = weft_int(2);
    assert_ok(run_once(made, &ctx));
    ck_assert(*(double *)element_at(made->operands[2]->iter, 100) == 6);
    contraction_free(made);
}
END_TEST

/* Vectors that overlap or reach beyond a fiber must not carry it into a neighbour's result. */
START_TEST(a_nan_reaches_only_its_own_results)
{
    static const char *const specs[] = {"abc,ac->b", "ab,ab->b", "ac,cb->ab", "ca,cb->ab"};
    random_start(_i);
    for (int64_t length = 2; length <= 19; length++) {
        contraction *made = contraction_create(specs[_i], (int64_t[]){length, 13, 5},
                                               length % 2 ? WEFT_F32 : WEFT_F64, FIRST_ORDER);
        const operand *input = made->operands[0];
        int64_t place = length * random_between(1, 4) - random_between(0, 1);
        floating_store(input->iter.dtype, element_at(input->iter, place), NAN);
        for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++)
            if (weft_isa_available(isa))
                ck_assert_uint_ne(verify_candidates(made, isa, NULL, 1), 0);
        contraction_free(made);
    }
}
END_TEST

START_TEST(a_mode_summed_in_one_operand_only)
{
    contraction *made = contraction_create("ab,bc->c", (int64_t[]){2, 3, 4}, WEFT_F64, FIRST_ORDER);
    fill(made->operands[0], 1);
    fill(made->operands[1], 1);
    assert_ok(run_once(made, NULL));
    const double *sums = made->operands[2]->iter.data;
    for (int i = 0; i < 4; i++)
        ck_assert_double_eq(sums[i], 6);
    contraction_free(made);
}
END_TEST

START_TEST(an_output_may_have_negative_strides)
{
    random_start(_i);
    contraction *made =
        contraction_create("a,bca->bc", (int64_t[]){7, 18, 5}, WEFT_F64, FIRST_ORDER);
    operand *output = made->operands[2];
    for (int mode = 0; mode < 2; mode++)
        if (_i >> mode & 1) {
            output->iter.data =
                (double *)output->iter.data + (output->extents[mode] - 1) * output->strides[mode];
            output->strides[mode] *= -1;
        }
    made->labelled[2].iter = output->iter;
    assert_ok(run_once(made, NULL));
    ck_assert(contraction_is_right(made));
    contraction_free(made);
}
END_TEST

START_TEST(other_labels_give_the_same_bits)
{
    random_start(0);
    contraction *made =
        contraction_create("cad,dcb->ab", (int64_t[]){5, 6, 30, 40}, WEFT_F32, FIRST_ORDER);
    float first[30];
    assert_ok(run_once(made, NULL));
    memcpy(first, made->operands[2]->iter.data, sizeof first);
    for (int i = 0; i < 3; i++)
        for (int mode = 0; mode < 3; mode++)
            made->labels[i][mode] = 7 - 1000 * made->labels[i][mode];
    assert_ok(contraction_run(made, NULL));
    ck_assert_mem_eq(made->operands[2]->iter.data, first, sizeof first);
    contraction_free(made);
}
END_TEST

START_TEST(conjugating_an_input)
{
    double _Complex a = 1 + 2 * I, b = 3 + 4 * I, c;
    weft_operand inputs[] = {fiber(WEFT_C128, &a, NULL, NULL), fiber(WEFT_C128, &b, NULL, NULL)};
    inputs[0].conjugate = true;
    assert_ok(weft_contract("test", NULL, weft_int(1), 2, inputs, weft_int(0),
                            fiber(WEFT_C128, &c, NULL, NULL)));
    ck_assert(c == 11 - 2 * I);
}
END_TEST

START_TEST(summing_a_complex_infinity_gives_no_nan)
{
    double a[] = {INFINITY, 1, 2, 3}, c[2];
    weft_operand input = fiber(WEFT_C128, a, (int64_t[]){2}, (int[]){0});
    assert_ok(weft_contract("test", NULL, weft_int(1), 1, &input, weft_int(0),
                            fiber(WEFT_C128, c, NULL, NULL)));
    ck_assert(c[0] == INFINITY && c[1] == 4);
}
END_TEST

START_TEST(an_extent_of_1_broadcasts_on_every_solver)
{
    random_start(_i);
    weft_isa isa = weft_context_isa(NULL);
    for (int mode = 0; mode < 6; mode++) {
        contraction *made =
            contraction_create("acd,cbd->abd", (int64_t[]){50, 17, 40, 5}, WEFT_F64, ANY_LAYOUT);
        made->operands[mode / 3]->extents[mode % 3] = 1;
        ck_assert_uint_eq(verify_candidates(made, isa, NULL, 2), multiplying_solvers());
        contraction_free(made);
    }
}
END_TEST

START_TEST(the_float_inner_product_of_2_to_the_25_ones_is_exact)
{
    int64_t count = 1 << 25;
    float *ones = malloc((size_t)count * sizeof *ones), sum;
    if (!ones)
        abort();
    for (int64_t i = 0; i < count; i++)
        ones[i] = 1;
    weft_operand vector = fiber(WEFT_F32, ones, &count, (int[]){0}), inputs[] = {vector, vector};
    for (int inputs_used = 1; inputs_used <= 2; inputs_used++) {
        assert_ok(weft_contract("test", NULL, weft_int(1), inputs_used, inputs, weft_int(0),
                                fiber(WEFT_F32, &sum, NULL, NULL)));
        ck_assert(sum == 33554432);
    }
    free(ones);
}
END_TEST

/* C = A * C + C, C = C * B + C, C = C * C + C and C = transpose(C) + C. */
START_TEST(an_output_may_overlap_its_inputs)
{
    random_start(_i);
    int64_t n = _i < 4 ? 3 : 70;
    int aliased = _i % 4 < 3 ? _i % 4 + 1 : 1;
    contraction *made = contraction_create(_i % 4 < 3 ? "ac,cb->ab" : "ba->ab",
                                           (int64_t[]){n, n, n}, WEFT_F64, LAST_ORDER);
    const operand *output = made->operands[made->count];
    weft_operand inputs[] = {made->labelled[0], made->labelled[1]};
    for (int i = 0; i < made->count; i++)
        if (aliased >> i & 1) {
            memcpy(made->operands[i]->storage, output->storage, output->bytes);
            inputs[i].iter.data = output->iter.data;
        }
    made->beta = weft_int(1);
    weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
    assert_ok(weft_contract("test", &ctx, made->alpha, made->count, inputs, made->beta,
                            made->labelled[made->count]));
    ck_assert(contraction_is_right(made));
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_empty_sum_scales_the_output_and_beta_0_never_reads_it);
    tcase_add_loop_test(tests, beta_0_ignores_nan_in_the_output_and_alpha_0_nan_in_the_inputs, 0,
                        2);
    tcase_add_loop_test(tests, a_nan_reaches_only_its_own_results, 0, 4);
    tcase_add_test(tests, a_mode_summed_in_one_operand_only);
    tcase_add_loop_test(tests, an_output_may_have_negative_strides, 1, 4);
    tcase_add_test(tests, other_labels_give_the_same_bits);
    tcase_add_test(tests, conjugating_an_input);
    tcase_add_test(tests, summing_a_complex_infinity_gives_no_nan);
    tcase_add_loop_test(tests, an_extent_of_1_broadcasts_on_every_solver, 0, 4);
    tcase_add_test(tests, the_float_inner_product_of_2_to_the_25_ones_is_exact);
    tcase_add_loop_test(tests, an_output_may_overlap_its_inputs, 0, 8);
}

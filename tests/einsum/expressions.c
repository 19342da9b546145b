/* What expressions mean, and what is said of malformed ones. */
#include "support/tensors.h"

#include <stdlib.h>

static const struct {
    const char *spec;
    int count;
    weft_status status;
    int character;
    const char *reason;
} malformed[] = {
    {"ij,j$->i", 2, WEFT_ERROR_ARGUMENT, 5, "'$' is not a label"},
    {"i1", 1, WEFT_ERROR_ARGUMENT, 2, "'1' is not a label"},
    {"i\tj", 1, WEFT_ERROR_ARGUMENT, 2, "byte 0x09 is not a label"},
    {"i\xce", 1, WEFT_ERROR_ARGUMENT, 2, "byte 0xCE is not UTF-8"},
    {"α\xb1", 1, WEFT_ERROR_ARGUMENT, 2, "byte 0xB1 is not UTF-8\n  α?\n"},
    {"i\xc1\xa1", 1, WEFT_ERROR_ARGUMENT, 2, "byte 0xC1 is not UTF-8"},
    {"i\xed\xa0\x80", 1, WEFT_ERROR_ARGUMENT, 2, "byte 0xED is not UTF-8"},
    {"i\xf4\x90\x80\x80", 1, WEFT_ERROR_ARGUMENT, 2, "byte 0xF4 is not UTF-8"},
    {"i\xc2\xa0j", 1, WEFT_ERROR_ARGUMENT, 2, "U+00A0 is not a label"},
    {"α€,𝑖$", 2, WEFT_ERROR_ARGUMENT, 5, "\n  α€,𝑖$\n"},
    {"αβ->αγ", 1, WEFT_ERROR_ARGUMENT, 6, "the output's 'γ' is in no input"},
    {"ij->i𝑖", 1, WEFT_ERROR_ARGUMENT, 6, "the output's '𝑖' is in no input"},
    {"α€->€€", 1, WEFT_ERROR_ARGUMENT, 6, "the output has '€' twice"},
    {"αβ,βγ", 2, WEFT_ERROR_SHAPE, 4, "mode 1 of A has extent 3, but mode 0 of B has extent 2"},
    {"ij-i", 1, WEFT_ERROR_ARGUMENT, 3, "'-' is not part of \"->\""},
    {"ij- >i", 1, WEFT_ERROR_ARGUMENT, 3, "'-' is not part of \"->\""},
    {"ij>i", 1, WEFT_ERROR_ARGUMENT, 3, "'>' is not part of \"->\""},
    {"ij->i->j", 1, WEFT_ERROR_ARGUMENT, 6, "only one \"->\""},
    {"ij->i,j", 1, WEFT_ERROR_ARGUMENT, 6, "only one output"},
    {"i..", 1, WEFT_ERROR_ARGUMENT, 2, "'.' is not part of \"...\""},
    {"....i", 1, WEFT_ERROR_ARGUMENT, 4, "'.' is not part of \"...\""},
    {"...i...", 1, WEFT_ERROR_ARGUMENT, 5, "at most one \"...\""},
    {"ij->ik", 1, WEFT_ERROR_ARGUMENT, 6, "the output's 'k' is in no input"},
    {"ij->ii", 1, WEFT_ERROR_ARGUMENT, 6, "the output has 'i' twice"},
    {"...j-> j", 1, WEFT_ERROR_ARGUMENT, 8, "needs \"...\" for the 1 unnamed mode of"},
    {"ij,kl,mn->", 1, WEFT_ERROR_ARGUMENT, 3, "has 3 inputs, but 1 is given"},
    {"ij->", 3, WEFT_ERROR_ARGUMENT, 3, "has 1 input, but 3 are given"},
    {"ij, k", 2, WEFT_ERROR_SHAPE, 5, "B has order 2, but its term has 1 label\n"},
    {"ij,ij,i...jk", 3, WEFT_ERROR_SHAPE, 12, "input 2 has order 2, but its term has 3 labels"},
    {"", 1, WEFT_ERROR_SHAPE, 1, "A has order 2, but its term has 0 labels"},
    {"ij,jk", 2, WEFT_ERROR_SHAPE, 4, "mode 1 of A has extent 3, but mode 0 of B has extent 2"},
    {"ii", 1, WEFT_ERROR_SHAPE, 2, "mode 0 of A has extent 2, but mode 1 of A has extent 3"},
    {"i..., ...j", 2, WEFT_ERROR_SHAPE, 7, "mode 1 of A has extent 3, but mode 0 of B has"},
};

START_TEST(a_message_points_at_the_character)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 3), NULL), *result = NULL;
    for (int i = 0; i < COUNT(malformed); i++) {
        assert_fails(weft_einsum(NULL, malformed[i].spec, malformed[i].count,
                                 (weft_tensor *[]){a, a, a}, &result),
                     malformed[i].status, malformed[i].reason);
        char start[64], end[64];
        (void)snprintf(start, sizeof start, "einsum: at character %d: ", malformed[i].character);
        (void)snprintf(end, sizeof end, "\n  %*s", malformed[i].character, "^");
        ck_assert_msg(strstr(weft_last_error(), start), "%s", weft_last_error());
        ck_assert_str_eq(strrchr(weft_last_error(), '\n'), end);
    }
    ck_assert_ptr_null(result);
    weft_tensor_free(a);
}
END_TEST

START_TEST(a_long_expression_is_shown_around_the_fault)
{
    char spec[5001] = {0};
    memset(spec, ' ', 5000);
    spec[3000] = '$';
    weft_iter number = {.dtype = WEFT_F64};
    assert_fails(weft_iter_einsum(NULL, spec, 1, &number, number), WEFT_ERROR_ARGUMENT,
                 "at character 3001");
    const char *shown = strchr(weft_last_error(), '\n'), *below = strrchr(shown, '\n');
    ck_assert_int_eq(strchr(shown, '$') - shown, strchr(below, '^') - below);

    memset(spec, 'a', 100);
    assert_fails(weft_iter_einsum(NULL, spec, 1, &number, number), WEFT_ERROR_ARGUMENT,
                 "at character 65: a term has at most 64 labels");
}
END_TEST

START_TEST(the_caret_counts_characters_in_a_long_expression)
{
    char spec[512], *end = spec;
    for (int i = 0; i < 100; i++)
        end = stpcpy(end, i == 50 ? "$" : "𝑖");
    weft_iter number = {.dtype = WEFT_F64};
    assert_fails(weft_iter_einsum(NULL, spec, 1, &number, number), WEFT_ERROR_ARGUMENT,
                 "at character 51");
    const char *shown = strchr(weft_last_error(), '\n') + strlen("\n  ");
    const char *below = strrchr(shown, '\n') + strlen("\n  ");
    ck_assert_int_eq(strchr(shown, '$') - shown, 4 * (strchr(below, '^') - below));
}
END_TEST

START_TEST(any_character_past_ascii_is_a_label)
{
    static const char *const products[] = {"αβ,βγ->αγ", "×÷,÷À->×À", "𝑖j,j€->𝑖€", "z𝑖,𝑖α", "ÿa,aĀ"};
    weft_tensor *a = counting_tensor(WEFT_I32, WEFT_SHAPE(2, 2), NULL), *result = NULL;
    for (int i = 0; i < COUNT(products); i++) {
        assert_ok(weft_einsum(NULL, products[i], 2, (weft_tensor *[]){a, a}, &result));
        assert_numbers(result, 7, 10, 15, 22);
        assert_ok(weft_fill(NULL, weft_int(0), result));
    }
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    weft_iter input = {.order = 6, .extents = (int64_t[]){7, 6, 2, 5, 4, 3}};
    assert_ok(weft_einsum_shape("𝑖€...αzZ", 1, &input, &order, extents));
    ck_assert(list_is(order, extents, WEFT_SHAPE(2, 3, 4, 5, 6, 7)));
    free_tensors(a, result);
}
END_TEST

START_TEST(the_shape_comes_from_extents_alone)
{
    const weft_iter inputs[] = {{.order = 4, .extents = (int64_t[]){5, 1, 2, 3}},
                                {.order = 3, .extents = (int64_t[]){7, 3, 4}}};
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    assert_ok(weft_einsum_shape("...ij, ...jK", 2, inputs, &order, extents));
    ck_assert(list_is(order, extents, WEFT_SHAPE(5, 7, 4, 2)));
    assert_ok(weft_einsum_shape("...ij,...jk->i...", 2, inputs, &order, extents));
    ck_assert(list_is(order, extents, WEFT_SHAPE(2, 5, 7)));

    static const int64_t zeros[WEFT_MAX_ORDER];
    const weft_iter wide[] = {{.order = WEFT_MAX_ORDER, .extents = zeros}, inputs[1]};
    assert_ok(weft_einsum_shape("...", 1, wide, &order, extents));
    ck_assert_int_eq(order, WEFT_MAX_ORDER);
    assert_fails(weft_einsum_shape("...,abc", 2, wide, &order, extents), WEFT_ERROR_LIMIT,
                 "would have order 67");
    assert_fails(weft_einsum_shape("...,abc->a...", 2, wide, &order, extents), WEFT_ERROR_LIMIT,
                 "would have order 65");
}
END_TEST

START_TEST(a_result_is_new_or_the_callers)
{
    weft_tensor *a = counting_tensor(WEFT_I32, WEFT_SHAPE(2, 2), weft_last_order(2));
    weft_tensor *cube = NULL, *trace = NULL;
    assert_ok(weft_einsum(NULL, "ij,jk,kl", 3, (weft_tensor *[]){a, a, a}, &cube));
    assert_numbers(cube, 37, 54, 81, 118);
    assert_layout(cube, 1, 0);
    assert_ok(weft_einsum(NULL, "ii", 1, &cube, &trace));
    assert_numbers(trace, 155);
    assert_ok(weft_einsum(NULL, "ji", 1, &a, &a));
    assert_numbers(a, 1, 3, 2, 4);
    assert_fails(weft_einsum(NULL, "ij->i", 1, &a, &cube), WEFT_ERROR_SHAPE,
                 "C has order 2, but the expression gives order 1");
    weft_tensor *column = counting_tensor(WEFT_I32, WEFT_SHAPE(2, 1), NULL);
    assert_fails(weft_einsum(NULL, "ij,jk->ik", 2, (weft_tensor *[]){a, column}, &cube),
                 WEFT_ERROR_SHAPE, "mode 1 of C has extent 2, but the expression gives 1");
    assert_numbers(cube, 37, 54, 81, 118);
    free_tensors(a, cube, trace, column);
}
END_TEST

START_TEST(small_products_allocate_nothing)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2), NULL);
    weft_tensor *c = counting_tensor(WEFT_F64, WEFT_SHAPE(2), NULL);
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    assert_ok(weft_einsum(&ctx, "ij,jk->k", 2, (weft_tensor *[]){a, a}, &c));
    assert_numbers(c, 17, 37);
    ck_assert_int_eq(books.calls, 0);
    free_tensors(a, c);
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2), NULL), *result = NULL;
    weft_iter iter = weft_tensor_iter(a);
    const weft_status bad = WEFT_ERROR_ARGUMENT;
    assert_fails(weft_einsum(NULL, NULL, 1, &a, &result), bad, "spec is NULL");
    assert_fails(weft_einsum(NULL, "i", 1, NULL, &result), bad, "inputs is NULL");
    assert_fails(weft_einsum(NULL, "i", 1, &a, NULL), bad, "result is NULL");
    assert_fails(weft_einsum(NULL, "i", 0, &a, &result), bad, "0 inputs given");
    assert_fails(weft_einsum(NULL, "i,i", 2, (weft_tensor *[]){a, NULL}, &result), bad,
                 "B is NULL");
    assert_fails(weft_einsum_plan(NULL, "i", 1, &iter, iter, NULL), bad, "plan is NULL");
    assert_fails(weft_einsum_shape("i", 1, &iter, NULL, NULL), bad, "order is NULL");
    assert_fails(weft_iter_einsum(NULL, "i", 1, &(weft_iter){.order = 1}, iter), bad,
                 "the extents of A are NULL");
    assert_fails(weft_iter_einsum(NULL, "...", 1, &(weft_iter){.order = 65}, iter),
                 WEFT_ERROR_SHAPE, "A has order 65");
    weft_tensor_free(a);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_message_points_at_the_character);
    tcase_add_test(tests, a_long_expression_is_shown_around_the_fault);
    tcase_add_test(tests, the_caret_counts_characters_in_a_long_expression);
    tcase_add_test(tests, any_character_past_ascii_is_a_label);
    tcase_add_test(tests, the_shape_comes_from_extents_alone);
    tcase_add_test(tests, a_result_is_new_or_the_callers);
    tcase_add_test(tests, small_products_allocate_nothing);
    tcase_add_test(tests, bad_arguments_are_refused);
}

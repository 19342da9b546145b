#include "products/chain.h"
#include "support/tensors.h"

#include <stdlib.h>

static weft_tensor *a;

static void make_a(void)
{
    a = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), NULL);
}

static void free_a(void)
{
    weft_tensor_free(a);
}

START_TEST(ttv_takes_a_vector_a_column_or_a_row)
{
    weft_tensor *vectors[] = {counting_tensor(WEFT_F64, WEFT_SHAPE(3), NULL),
                              counting_tensor(WEFT_F64, WEFT_SHAPE(3, 1), NULL),
                              counting_tensor(WEFT_F64, WEFT_SHAPE(1, 3), NULL)};
    for (int i = 0; i < 3; i++) {
        weft_tensor *c = NULL;
        assert_ok(weft_ttv(NULL, a, vectors[i], 2, &c));
        assert_extents(c, 4, 2);
        assert_numbers(c, 70, 76, 82, 88, 94, 100, 106, 112);
        free_tensors(c, vectors[i]);
    }
}
END_TEST

START_TEST(ttm_replaces_a_mode_by_the_rows_of_the_matrix)
{
    weft_tensor *b = tensor_of(WEFT_SHAPE(2, 4), (double[]){1, 1, 1, 0, 1, 0, 1, -1}), *c = NULL;
    assert_ok(weft_ttm(NULL, a, b, 0, &c));
    assert_extents(c, 2, 2, 3);
    assert_numbers(c, 10, -3, 26, -3, 42, -3, 58, -3, 74, -3, 90, -3);
    free_tensors(b, c);
}
END_TEST

START_TEST(a_contracts_with_itself)
{
    weft_tensor *gram = NULL, *full = NULL;
    weft_scalar inner;
    double norm;
    assert_ok(weft_ttt(NULL, a, a, 2, (int[]){0, 1}, NULL, &gram));
    assert_extents(gram, 3, 3);
    assert_numbers(gram, 204, 492, 780, 492, 1292, 2092, 780, 2092, 3404);
    assert_ok(weft_ttt(NULL, a, a, 3, (int[]){0, 1, 2}, NULL, &full));
    assert_ok(weft_inner(NULL, a, a, false, &inner));
    assert_ok(weft_norm(NULL, a, &norm));
    ck_assert(weft_tensor_order(full) == 0 && number_at(full, 0) == 4900);
    ck_assert(inner.as.f64 == 4900 && norm == 70);
    free_tensors(gram, full);
}
END_TEST

START_TEST(all_but_one_mode_takes_all_the_vectors_or_one_fewer)
{
    const double ones[] = {1, 1, 1, 1};
    weft_tensor *four = tensor_of(WEFT_SHAPE(4), ones), *three = tensor_of(WEFT_SHAPE(3), ones);
    weft_tensor *c = NULL, *d = NULL;
    assert_ok(weft_times_vectors_except(NULL, a, 3, (weft_tensor *[]){four, NULL, three}, 1, &c));
    assert_ok(weft_times_vectors_except(NULL, a, 2, (weft_tensor *[]){four, three}, 1, &d));
    assert_numbers(c, 126, 174);
    assert_numbers(d, 126, 174);
    free_tensors(four, three, c, d);
}
END_TEST

START_TEST(products_of_different_kinds_add_up)
{
    weft_tensor *x = counting_tensor(WEFT_F32, WEFT_SHAPE(3, 4, 2, 6), NULL);
    weft_tensor *vector = counting_tensor(WEFT_F32, WEFT_SHAPE(3, 1), NULL);
    weft_tensor *y = counting_tensor(WEFT_F32, WEFT_SHAPE(4, 5, 6), weft_last_order(3));
    weft_tensor *matrix = counting_tensor(WEFT_F32, WEFT_SHAPE(2, 5), NULL), *c = NULL, *d = NULL;
    assert_ok(weft_ttv(NULL, x, vector, 0, &c));
    assert_ok(weft_ttm(NULL, y, matrix, 1, &d));
    assert_ok(weft_add(NULL, c, d, &c));
    assert_extents(c, 4, 2, 6);
    ck_assert(number_at(c, 0) == (1 + 4 + 9) + (1 + 5 * 3 + 9 * 5 + 13 * 7 + 17 * 9));
    free_tensors(x, vector, y, matrix, c, d);
}
END_TEST

START_TEST(a_new_product_is_last_order_only_if_its_first_operand_is)
{
    weft_tensor *last = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), weft_last_order(3));
    weft_tensor *mixed = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), (int[]){1, 0, 2});
    weft_tensor *c = NULL, *d = NULL;
    assert_ok(weft_set_offsets(last, (int64_t[]){1, 2, 3}));
    assert_ok(weft_ttt(NULL, last, mixed, 1, (int[]){0}, NULL, &c));
    assert_ok(weft_ttt(NULL, mixed, last, 1, (int[]){0}, NULL, &d));
    assert_layout(c, 3, 2, 1, 0);
    assert_offsets(c, 0, 0, 0, 0);
    assert_layout(d, 0, 1, 2, 3);
    free_tensors(last, mixed, c, d);
}
END_TEST

START_TEST(a_product_may_overwrite_its_operands)
{
    weft_tensor *x = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2), NULL);
    weft_tensor *y = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2), NULL);
    assert_ok(weft_ttm(NULL, x, x, 0, &x));
    assert_numbers(x, 7, 10, 15, 22);
    assert_ok(weft_times_matrices(NULL, y, 2, (weft_tensor *[]){y, y}, NULL, &y));
    assert_numbers(y, 52, 76, 74, 108);
    free_tensors(x, y);
}
END_TEST

START_TEST(bad_pairs_are_named)
{
    weft_tensor *b = counting_tensor(WEFT_F64, WEFT_SHAPE(1, 3), NULL), *c = NULL;
    weft_tensor *floats = counting_tensor(WEFT_F32, WEFT_SHAPE(3), NULL);
    weft_tensor *truths = counting_tensor(WEFT_BOOL, WEFT_SHAPE(3), NULL);
    assert_fails(weft_ttt(NULL, a, b, 1, (int[]){2}, (int[]){0}, &c), WEFT_ERROR_SHAPE,
                 "ttt: mode 2 of A has extent 3, but mode 0 of B has extent 1");
    assert_fails(weft_ttt(NULL, a, b, 1, (int[]){2}, NULL, &c), WEFT_ERROR_ARGUMENT,
                 "modes_a[0] is 2, but B has modes 0 to 1");
    assert_fails(weft_ttt(NULL, a, a, 2, (int[]){1, 1}, NULL, &c), WEFT_ERROR_ARGUMENT,
                 "both mode 1");
    assert_fails(weft_ttt(NULL, a, b, 3, NULL, NULL, &c), WEFT_ERROR_ARGUMENT, "3 pairs");
    assert_fails(weft_ttt(NULL, a, b, 1, NULL, NULL, &c), WEFT_ERROR_ARGUMENT, "modes_a is NULL");
    assert_fails(weft_ttt_permuted(NULL, a, b, 1, (int[]){0, 1, 2}, (int[]){1, 1}, &c),
                 WEFT_ERROR_ARGUMENT, "psi[0] and psi[1]");
    assert_fails(weft_outer(NULL, a, floats, &c), WEFT_ERROR_TYPE,
                 "A is float64, but B is float32");
    assert_fails(weft_outer(NULL, truths, truths, &c), WEFT_ERROR_TYPE, "bool");
    assert_fails(weft_outer(NULL, b, b, &a), WEFT_ERROR_SHAPE,
                 "C has order 3, but the product has order 4");
    assert_fails(weft_ttv(NULL, a, b, 2, &b), WEFT_ERROR_SHAPE,
                 "mode 0 of C has extent 1, but that of the product has extent 4");
    ck_assert_ptr_null(c);
    assert_numbers(b, 1, 2, 3);
    free_tensors(b, floats, truths);
}
END_TEST

START_TEST(bad_factors_are_named)
{
    weft_tensor *b = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 4), NULL), *c = NULL;
    weft_tensor *twice[] = {b, b};
    assert_fails(weft_ttv(NULL, a, b, 0, &c), WEFT_ERROR_SHAPE, "ttv: B is no vector");
    assert_fails(weft_ttv(NULL, a, b, 3, &c), WEFT_ERROR_ARGUMENT,
                 "A has order 3, and so no mode 3");
    assert_fails(weft_ttm(NULL, a, a, 0, &c), WEFT_ERROR_SHAPE, "B has order 3, but a matrix");
    assert_fails(weft_times_matrices(NULL, a, 2, twice, NULL, &c), WEFT_ERROR_SHAPE,
                 "mode 1 of A has extent 2, but mode 1 of matrices[1] has extent 4");
    assert_fails(weft_times_matrices(NULL, a, 2, twice, (int[]){0, 0}, &c), WEFT_ERROR_ARGUMENT,
                 "both mode 0");
    assert_fails(weft_times_matrices_except(NULL, a, 1, twice, 0, &c), WEFT_ERROR_ARGUMENT,
                 "1 matrices are given, but A takes 2 or 3");
    assert_fails(weft_times_vectors(NULL, a, 99, twice, NULL, &c), WEFT_ERROR_ARGUMENT,
                 "99 vectors");
    assert_fails(weft_times_vectors(NULL, a, 1, &c, NULL, &c), WEFT_ERROR_ARGUMENT,
                 "vectors[0] is NULL");
    ck_assert_ptr_null(c);
    weft_tensor_free(b);
}
END_TEST

START_TEST(the_largest_order_works_and_a_larger_one_is_refused)
{
    int64_t ones[WEFT_MAX_ORDER];
    weft_tensor *two = tensor_of(0, NULL, (double[]){2}), *vectors[WEFT_MAX_ORDER], *c = NULL;
    for (int mode = 0; mode < WEFT_MAX_ORDER; mode++) {
        ones[mode] = 1;
        vectors[mode] = two;
    }
    weft_tensor *high = counting_tensor(WEFT_F64, WEFT_MAX_ORDER, ones, NULL);
    assert_fails(weft_outer(NULL, high, a, &c), WEFT_ERROR_LIMIT, "order 67");
    assert_ok(weft_times_vectors(NULL, high, WEFT_MAX_ORDER, vectors, NULL, &c));
    ck_assert(number_at(c, 0) == 0x1p64);
    free_tensors(two, high, c);
}
END_TEST

static int64_t cost_of(int count, const int *order, const int64_t (*matrices)[2])
{
    int64_t size = 1, cost = 0;
    for (int mode = 0; mode < count; mode++)
        size *= matrices[mode][1];
    for (int step = 0; step < count; step++) {
        cost += size * matrices[order[step]][0];
        size = size / matrices[order[step]][1] * matrices[order[step]][0];
    }
    return cost;
}

START_TEST(no_order_of_a_chain_is_cheaper_than_the_chosen_one)
{
    random_start(0);
    for (int trial = 0; trial < 200; trial++) {
        int64_t extents[4], matrices[4][2], strides[4] = {0};
        int chosen[4], other[4];
        weft_iter factors[4];
        for (int mode = 0; mode < 4; mode++) {
            matrices[mode][0] = random_between(1, 30);
            matrices[mode][1] = extents[mode] = random_between(1, 30);
            factors[mode] = (weft_iter){strides, WEFT_I64, 2, matrices[mode], strides, 0};
        }
        weft_chain chain = {.operation = "test",
                            .kind = WEFT_MATRICES,
                            .a = {strides, WEFT_I64, 4, extents, strides, 0}};
        assert_ok(weft_chain_along(&chain, 4, factors, NULL));
        bool cheapest = weft_chain_order(&chain, chosen) == 4;
        for (int attempt = 0; cheapest && attempt < 100; attempt++) {
            random_permutation(4, other);
            cheapest = cost_of(4, chosen, (const int64_t(*)[2])matrices) <=
                       cost_of(4, other, (const int64_t(*)[2])matrices);
        }
        ck_assert_msg(cheapest, "trial %d", trial);
    }
}
END_TEST

START_TEST(a_chain_stays_within_the_workspace_limit_or_names_its_need)
{
    weft_tensor *x = counting_tensor(WEFT_F64, WEFT_SHAPE(30, 30, 30), NULL);
    weft_tensor *b = counting_tensor(WEFT_F64, WEFT_SHAPE(20, 30), NULL), *expected = NULL;
    weft_tensor *c = counting_tensor(WEFT_F64, WEFT_SHAPE(20, 20, 20), NULL),
                *matrices[] = {b, b, b};
    assert_ok(weft_times_matrices(NULL, x, 3, matrices, NULL, &expected));
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    ctx.workspace_limit = 100000;
    assert_fails(weft_times_matrices(&ctx, x, 3, matrices, NULL, &c), WEFT_ERROR_WORKSPACE,
                 "the limit is 100000");
    size_t need = strtoull(weft_last_error() + strlen("times_matrices: needs "), NULL, 10);
    ctx.workspace_limit = need - 1;
    assert_fails(weft_times_matrices(&ctx, x, 3, matrices, NULL, &c), WEFT_ERROR_WORKSPACE,
                 "needs");
    ck_assert(number_at(c, 0) == 1);
    ctx.workspace_limit = need;
    assert_ok(weft_times_matrices(&ctx, x, 3, matrices, NULL, &c));
    ck_assert(books.held == 0 && books.peak >= 240000 && books.peak <= ctx.workspace_limit);
    ck_assert_mem_eq(weft_tensor_data(c), weft_tensor_data(expected), 8000 * sizeof(double));
    free_tensors(x, b, c, expected);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_a, free_a);
    tcase_add_test(tests, ttv_takes_a_vector_a_column_or_a_row);
    tcase_add_test(tests, ttm_replaces_a_mode_by_the_rows_of_the_matrix);
    tcase_add_test(tests, a_contracts_with_itself);
    tcase_add_test(tests, all_but_one_mode_takes_all_the_vectors_or_one_fewer);
    tcase_add_test(tests, products_of_different_kinds_add_up);
    tcase_add_test(tests, a_new_product_is_last_order_only_if_its_first_operand_is);
    tcase_add_test(tests, a_product_may_overwrite_its_operands);
    tcase_add_test(tests, bad_pairs_are_named);
    tcase_add_test(tests, bad_factors_are_named);
    tcase_add_test(tests, the_largest_order_works_and_a_larger_one_is_refused);
    tcase_add_test(tests, no_order_of_a_chain_is_cheaper_than_the_chosen_one);
    tcase_add_test(tests, a_chain_stays_within_the_workspace_limit_or_names_its_need);
}

#include "support/tensors.h"

static weft_tensor *ones(int order, const int64_t *extents)
{
    weft_tensor *made;
    assert_ok(weft_tensor_create(NULL, WEFT_F64, order, extents, NULL, &made));
    assert_ok(weft_iter_fill(NULL, weft_int(1), weft_tensor_iter(made)));
    return made;
}

START_TEST(the_second_operand_runs_fastest)
{
    weft_tensor *a = tensor_of(WEFT_SHAPE(2, 2), (double[]){1, 2, 3, 4});
    weft_tensor *b = tensor_of(WEFT_SHAPE(2, 2), (double[]){1, 10, 100, 1000});
    weft_tensor *kronecker = NULL, *khatri_rao = NULL;
    assert_ok(weft_kronecker(NULL, a, b, &kronecker));
    assert_numbers(kronecker, 1, 10, 2, 20, 100, 1000, 200, 2000, 3, 30, 4, 40, 300, 3000, 400,
                   4000);
    assert_ok(weft_khatri_rao(NULL, a, b, &khatri_rao));
    assert_numbers(khatri_rao, 1, 10, 2, 20, 300, 3000, 400, 4000);
    assert_ok(weft_hadamard(NULL, a, b, &a));
    assert_numbers(a, 1, 20, 300, 4000);
    free_tensors(a, b, kronecker, khatri_rao);
}

/* By turns Hadamard, Khatri-Rao and Kronecker, which pair the indices of no, one and all modes. */
START_TEST(products_of_pairs_follow_their_definitions)
{
    random_start(_i);
    int64_t left[4], right[4], whole[4], index[4], in_a[4], in_b[4];
    int kind = _i % 3, order = kind == 1 ? 2 : (int)random_between(0, 3);
    int paired = kind == 2 ? order : kind;
    for (int mode = 0; mode < order; mode++) {
        left[mode] = random_between(_i % 7 != 0, 4);
        right[mode] = mode < paired ? random_between(_i % 11 != 0, 4) : left[mode];
        whole[mode] = mode < paired ? left[mode] * right[mode] : left[mode];
    }
    weft_dtype dtype = random_arithmetic_type();
    weft_context ctx = random_context();
    weft_tensor *a = random_tensor(dtype, order, left), *b = random_tensor(dtype, order, right);
    weft_tensor *c = _i % 2 ? random_tensor(dtype, order, whole) : NULL;
    assert_ok((kind == 0   ? weft_hadamard
               : kind == 1 ? weft_khatri_rao
                           : weft_kronecker)(&ctx, a, b, &c));
    ck_assert(list_is(weft_tensor_order(c), weft_tensor_extents(c), order, whole));
    for (int64_t at = 0; at < weft_tensor_size(c); at++) {
        index_of_position(c, at, index);
        for (int mode = 0; mode < order; mode++) {
            int64_t extent = weft_tensor_extents(b)[mode];
            in_a[mode] = mode < paired ? index[mode] / extent : index[mode];
            in_b[mode] = index[mode] % extent;
        }
        if (number_at(c, at) !=
            number_at(a, position_of_index(a, in_a)) * number_at(b, position_of_index(b, in_b)))
            ck_abort_msg("element %d is wrong", (int)at);
    }
    free_tensors(a, b, c);
}

START_TEST(mttkrp_of_ones_counts_the_terms)
{
    static const int64_t extents[] = {2, 3, 4, 5}, terms[] = {60, 40, 30, 24};
    weft_tensor *a = ones(4, extents), *matrices[4], *c = NULL;
    for (int mode = 0; mode < 4; mode++)
        matrices[mode] = ones(WEFT_SHAPE(extents[mode], 3));
    assert_ok(weft_mttkrp(NULL, a, 4, matrices, _i, &c));
    assert_extents(c, extents[_i], 3);
    for (int64_t at = 0; at < weft_tensor_size(c); at++)
        ck_assert(number_at(c, at) == (double)terms[_i]);
    free_tensor_list(4, matrices);
    free_tensors(a, c);
}

START_TEST(mttkrp_follows_its_definition)
{
    enum { MOST_ROWS = 30, MOST_RANK = 4 };
    random_start(_i);
    int order = (int)random_between(2, 5), kept = (int)random_between(0, order - 1), count = 0;
    int64_t extents[5], index[5], rank = random_between(_i % 13 != 0, MOST_RANK);
    for (int mode = 0; mode < order; mode++)
        extents[mode] = mode == kept && _i % 4 == 0 ? MOST_ROWS : random_between(_i % 9 != 0, 4);
    weft_dtype dtype = random_arithmetic_type();
    weft_context ctx = random_context();
    weft_tensor *a = random_tensor(dtype, order, extents), *matrices[5], *given[5];
    for (int mode = 0; mode < order; mode++) {
        matrices[mode] = random_tensor(dtype, WEFT_SHAPE(extents[mode], rank));
        if (mode != kept || _i % 2)
            given[count++] = mode == kept ? NULL : matrices[mode];
    }
    double complex expected[MOST_ROWS * MOST_RANK] = {0};
    for (int64_t at = 0; at < weft_tensor_size(a) * rank; at++) {
        index_of_position(a, at / rank, index);
        double complex term = number_at(a, at / rank);
        for (int mode = 0; mode < order; mode++)
            if (mode != kept)
                term *= number_at(matrices[mode], index[mode] + at % rank * extents[mode]);
        expected[index[kept] + at % rank * extents[kept]] += term;
    }
    assert_ok(weft_mttkrp(&ctx, a, count, given, kept, &matrices[kept]));
    for (int64_t at = 0; at < extents[kept] * rank; at++)
        if (number_at(matrices[kept], at) != expected[at])
            ck_abort_msg("element %d is wrong", (int)at);
    free_tensor_list(order, matrices);
    weft_tensor_free(a);
}

START_TEST(mttkrp_needs_far_less_than_the_khatri_rao_product)
{
    weft_tensor *a = ones(WEFT_SHAPE(2, 300, 300)), *matrix = ones(WEFT_SHAPE(300, 16)), *c = NULL;
    weft_tensor *matrices[] = {matrix, matrix};
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.workspace_limit = 1000;
    assert_fails(weft_mttkrp(&ctx, a, 2, matrices, 0, &c), WEFT_ERROR_WORKSPACE, "mttkrp: needs");
    ctx.workspace_limit = sizeof(double[300 * 300][16]) / 8;
    assert_ok(weft_mttkrp(&ctx, a, 2, matrices, 0, &c));
    ck_assert(number_at(c, 31) == 90000);
    free_tensors(a, matrix, c);
}

START_TEST(mismatches_are_named)
{
    weft_tensor *cube = ones(WEFT_SHAPE(2, 3, 3)), *c = NULL;
    weft_tensor *narrow = ones(WEFT_SHAPE(3, 1)), *wide = ones(WEFT_SHAPE(3, 4));
    assert_fails(weft_kronecker(NULL, cube, wide, &c), WEFT_ERROR_SHAPE, "B has order 2");
    assert_fails(weft_kronecker(NULL, wide, wide, &wide), WEFT_ERROR_SHAPE, "mode 0 of C");
    assert_fails(weft_khatri_rao(NULL, cube, cube, &c), WEFT_ERROR_SHAPE, "must be matrices");
    assert_fails(weft_khatri_rao(NULL, wide, narrow, &c), WEFT_ERROR_SHAPE, "mode 1 of B");
    assert_fails(weft_hadamard(NULL, wide, narrow, &c), WEFT_ERROR_SHAPE, "hadamard: mode 1 of A");
    weft_tensor *matrices[] = {wide, narrow};
    assert_fails(weft_mttkrp(NULL, cube, 2, matrices, 0, &c), WEFT_ERROR_SHAPE,
                 "matrices[1] has 1 columns, but matrices[0] has 4");
    assert_fails(weft_mttkrp(NULL, cube, 2, matrices, 1, &c), WEFT_ERROR_SHAPE, "mode 0 of A");
    assert_fails(weft_mttkrp(NULL, cube, 2, matrices, 3, &c), WEFT_ERROR_ARGUMENT, "mode 3");
    assert_fails(weft_mttkrp(NULL, cube, 1, matrices, 0, &c), WEFT_ERROR_ARGUMENT, "needs 2 or 3");
    weft_iter huge = {&(double){1}, WEFT_F64, 1, (int64_t[]){INT64_C(1) << 40}, (int64_t[]){0}, 0};
    assert_fails(weft_iter_kronecker(NULL, huge, huge, huge), WEFT_ERROR_LIMIT, "overflow");
    ck_assert(!c);
    free_tensors(cube, narrow, wide);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_second_operand_runs_fastest);
    tcase_add_loop_test(tests, products_of_pairs_follow_their_definitions, 0, 90);
    tcase_add_loop_test(tests, mttkrp_of_ones_counts_the_terms, 0, 4);
    tcase_add_loop_test(tests, mttkrp_follows_its_definition, 0, 120);
    tcase_add_test(tests, mttkrp_needs_far_less_than_the_khatri_rao_product);
    tcase_add_test(tests, mismatches_are_named);
}

/* The named products against their definitions, at both levels: a result that the tensor level
 * makes, and a random view that the iterator level writes. */
#include "support/tensors.h"

enum { MOST = 4, TRIALS = 300 };

static weft_tensor *like(const weft_tensor *c)
{
    return random_tensor(weft_tensor_dtype(c), weft_tensor_order(c), weft_tensor_extents(c));
}

/* Frees all three. */
static void assert_both_equal(int trial, weft_tensor *made, weft_tensor *written,
                              weft_tensor *expected)
{
    bool same = list_is(weft_tensor_order(made), weft_tensor_extents(made),
                        weft_tensor_order(expected), weft_tensor_extents(expected));
    for (int64_t at = 0; same && at < weft_tensor_size(expected); at++)
        same = number_at(made, at) == number_at(expected, at) &&
               number_at(written, at) == number_at(expected, at);
    ck_assert_msg(same, "trial %d", trial);
    free_tensors(made, written, expected);
}

static weft_tensor *zeros(int order, const int64_t *extents)
{
    weft_tensor *tensor;
    assert_ok(weft_tensor_create(NULL, WEFT_C128, order, extents, NULL, &tensor));
    return tensor;
}

static void add_at(weft_tensor *c, const int64_t *index, double complex term)
{
    int64_t at = position_of_index(c, index);
    set_number_at(c, at, number_at(c, at) + term);
}

/* Lists the entries of the free modes of A, then those of B. Returns their number. */
static int join_free(int free_a, const int *phi, const int64_t *of_a, int free_b, const int *psi,
                     const int64_t *of_b, int64_t *joined)
{
    for (int i = 0; i < free_a + free_b; i++)
        joined[i] = i < free_a ? of_a[phi[i]] : of_b[psi[i - free_a]];
    return free_a + free_b;
}

/* Visits every element of A with every element of B, and keeps those that agree on the pairs. */
static weft_tensor *naive_ttt(const weft_tensor *a, const weft_tensor *b, int pairs, const int *phi,
                              const int *psi)
{
    int free_a = weft_tensor_order(a) - pairs, free_b = weft_tensor_order(b) - pairs;
    int64_t in_a[MOST] = {0}, in_b[MOST] = {0}, in_c[2 * MOST];
    weft_tensor *c = zeros(
        join_free(free_a, phi, weft_tensor_extents(a), free_b, psi, weft_tensor_extents(b), in_c),
        in_c);
    for (int64_t i = 0; i < weft_tensor_size(a); i++) {
        index_of_position(a, i, in_a);
        for (int64_t j = 0; j < weft_tensor_size(b); j++) {
            index_of_position(b, j, in_b);
            bool agree = true;
            for (int pair = 0; pair < pairs; pair++)
                agree &= in_a[phi[free_a + pair]] == in_b[psi[free_b + pair]];
            join_free(free_a, phi, in_a, free_b, psi, in_b, in_c);
            if (agree)
                add_at(c, in_c, number_at(a, i) * number_at(b, j));
        }
    }
    return c;
}

static void sort_modes(int count, int *modes)
{
    for (int i = 1; i < count; i++)
        for (int j = i; j > 0 && modes[j] < modes[j - 1]; j--) {
            int larger = modes[j - 1];
            modes[j - 1] = modes[j];
            modes[j] = larger;
        }
}

START_TEST(ttt_in_every_form_matches_its_definition)
{
    random_start(0);
    for (int trial = 0; trial < TRIALS; trial++) {
        int64_t extents_a[MOST] = {0}, extents_b[MOST] = {0};
        int order_a = random_shape(MOST, extents_a), order_b = random_shape(MOST, extents_b);
        int pairs = (int)random_between(0, order_a < order_b ? order_a : order_b);
        int phi[MOST] = {0}, psi[MOST] = {0}, *modes_a = phi + order_a - pairs,
            *modes_b = psi + order_b - pairs;
        random_permutation(order_a, phi);
        random_permutation(order_b, psi);
        for (int pair = 0; pair < pairs; pair++)
            extents_b[modes_b[pair]] = extents_a[modes_a[pair]];
        weft_dtype dtype = random_arithmetic_type();
        weft_context ctx = random_context();
        weft_tensor *a = random_tensor(dtype, order_a, extents_a),
                    *b = random_tensor(dtype, order_b, extents_b);
        weft_iter x = weft_tensor_iter(a), y = weft_tensor_iter(b);

        weft_tensor *made = NULL;
        assert_ok(weft_ttt_permuted(&ctx, a, b, pairs, phi, psi, &made));
        weft_tensor *written = like(made);
        assert_ok(weft_iter_ttt_permuted(&ctx, x, y, pairs, phi, psi, weft_tensor_iter(written)));
        assert_both_equal(trial, made, written, naive_ttt(a, b, pairs, phi, psi));

        sort_modes(order_a - pairs, phi);
        sort_modes(order_b - pairs, psi);
        bool outer = pairs == 0 && random_between(0, 1);
        made = NULL;
        assert_ok(outer ? weft_outer(&ctx, a, b, &made)
                        : weft_ttt(&ctx, a, b, pairs, modes_a, modes_b, &made));
        written = like(made);
        weft_iter z = weft_tensor_iter(written);
        assert_ok(outer ? weft_iter_outer(&ctx, x, y, z)
                        : weft_iter_ttt(&ctx, x, y, pairs, modes_a, modes_b, z));
        assert_both_equal(trial, made, written, naive_ttt(a, b, pairs, phi, psi));
        free_tensors(a, b);
    }
}
END_TEST

typedef struct chain_case {
    weft_context ctx;
    weft_tensor *a, *factors[MOST];
    weft_iter iters[MOST];
    int count, modes[MOST];
    int skipped; /* -1 unless the modes are all but this one, in ascending order */
    bool vectors;
} chain_case;

/* Applies the factors in the order given. A vector is a matrix of one row, whose mode goes last. */
static weft_tensor *naive_chain(const chain_case *test)
{
    int order = weft_tensor_order(test->a), kept = 0;
    int64_t extents[MOST] = {0}, index[MOST] = {0};
    memcpy(extents, weft_tensor_extents(test->a), order * sizeof *extents);
    weft_tensor *from = zeros(order, extents);
    for (int64_t at = 0; at < weft_tensor_size(from); at++)
        set_number_at(from, at, number_at(test->a, at));
    unsigned gone = 0;
    for (int i = 0; i < test->count; i++) {
        int mode = test->modes[i];
        int64_t rows = extents[mode] = test->vectors ? 1 : weft_tensor_extents(test->factors[i])[0];
        weft_tensor *to = zeros(order, extents);
        for (int64_t at = 0; at < weft_tensor_size(from); at++) {
            index_of_position(from, at, index);
            int64_t column = index[mode];
            for (index[mode] = 0; index[mode] < rows; index[mode]++)
                add_at(to, index,
                       number_at(from, at) *
                           number_at(test->factors[i], index[mode] + rows * column));
        }
        weft_tensor_free(from);
        from = to;
        gone |= (unsigned)test->vectors << mode;
    }
    for (int mode = 0; mode < order; mode++)
        if (!(gone >> mode & 1))
            extents[kept++] = extents[mode];
    assert_ok(weft_reshape(NULL, from, kept, extents));
    return from;
}

static chain_case random_chain(bool vectors)
{
    chain_case test = {.ctx = random_context(), .skipped = -1, .vectors = vectors};
    int64_t extents[MOST] = {0};
    int order = random_shape(MOST, extents);
    weft_dtype dtype = random_arithmetic_type();
    test.a = random_tensor(dtype, order, extents);
    test.count = (int)random_between(0, order);
    random_permutation(order, test.modes);
    if (test.count == order - 1) {
        test.skipped = test.modes[test.count];
        sort_modes(test.count, test.modes);
    }
    for (int i = 0; i < test.count; i++) {
        int64_t rows = vectors ? 1 : random_between(0, 20) ? random_between(1, 4) : 0;
        test.factors[i] = random_tensor(dtype, WEFT_SHAPE(rows, extents[test.modes[i]]));
        test.iters[i] = weft_tensor_iter(test.factors[i]);
    }
    return test;
}

static weft_status make_chain(const chain_case *test, weft_tensor **c)
{
    if (test->skipped >= 0)
        return (test->vectors ? weft_times_vectors_except : weft_times_matrices_except)(
            &test->ctx, test->a, test->count, test->factors, test->skipped, c);
    if (test->count == 1)
        return (test->vectors ? weft_ttv : weft_ttm)(&test->ctx, test->a, test->factors[0],
                                                     test->modes[0], c);
    return (test->vectors ? weft_times_vectors : weft_times_matrices)(
        &test->ctx, test->a, test->count, test->factors, test->modes, c);
}

static weft_status write_chain(const chain_case *test, weft_iter c)
{
    weft_iter a = weft_tensor_iter(test->a);
    if (test->skipped >= 0)
        return (test->vectors ? weft_iter_times_vectors_except : weft_iter_times_matrices_except)(
            &test->ctx, a, test->count, test->iters, test->skipped, c);
    if (test->count == 1)
        return (test->vectors ? weft_iter_ttv : weft_iter_ttm)(&test->ctx, a, test->iters[0],
                                                               test->modes[0], c);
    return (test->vectors ? weft_iter_times_vectors : weft_iter_times_matrices)(
        &test->ctx, a, test->count, test->iters, test->modes, c);
}

START_TEST(products_with_vectors_and_matrices_match_their_definitions)
{
    random_start(1);
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
        chain_case test = random_chain(trial % 2);
        weft_tensor *made = NULL;
        assert_ok(make_chain(&test, &made));
        weft_tensor *written = like(made);
        assert_ok(write_chain(&test, weft_tensor_iter(written)));
        assert_both_equal(trial, made, written, naive_chain(&test));
        weft_tensor_free(test.a);
        free_tensor_list(test.count, test.factors);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, ttt_in_every_form_matches_its_definition);
    tcase_add_test(tests, products_with_vectors_and_matrices_match_their_definitions);
}

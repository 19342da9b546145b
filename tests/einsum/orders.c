/* The orders that plans choose, as they print them. Planning reads no data, so shapes can be large.
 */
#include "support/network.h"
#include "support/tensors.h"

#include <math.h>
#include <stdlib.h>

enum { MOST = 200 };

typedef struct shapes {
    int count;
    weft_operand operands[MOST + 1];
    int labels[MOST + 1][NETWORK_LABELS];
    int64_t extents[MOST + 1][NETWORK_LABELS], strides[MOST + 1][NETWORK_LABELS];
} shapes;

static shapes given;

/* Appends a mode to a first-order operand of doubles. */
static void add_mode(int number, int label, int64_t extent)
{
    int mode = given.operands[number].iter.order++;
    given.labels[number][mode] = label;
    given.extents[number][mode] = extent;
    given.strides[number][mode] =
        mode ? given.strides[number][mode - 1] * given.extents[number][mode - 1] : 1;
}

static void start_shapes(int count)
{
    given.count = count;
    for (int i = 0; i <= count; i++)
        given.operands[i] = (weft_operand){
            {NULL, WEFT_F64, 0, given.extents[i], given.strides[i], 0}, given.labels[i], false};
}

static weft_status plan_spec(const weft_context *ctx, const char *spec, const int64_t *extents,
                             weft_plan **plan)
{
    int count = 0;
    start_shapes(MOST);
    for (const char *next = spec; *next; next++)
        if (*next >= 'a')
            add_mode(count, 0, extents[*next - 'a']);
        else
            count += *next != '>';
    weft_iter inputs[MOST];
    for (int input = 0; input < count; input++)
        inputs[input] = given.operands[input].iter;
    return weft_einsum_plan(ctx, spec, count, inputs, given.operands[count].iter, plan);
}

static weft_plan *plan_given(void)
{
    weft_plan *plan;
    assert_ok(
        weft_plan_create(NULL, given.count, given.operands, given.operands[given.count], &plan));
    return plan;
}

/* Frees the plan. 0 for a single product. */
static double flops_of(weft_plan *plan)
{
    static const char heading[] = "in all:\n  cost";
    char *text = plan_text(plan), *total = strstr(text, heading);
    double flops = total ? strtod(total + strlen(heading), NULL) : 0;
    free(text);
    weft_plan_free(plan);
    return flops;
}

static double volume_of(unsigned labels, const int64_t *extents)
{
    double volume = 1;
    for (int label = 0; labels >> label; label++)
        volume *= labels >> label & 1 ? (double)extents[label] : 1;
    return volume;
}

/* Tries every pair at every step. Terms are sets of labels. */
static double fewest_flops(int count, const unsigned *terms, unsigned output,
                           const int64_t *extents)
{
    double fewest = count == 1 ? 0 : INFINITY;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++) {
            unsigned rest[8], needed = output, both = terms[i] | terms[j];
            int left = 0;
            for (int other = 0; other < count; other++)
                if (other != i && other != j)
                    needed |= rest[left++] = terms[other];
            rest[left++] = both & needed;
            double own = volume_of(both, extents) * (both & ~needed ? 2 : 1);
            fewest = fmin(fewest, own + fewest_flops(left, rest, output, extents));
        }
    return fewest;
}

START_TEST(few_inputs_get_the_best_order)
{
    random_start(0);
    for (int round = 0; round < 200; round++) {
        int count = (int)random_between(3, 6), owners[8];
        unsigned terms[8] = {0};
        int64_t extents[9];
        start_shapes(count);
        for (int label = 0; label < COUNT(extents); label++) {
            extents[label] = random_between(2, 9);
            random_permutation(count + 1, owners);
            for (int64_t owner = random_between(0, 3) ? 1 : 2; owner >= 0; owner--) {
                terms[owners[owner]] |= 1U << label;
                add_mode(owners[owner], label, extents[label]);
            }
        }
        double fewest = fewest_flops(count, terms, terms[count], extents);
        ck_assert_double_eq_tol(flops_of(plan_given()), fewest, fewest / 1000);
    }
}
END_TEST

/* A vector at one end makes each product a matrix times a vector. */
START_TEST(a_long_chain_starts_from_its_vector)
{
    random_start(0);
    int places[MOST];
    random_permutation(MOST, places);
    start_shapes(MOST);
    for (int link = 0; link < MOST; link++) {
        add_mode(places[link], 1000 * link, 50);
        if (link < MOST - 1)
            add_mode(places[link], 1000 * (link + 1), 50);
    }
    add_mode(MOST, 0, 50);
    weft_plan *plan = plan_given();
    /* Two vectors are alive at a time, not all 199. */
    ck_assert_uint_lt(weft_plan_workspace_size(plan), 40 * 50 * sizeof(double));
    ck_assert_double_eq(flops_of(plan), (MOST - 1) * 2.0 * 50 * 50);
}
END_TEST

/* Row by row, each inner site costs 2 * 16^(side + 3). */
START_TEST(a_lattice_costs_less_than_a_sweep)
{
    enum { SIDE = 8, SITES = SIDE * SIDE };
    start_shapes(SITES);
    for (int site = 0; site < SITES; site++)
        for (int down = 0; down < 2; down++)
            if ((down ? site / SIDE : site % SIDE) < SIDE - 1) {
                add_mode(site, 2 * site + down, 16);
                add_mode(site + (down ? SIDE : 1), 2 * site + down, 16);
            }
    ck_assert_double_lt(flops_of(plan_given()), (SIDE - 2) * (SIDE - 2) * 2 * pow(16, SIDE + 3));
}
END_TEST

START_TEST(labels_of_one_input_are_summed_first)
{
    weft_plan *plan;
    assert_ok(plan_spec(NULL, "ab,cd->", (int64_t[]){1000, 1000, 1000, 1000}, &plan));
    ck_assert_double_eq(flops_of(plan), 1e6 + 2e6);
    assert_ok(plan_spec(NULL, "ab,bc->c", (int64_t[]){100, 100, 100}, &plan));
    ck_assert_double_eq(flops_of(plan), 1e4 + 2e4);

    /* Not where that takes a large temporary, or gains too little. */
    assert_ok(plan_spec(NULL, "abc,cd->bd", (int64_t[]){8, 2000, 2000, 50}, &plan));
    ck_assert_double_eq(flops_of(plan), 0);
    assert_ok(plan_spec(NULL, "ab,b->", (int64_t[]){1000, 1000}, &plan));
    ck_assert_double_eq(flops_of(plan), 0);
}
END_TEST

START_TEST(the_printed_plan_shows_order_and_cost)
{
    weft_plan *plan;
    assert_ok(plan_spec(NULL, "ab,bc,c->a", (int64_t[]){30, 20, 10}, &plan));
    char *text = plan_text(plan);
    ck_assert_ptr_nonnull(strstr(text, "step 1: T1 [b] = input 1 [bc] * input 2 [c]\n"
                                       "  cost      400 flops for 20 elements\n"));
    ck_assert_ptr_nonnull(strstr(text, "step 2: the output [a] = input 0 [ab] * T1 [b]\n"));
    free(text);
    ck_assert_double_eq(flops_of(plan), 400 + 1200);
}
END_TEST

START_TEST(a_third_of_the_workspace_costs_little)
{
    const int64_t extents[] = {100, 50, 400, 440};
    weft_context ctx = *weft_context_resolve(NULL);
    weft_plan *plan;
    assert_ok(plan_spec(&ctx, "ab,bc,cd->ad", extents, &plan));
    ctx.workspace_limit = weft_plan_workspace_size(plan) / 3;
    double unlimited = flops_of(plan);
    assert_ok(plan_spec(&ctx, "ab,bc,cd->ad", extents, &plan));
    ck_assert_uint_le(weft_plan_workspace_size(plan), ctx.workspace_limit);
    ck_assert_double_lt(flops_of(plan), 2 * unlimited);
}
END_TEST

START_TEST(sizes_past_the_limits_are_refused)
{
    const int64_t n = 1 << 16;
    weft_plan *plan;
    assert_fails(plan_spec(NULL, "abc,cfd,dbe,efa->", (int64_t[]){n, n, n, n, n, n}, &plan),
                 WEFT_ERROR_LIMIT, "overflows");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, few_inputs_get_the_best_order);
    tcase_add_test(tests, a_long_chain_starts_from_its_vector);
    tcase_add_test(tests, a_lattice_costs_less_than_a_sweep);
    tcase_add_test(tests, labels_of_one_input_are_summed_first);
    tcase_add_test(tests, the_printed_plan_shows_order_and_cost);
    tcase_add_test(tests, a_third_of_the_workspace_costs_little);
    tcase_add_test(tests, sizes_past_the_limits_are_refused);
}

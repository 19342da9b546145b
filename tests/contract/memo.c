/* The choices that a thread remembers. */
#include "contract/memo.h"
#include "support/candidates.h"
#include "support/test.h"

static weft_product product;

static void plan(const contraction *made, const weft_context *ctx)
{
    assert_ok(weft_product_make("test", ctx, 2, made->labelled, made->labelled[2], &product));
}

/* NULL if the product's shape has none. */
static weft_memo *memo_of_product(void)
{
    static weft_request request;
    weft_product_request(&product, &request);
    uint64_t key = weft_memo_key(&request);
    weft_memo *memo = weft_memo_for(key);
    return memo->key == key ? memo : NULL;
}

/* More shapes than there are memos, which differ in little. */
START_TEST(a_recalled_choice_is_the_one_that_a_search_makes)
{
    static const char *const specs[] = {"ac,cb->ab", "ca,cb->ab", "ac,cb->ba"};
    for (int i = 0; i < 120; i++) {
        int64_t extents[] = {20 + i % 5, 3 + 9 * (i / 5 % 4), 60};
        contraction *made = contraction_create(specs[i % COUNT(specs)], extents,
                                               i % 2 ? WEFT_F32 : WEFT_F64, FIRST_ORDER);
        weft_context searching = *weft_context_resolve(NULL);
        searching.machine = &weft_usual_machine;
        plan(made, &searching);
        const weft_choice found = product.chosen.choice;
        const double price = product.chosen.nanoseconds;
        for (int time = 0; time < 2; time++) {
            plan(made, NULL);
            ck_assert(weft_choices_equal(product.chosen.choice, found));
            ck_assert(product.chosen.nanoseconds == price);
            ck_assert_ptr_nonnull(memo_of_product());
        }
        contraction_free(made);
    }
}
END_TEST

START_TEST(a_memo_is_followed_only_if_its_choice_suits_the_shape)
{
    contraction *made =
        contraction_create("ac,cb->ab", (int64_t[]){20, 20, 20}, WEFT_F64, FIRST_ORDER);
    plan(made, NULL);
    const weft_choice found = product.chosen.choice;
    weft_memo *memo = memo_of_product();
    memo->nanoseconds = 1;
    plan(made, NULL);
    ck_assert(product.chosen.nanoseconds == 1);

    memo->choice.solver = weft_solvers[__builtin_ctz(solver_bit("transpose"))];
    plan(made, NULL);
    ck_assert(weft_choices_equal(product.chosen.choice, found));
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_recalled_choice_is_the_one_that_a_search_makes);
    tcase_add_test(tests, a_memo_is_followed_only_if_its_choice_suits_the_shape);
}

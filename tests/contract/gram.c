/* Products of an array with itself, of which only half is computed. */
#include "contract/blocking/blocking.h"
#include "support/candidates.h"
#include "support/random.h"
#include "support/test.h"

#include <stdlib.h>

static const weft_dtype dtypes[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128, WEFT_I32, WEFT_I64};

/* B becomes a copy of A, with the same strides. Modes a and b are their free ones. */
static char *make_twins(contraction *made)
{
    const operand *a = made->operands[0];
    char *copy = malloc(a->bytes);
    if (!copy)
        abort();
    memcpy(copy, a->storage, a->bytes);
    made->labelled[1].iter = made->labelled[0].iter;
    made->labelled[1].iter.data = copy + ((char *)a->iter.data - a->storage);
    return copy;
}

/* The full product of two equal arrays is right, and that of one array has its bits. */
static void compare_with_twins(contraction *made, const weft_context *ctx)
{
    const operand *output = made->operands[2];
    void *twin = made->labelled[1].iter.data;
    assert_ok(contraction_run(made, ctx));
    ck_assert_msg(contraction_is_right(made), "%s", made->description);
    char *full = malloc(output->bytes);
    if (!full)
        abort();
    memcpy(full, output->storage, output->bytes);
    made->labelled[1].iter.data = made->labelled[0].iter.data;
    assert_ok(contraction_run(made, ctx));
    ck_assert_msg(memcmp(full, output->storage, output->bytes) == 0, "%s on %s, %s",
                  made->description, weft_isa_name(ctx->isa), ctx->solver);
    made->labelled[1].iter.data = twin;
    free(full);
}

START_TEST(one_array_gives_the_bits_of_two_equal_ones)
{
    static const char *const specs[] = {"ac,bc->ab", "cad,cbd->ba", "caz,cbz->azb", "ca,cb->ab"};
    static const char *const solvers[] = {"packed", "skinny", "small"};
    random_start(_i);
    for (int round = 0; round < random_rounds(48); round++) {
        /* Some sums have several boxes, and a few have chunks. */
        int64_t k = round % 16 == 3 ? 4200 : round % 4 == 0 ? 900 : random_between(1, 20);
        int64_t n = random_between(2, k > 20 ? 30 : 110);
        int64_t extents[LETTERS] = {n, n, k, 3, [25] = 2};
        contraction *made = contraction_create(specs[round % COUNT(specs)], extents, dtypes[_i],
                                               random_between(0, 3));
        char *copy = make_twins(made);
        made->labelled[0].conjugate = random_between(0, 1);
        made->labelled[1].conjugate = random_between(0, 1);
        made->alpha = weft_int(round % 5 ? 1 : 3);
        made->beta = weft_int(round % 7 == 0);
        for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++) {
            weft_context ctx = eager_context(1 + round % 3, isa);
            ctx.solver = solvers[round % COUNT(solvers)];
            if (weft_isa_available(isa))
                compare_with_twins(made, &ctx);
        }
        free(copy);
        contraction_free(made);
    }
}
END_TEST

START_TEST(a_large_gram_product_is_halved_and_keeps_its_bits)
{
    static weft_product product;
    random_start(10 + _i);
    contraction *made =
        contraction_create("ac,bc->ab", (int64_t[]){203, 203, 200}, dtypes[_i], LAST_ORDER);
    char *copy = make_twins(made);
    made->labelled[1].conjugate = true;
    weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
    ctx.eager = false;
    ctx.solver = "packed";
    assert_ok(weft_product_make("test", &ctx, 2, made->labelled, made->labelled[2], &product));
    ck_assert(((const weft_blocking *)weft_state_of(&product.chosen))->may_halve);
    compare_with_twins(made, &ctx);
    free(copy);
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_array_gives_the_bits_of_two_equal_ones, 0, COUNT(dtypes));
    tcase_add_loop_test(tests, a_large_gram_product_is_halved_and_keeps_its_bits, 0, 4);
}

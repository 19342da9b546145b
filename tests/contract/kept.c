/* The plans that are kept from one-off calls. */
#include "contract/kept.h"
#include "support/contraction.h"
#include "support/random.h"
#include "support/test.h"

#include <pthread.h>

static weft_product room;

/* The plan, after the two calls that may take a place in it. */
static const weft_product *obtain(const contraction *made, const weft_context *ctx)
{
    const weft_product *product = NULL;
    for (int time = 0; time < 2; time++) {
        assert_ok(weft_product_obtain("test", ctx, 2, made->labelled, &made->labelled[2], &room,
                                      &product));
        weft_product_drop(product, &room);
    }
    return product;
}

static contraction *create_product(weft_dtype dtype)
{
    return contraction_create("ac,cb->ab", (int64_t[]){20, 20, 20}, dtype, FIRST_ORDER);
}

/* More shapes than there are places, which differ in one thing each and come again. */
START_TEST(a_kept_plan_serves_only_its_own_operands)
{
    static const char *const specs[] = {"ac,cb->ab", "ca,cb->ab", "ac,cb->ba"};
    random_start(1);
    for (int i = 0; i < 600; i++) {
        int64_t extents[] = {7, 7, 7 + random_between(0, 1)};
        contraction *made =
            contraction_create(specs[random_between(0, COUNT(specs) - 1)], extents,
                               random_between(0, 1) ? WEFT_C64 : WEFT_C128,
                               (arrangement)random_between(FIRST_ORDER, ANY_STRIDES));
        made->labelled[0].conjugate = random_between(0, 1);
        const weft_product *product = obtain(made, NULL);
        ck_assert_ptr_ne(product, &room);
        const void *data[] = {made->labelled[0].iter.data, made->labelled[1].iter.data};
        assert_ok(weft_product_execute(product, NULL, &made->alpha, data, &made->beta,
                                       made->labelled[2].iter.data));
        ck_assert_msg(contraction_is_right(made), "%s", made->description);
        contraction_free(made);
    }
}
END_TEST

START_TEST(a_plan_is_kept_until_the_context_changes)
{
    contraction *made = create_product(WEFT_F64);
    weft_context ctx = *weft_context_resolve(NULL);
    weft_product *kept = (weft_product *)obtain(made, &ctx);
    kept->terms = -1;
    ck_assert_int_eq(obtain(made, &ctx)->terms, -1);
    ctx.isa = WEFT_ISA_PORTABLE;
    ck_assert_int_eq(obtain(made, &ctx)->terms, 8000);
    ck_assert_int_eq(kept->chosen.kernels->isa, WEFT_ISA_PORTABLE);
    contraction_free(made);
}
END_TEST

START_TEST(a_refused_product_is_refused_again)
{
    contraction *made = create_product(WEFT_F64);
    obtain(made, NULL);
    const weft_product *product;
    made->labelled[1].iter.dtype = WEFT_F32;
    for (int time = 0; time < 4; time++)
        ck_assert_int_eq(weft_product_obtain("test", NULL, 2, made->labelled, &made->labelled[2],
                                             &room, &product),
                         WEFT_ERROR_TYPE);
    made->labelled[1].iter.dtype = WEFT_F64;
    made->labelled[1].iter.extents = NULL;
    ck_assert_int_ne(
        weft_product_obtain("test", NULL, 2, made->labelled, &made->labelled[2], &room, &product),
        WEFT_OK);
    contraction_free(made);
}
END_TEST

static void *obtain_elsewhere(void *made)
{
    return (void *)obtain(made, NULL);
}

START_TEST(other_threads_and_nested_calls_leave_the_table_alone)
{
    contraction *made = create_product(WEFT_F64);
    const weft_product *kept = obtain(made, NULL);
    ck_assert_ptr_ne(kept, &room);
    pthread_t thread;
    void *found;
    ck_assert_int_eq(pthread_create(&thread, NULL, obtain_elsewhere, made), 0);
    ck_assert_int_eq(pthread_join(thread, &found), 0);
    ck_assert_ptr_eq(found, &room);

    assert_ok(
        weft_product_obtain("test", NULL, 2, made->labelled, &made->labelled[2], &room, &kept));
    ck_assert_ptr_eq(obtain(made, NULL), &room);
    weft_product_drop(kept, &room);
    ck_assert_ptr_eq(obtain(made, NULL), kept);
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_kept_plan_serves_only_its_own_operands);
    tcase_add_test(tests, a_plan_is_kept_until_the_context_changes);
    tcase_add_test(tests, a_refused_product_is_refused_again);
    tcase_add_test(tests, other_threads_and_nested_calls_leave_the_table_alone);
}

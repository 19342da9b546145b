/* The values and the memory of contractions in several steps. */
#include "support/network.h"
#include "support/tensors.h"

#include <math.h>
#include <stdlib.h>

static void *output_of(const network *made)
{
    return made->labelled[made->count].iter.data;
}

static void assert_computes(const network *made, const weft_plan *plan, int alpha, int beta)
{
    char *expected = network_expect(made, alpha, beta);
    weft_status status =
        weft_plan_execute(plan, weft_int(alpha), made->data, weft_int(beta), output_of(made));
    ck_assert_msg(status == WEFT_OK && network_holds(made, expected), "%s: %s", made->spec,
                  status ? weft_last_error() : "wrong values");
    free(expected);
}

static weft_plan *plan_of(const network *made, const weft_context *ctx)
{
    weft_plan *plan;
    ck_assert_msg(network_plan(made, ctx, &plan) == WEFT_OK, "%s: %s", made->spec,
                  weft_last_error());
    return plan;
}

static bool plan_mentions(const weft_plan *plan, const char *words)
{
    char *text = plan_text(plan);
    bool found = strstr(text, words);
    free(text);
    return found;
}

static size_t size_in_message(void)
{
    const char *words = strstr(weft_last_error(), "needs ");
    ck_assert_ptr_nonnull(words);
    return strtoull(words + strlen("needs "), NULL, 10);
}

/* The tetrahedron: every order makes an intermediate of four modes. */
static network *tetrahedron(int64_t n, weft_dtype dtype)
{
    return network_create("abc,cfd,dbe,efa->", (int64_t[]){n, n, n, n, n, n}, dtype);
}

START_TEST(random_networks_match_the_oracle)
{
    random_start(_i);
    for (int round = 0; round < 150; round++) {
        int count = (int)random_between(2, _i % 2 ? NETWORK_INPUTS : 6);
        network *made = network_random(count, 7, 4, random_arithmetic_type());
        weft_context ctx = random_context();
        weft_plan *plan = plan_of(made, round % 2 ? &ctx : NULL);
        assert_computes(made, plan, (int)random_between(-1, 3), (int)random_between(-1, 2));
        weft_plan_free(plan);
        network_free(made);
    }
}
END_TEST

START_TEST(random_networks_stay_within_a_limit)
{
    random_start(_i);
    int sliced = 0;
    for (int round = 0; round < 100; round++) {
        network *made = network_random((int)random_between(3, 14), 6, 6, random_arithmetic_type());
        weft_context ctx = round % 4 ? *weft_context_resolve(NULL) : random_context();
        weft_plan *plan = plan_of(made, &ctx);
        ctx.workspace_limit = weft_plan_workspace_size(plan) / (size_t)random_between(2, 5);
        weft_plan_free(plan);
        if (network_plan(made, &ctx, &plan) != WEFT_OK) {
            ctx.workspace_limit = size_in_message();
            plan = plan_of(made, &ctx);
        }
        ck_assert_uint_le(weft_plan_workspace_size(plan), ctx.workspace_limit);
        sliced += plan_mentions(plan, "slices");
        assert_computes(made, plan, 2, (int)random_between(-1, 1));
        weft_plan_free(plan);
        network_free(made);
    }
    ck_assert_int_gt(sliced, 10);
}
END_TEST

START_TEST(a_limit_below_every_intermediate_is_met_in_slices)
{
    random_start(0);
    network *made = tetrahedron(10, WEFT_F64);
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    ctx.workspace_limit = 8000; /* a tenth of the smallest intermediate */
    weft_plan *plan = plan_of(made, &ctx);
    ck_assert(plan_mentions(plan, "slices"));
    books.peak = books.held;
    assert_computes(made, plan, 1, 3);
    ck_assert_uint_le(books.peak - books.held, ctx.workspace_limit);
    weft_plan_free(plan);

    ctx.workspace_limit = 16;
    assert_fails(network_plan(made, &ctx, &plan), WEFT_ERROR_WORKSPACE, "but the limit is 16");
    ctx.workspace_limit = size_in_message();
    weft_plan_free(plan_of(made, &ctx));
    ck_assert_uint_eq(books.held, 0);
    network_free(made);
}
END_TEST

START_TEST(the_callers_workspace_is_all_that_is_used)
{
    random_start(0);
    network *made = tetrahedron(7, WEFT_C64);
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    ctx.eager = true;
    ctx.threads = 3;
    ctx.solver = "packed"; /* whose workers need memory of their own */
    weft_plan *plan = plan_of(made, &ctx);
    char *before = network_expect(made, 0, 1), *after = network_expect(made, 1, 0);
    weft_scalar one = weft_int(1), zero = weft_int(0);
    books.calls = 0;

    assert_fails(weft_plan_execute_in(plan, NULL, 0, one, made->data, zero, output_of(made)),
                 WEFT_ERROR_WORKSPACE, "but was given 0");
    ck_assert(network_holds(made, before));
    const size_t sizes[] = {size_in_message(), weft_plan_workspace_size(plan)};
    if (weft_context_threads(&ctx) > 1)
        ck_assert_uint_lt(sizes[0], sizes[1]);
    else
        ck_assert_uint_eq(sizes[0], sizes[1]);
    for (int round = 0; round < 8; round++) {
        int64_t size = (int64_t)sizes[round % 2];
        operand *guarded = operand_create(WEFT_U8, 1, &(int64_t){size + round / 2}, FIRST_ORDER);
        memset(output_of(made), 0xff, 2 * sizeof(float));
        assert_ok(weft_plan_execute_in(plan, guarded->storage + round / 2, (size_t)size, one,
                                       made->data, zero, output_of(made)));
        ck_assert(network_holds(made, after));
        operand_free(guarded);
    }
    ck_assert_int_eq(books.calls, 0);
    free(before);
    free(after);
    weft_plan_free(plan);
    network_free(made);
}
END_TEST

START_TEST(an_output_may_be_any_of_the_inputs)
{
    random_start(_i);
    network *made = network_create("ab,bc,cd,de->ae", (int64_t[]){6, 6, 6, 6, 6}, WEFT_F64);
    made->labelled[_i / 2].iter = made->labelled[4].iter;
    made->data[_i / 2] = output_of(made);
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.workspace_limit = _i % 2 ? 400 : SIZE_MAX;
    weft_plan *plan = plan_of(made, &ctx);
    ck_assert(plan_mentions(plan, "slices") == _i % 2);

    char *expected = network_expect(made, 2, -1), workspace[1 << 12];
    assert_ok(weft_plan_execute_in(plan, workspace, sizeof workspace, weft_int(2), made->data,
                                   weft_int(-1), output_of(made)));
    ck_assert(network_holds(made, expected));
    free(expected);
    weft_plan_free(plan);
    network_free(made);
}
END_TEST

START_TEST(bits_depend_on_neither_threads_nor_labels)
{
    random_start(0);
    network *made =
        network_create("abc,cfd,dbe,efag->g", (int64_t[]){8, 8, 8, 8, 8, 8, 5}, WEFT_F64);
    for (int input = 0; input < made->count; input++)
        for (int64_t i = 0; i < made->operands[input]->size; i++)
            *(double *)element_at(made->labelled[input].iter, i) = random_real();
    const operand *output = made->operands[made->count];
    char first[1024];
    ck_assert_uint_le(output->bytes, sizeof first);
    for (int threads = 1; threads <= 8; threads++) {
        weft_context ctx = eager_context(threads, WEFT_ISA_DEFAULT);
        ctx.workspace_limit = _i ? 30000 : SIZE_MAX;
        weft_plan *plan = plan_of(made, &ctx);
        assert_ok(weft_plan_execute(plan, weft_int(1), made->data, weft_int(0), output_of(made)));
        if (threads == 1)
            memcpy(first, output->storage, output->bytes);
        ck_assert_mem_eq(first, output->storage, output->bytes);
        weft_plan_free(plan);
        for (int number = 0; number <= made->count; number++)
            for (int mode = 0; mode < made->labelled[number].iter.order; mode++)
                made->labels[number][mode] = 11 - 7 * made->labels[number][mode];
    }
    network_free(made);
}
END_TEST

START_TEST(zero_factors_hide_their_operands)
{
    double nan = NAN, two = 2, result = NAN;
    const weft_operand number = {.iter.dtype = WEFT_F64};
    weft_plan *plan;
    assert_ok(weft_plan_create(NULL, 3, (weft_operand[]){number, number, number}, number, &plan));
    assert_ok(weft_plan_execute(plan, weft_int(1), (const void *[]){&two, &two, &two}, weft_int(0),
                                &result));
    ck_assert_double_eq(result, 8);
    assert_ok(weft_plan_execute(plan, weft_real(0), (const void *[]){&nan, &nan, &nan},
                                weft_int(10), &result));
    ck_assert_double_eq(result, 80);

    assert_fails(weft_plan_execute(plan, weft_int(1), (const void *[]){&two, &two, NULL},
                                   weft_int(0), &result),
                 WEFT_ERROR_ARGUMENT, "the data of input 2 is NULL");
    assert_fails(weft_plan_execute(plan, weft_int(1), (const void *[]){&two, &two, &two},
                                   weft_complex(0, 1), &result),
                 WEFT_ERROR_TYPE, "beta");
    ck_assert_double_eq(result, 80);
    weft_plan_free(plan);
}
END_TEST

static void assert_refused(network *made, weft_status status, const char *text)
{
    weft_plan *plan;
    assert_fails(network_plan(made, NULL, &plan), status, text);
    network_free(made);
}

START_TEST(bad_operands_are_named)
{
    const int64_t extents[] = {2, 3, 4, 5};
    network *made = network_create("ab,bc,cd->ad", extents, WEFT_F32);
    made->labels[2][0] = 1;
    assert_refused(made, WEFT_ERROR_SHAPE,
                   "mode 1 of input 0 has extent 3, but mode 0 of input 2 has extent 4");
    assert_refused(network_create("ab,bc,cd->aD", extents, WEFT_F32), WEFT_ERROR_SHAPE,
                   "mode 1 of input 2 has extent 5, but mode 1 of the output has extent 1");
    assert_refused(network_create("ab,bB,cd->", extents, WEFT_F32), WEFT_ERROR_SHAPE,
                   "mode 0 of input 1 has extent 3, but mode 1 of input 1 has extent 1");

    made = network_create("a,a,a->a", extents, WEFT_F32);
    made->labelled[2].iter.dtype = WEFT_F64;
    assert_refused(made, WEFT_ERROR_TYPE, "input 0 is float32, but input 2 is float64");
    made = network_create("a,a,a->a", extents, WEFT_F32);
    for (int number = 0; number <= made->count; number++)
        made->labelled[number].iter.dtype = WEFT_U8;
    assert_refused(made, WEFT_ERROR_TYPE, "the operands are uint8");
    made = network_create("a,a,a->a", extents, WEFT_F32);
    made->labelled[1].labels = NULL;
    assert_refused(made, WEFT_ERROR_ARGUMENT, "the labels of input 1 are NULL");
    made = network_create("a,a,a->a", extents, WEFT_F32);
    made->labelled[3].conjugate = true;
    assert_refused(made, WEFT_ERROR_ARGUMENT, "the output cannot be conjugated");
    made = network_create("a,a,a->a", extents, WEFT_F32);
    made->operands[3]->strides[0] = 0;
    assert_refused(made, WEFT_ERROR_OVERLAP, "the output overlaps itself");
}
END_TEST

START_TEST(a_failed_allocation_changes_and_leaks_nothing)
{
    random_start(0);
    weft_tensor *a = random_tensor(WEFT_F64, WEFT_SHAPE(3, 3));
    weft_tensor *result = counting_tensor(WEFT_F64, WEFT_SHAPE(3), NULL);
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    for (books.failing = 1;; books.failing++) {
        books.calls = 0;
        weft_status status =
            weft_einsum(&ctx, "ab,bc,cd->a", 3, (weft_tensor *[]){a, a, a}, &result);
        ck_assert_uint_eq(books.held, 0);
        if (status == WEFT_OK)
            break;
        ck_assert_int_eq(status, WEFT_ERROR_MEMORY);
        assert_numbers(result, 1, 2, 3);
    }
    ck_assert_int_gt(books.failing, 3);
    free_tensors(a, result);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_networks_match_the_oracle, 0, 6);
    tcase_add_loop_test(tests, random_networks_stay_within_a_limit, 0, 3);
    tcase_add_test(tests, a_limit_below_every_intermediate_is_met_in_slices);
    tcase_add_test(tests, the_callers_workspace_is_all_that_is_used);
    tcase_add_loop_test(tests, an_output_may_be_any_of_the_inputs, 0, 8);
    tcase_add_loop_test(tests, bits_depend_on_neither_threads_nor_labels, 0, 2);
    tcase_add_test(tests, zero_factors_hide_their_operands);
    tcase_add_test(tests, bad_operands_are_named);
    tcase_add_test(tests, a_failed_allocation_changes_and_leaks_nothing);
}

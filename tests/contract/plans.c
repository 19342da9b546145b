/* What plans refuse, what they print, and what really runs. */
#include "contract/product.h"
#include "support/candidates.h"
#include "support/test.h"

#include <stdlib.h>

static contraction *matrix_product(int64_t m, int64_t n, int64_t k)
{
    return contraction_create("ac,cb->ab", (int64_t[]){m, n, k}, WEFT_F64, FIRST_ORDER);
}

static void assert_refused(contraction *made, weft_status status, const char *text)
{
    assert_fails(contraction_run(made, NULL), status, text);
    const operand *output = made->operands[2];
    ck_assert(memcmp(output->storage, made->initial, output->bytes) == 0);
    contraction_free(made);
}

START_TEST(bad_shapes_are_refused_with_the_output_untouched)
{
    contraction *made = matrix_product(3, 4, 5);
    made->operands[1]->extents[0] = 4;
    assert_refused(made, WEFT_ERROR_SHAPE,
                   "mode 1 of A has extent 5, but mode 0 of B has extent 4");

    made = matrix_product(3, 4, 5);
    made->operands[2]->extents[0] = 1;
    assert_refused(made, WEFT_ERROR_SHAPE,
                   "mode 0 of A has extent 3, but mode 0 of C has extent 1");

    made = matrix_product(3, 4, 5);
    made->labels[0][1] = made->labels[0][0];
    assert_refused(made, WEFT_ERROR_SHAPE,
                   "mode 0 of A has extent 3, but mode 1 of A has extent 5");

    made = matrix_product(3, 4, 5);
    made->operands[0]->extents[0] = -3;
    assert_refused(made, WEFT_ERROR_SHAPE, "mode 0 of A has negative extent -3");

    made = matrix_product(3, 4, 5);
    made->labelled[1].iter.order = 65;
    assert_refused(made, WEFT_ERROR_SHAPE, "B has order 65");

    made = matrix_product(3, 4, 5);
    made->operands[2]->strides[1] = 2;
    assert_refused(made, WEFT_ERROR_OVERLAP, "C overlaps itself");
}
END_TEST

START_TEST(overflow_is_refused)
{
    contraction *made = matrix_product(3, 4, 5);
    made->operands[0]->extents[0] = made->operands[0]->extents[1] = INT64_C(1) << 32;
    assert_refused(made, WEFT_ERROR_LIMIT, "the size of A overflows at mode 1");

    made = matrix_product(3, 4, 5);
    made->operands[1]->strides[1] = INT64_MAX / 2;
    assert_refused(made, WEFT_ERROR_LIMIT, "the addresses of B overflow at mode 1");

    made = matrix_product(3, 4, 5);
    made->operands[0]->extents[1] = made->operands[1]->extents[0] = INT64_C(1) << 40;
    made->labels[1][0] = 9;
    assert_refused(made, WEFT_ERROR_LIMIT, "the number of terms overflows");
}
END_TEST

START_TEST(bad_types_and_pointers_are_refused)
{
    contraction *made = matrix_product(3, 4, 5);
    made->labelled[1].iter.dtype = WEFT_F32;
    assert_refused(made, WEFT_ERROR_TYPE, "A is float64, but B is float32");

    made = contraction_create("ac,cb->ab", (int64_t[]){3, 4, 5}, WEFT_U8, FIRST_ORDER);
    assert_refused(made, WEFT_ERROR_TYPE, "the operands are uint8");

    made = matrix_product(3, 4, 5);
    made->labelled[0].iter.dtype = 0;
    assert_refused(made, WEFT_ERROR_TYPE, "A has dtype 0");

    made = matrix_product(3, 4, 5);
    made->alpha = weft_complex(1, 1);
    assert_refused(made, WEFT_ERROR_TYPE, "alpha has imaginary part 1");

    made = matrix_product(3, 4, 5);
    made->labelled[1].iter.data = NULL;
    assert_refused(made, WEFT_ERROR_ARGUMENT, "the data of B is NULL");

    made = matrix_product(3, 4, 5);
    made->labelled[0].iter.strides = NULL;
    assert_refused(made, WEFT_ERROR_ARGUMENT, "the strides of A are NULL");

    made = matrix_product(3, 4, 5);
    made->labelled[2].labels = NULL;
    assert_refused(made, WEFT_ERROR_ARGUMENT, "the labels of C are NULL");

    assert_fails(weft_plan_execute(NULL, weft_int(1), NULL, weft_int(0), NULL), WEFT_ERROR_ARGUMENT,
                 "plan is NULL");
}
END_TEST

START_TEST(the_chosen_kernel_runs)
{
    weft_context *ctx;
    assert_ok(weft_context_create(&ctx));
    if (!weft_isa_available(_i)) {
        assert_fails(weft_context_set_isa(ctx, _i), WEFT_ERROR_UNSUPPORTED, weft_isa_name(_i));
    } else {
        weft_trace trace = {0};
        ctx->trace = &trace;
        assert_ok(weft_context_set_isa(ctx, _i));
        contraction *made = matrix_product(30, 20, 10);
        assert_ok(contraction_run(made, ctx));
        ck_assert_uint_eq(trace.kernels, 1U << _i);
        contraction_free(made);
    }
    weft_context_free(ctx);
}
END_TEST

START_TEST(a_forced_solver_runs_or_is_refused)
{
    weft_trace trace = {0};
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.trace = &trace;
    ctx.solver = "packed";
    contraction *made = matrix_product(3, 4, 500);
    assert_ok(contraction_run(made, &ctx));
    ck_assert_uint_eq(trace.solvers, solver_bit("packed"));
    ctx.solver = "pakced";
    assert_fails(contraction_run(made, &ctx), WEFT_ERROR_UNSUPPORTED, "no solver named pakced");
    ctx.solver = "transpose";
    assert_fails(contraction_run(made, &ctx), WEFT_ERROR_UNSUPPORTED, "no solver named transpose");
    contraction_free(made);
}
END_TEST

/* A busy machine may let one thread take every task, so this tries until a second one joins. */
START_TEST(more_than_one_thread_runs_tasks)
{
    weft_trace trace = {0};
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 2;
    ctx.trace = &trace;
    uint64_t expected = weft_context_threads(&ctx) == 2 ? 3 : 1;
    contraction *made = matrix_product(300, 300, 300);
    for (int attempt = 0; attempt < 2000 && trace.threads != expected; attempt++) {
        trace.threads = 0;
        assert_ok(contraction_run(made, &ctx));
    }
    ck_assert_uint_eq(trace.threads, expected);
    contraction_free(made);
}
END_TEST

/* Plans first-order operands that have no data. */
static weft_plan *plan_without_data(const weft_context *ctx, const char *const *terms,
                                    const int64_t *extents)
{
    int64_t shapes[3][2][8];
    int labels[3][8];
    weft_operand operands[3];
    for (int i = 0; i < 3; i++) {
        int order = 0;
        for (int64_t stride = 1; terms[i][order]; stride *= shapes[i][0][order++]) {
            labels[i][order] = terms[i][order] - 'a';
            shapes[i][0][order] = extents[labels[i][order]];
            shapes[i][1][order] = stride;
        }
        operands[i] = (weft_operand){
            {NULL, WEFT_F64, order, shapes[i][0], shapes[i][1], 0}, labels[i], false};
    }
    weft_plan *plan;
    assert_ok(weft_plan_create(ctx, 2, operands, operands[2], &plan));
    return plan;
}

static const struct {
    const char *terms[3];
    int64_t extents[4];
    const char *solver, *split;
    const char *forced; /* where another solver costs about as much */
} kinds[] = {
    {{"ac", "cb", "ab"}, {4, 4, 4}, "solver    direct", "split     none", NULL},
    {{"ac", "cb", "ab"}, {4, 4, 4}, "solver    small", "split     none", "small"},
    {{"ac", "cb", "ab"},
     {200000, 200000, 200000},
     "solver    packed",
     "along n (mode 1 of C)",
     NULL},
    {{"adc", "bd", "abc"}, {3000, 20, 90000, 3000}, "solver    skinny", "(mode 2 of C)", NULL},
    {{"bda", "dc", "abc"},
     {3000, 9000, 20, 3000},
     "solver    staged",
     "along batch (mode 0 of C)",
     "staged"},
    {{"bda", "dc", "abc"},
     {200, 32, 4, 1000},
     "solver    staged",
     "along batch (mode 0 of C)",
     "staged"},
    {{"bda", "dc", "abc"}, {8, 16, 6, 50000}, "solver    skinny", "along k (the sum, in", NULL},
    {{"ac", "cb", "ab"}, {100, 2, 50000}, "solver    columns", "along k (the sum, in", NULL},
    {{"ac", "cb", "ab"},
     {90000, 90000, 8},
     "solver    expanding",
     "along n (mode 1 of C)",
     "expanding"},
    {{"ab", "ab", ""}, {900000, 900000}, "solver    dot", "along k (the sum, in 256 chunks)", NULL},
    {{"ab", "ab", "ab"}, {5000, 400}, "solver    direct", "along batch (mode 1 of C)", "direct"},
    {{"ab", "ab", "ab"}, {5000, 400}, "solver    lanes", "along m (mode 1 of C)", "lanes"},
};

START_TEST(a_printed_plan_shows_the_solver_the_split_and_the_kernel)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 2;
    ctx.solver = kinds[_i].forced;
    weft_plan *plan = plan_without_data(&ctx, kinds[_i].terms, kinds[_i].extents);
    char text[2048] = "";
    FILE *stream = fmemopen(text, sizeof text - 1, "w");
    assert_ok(weft_plan_print(plan, stream));
    ck_assert_int_eq(fclose(stream), 0);
    const char *split = weft_context_threads(&ctx) == 2 ? kinds[_i].split : "split     none";
    ck_assert_msg(strstr(text, kinds[_i].solver) && strstr(text, split) &&
                      strstr(text, weft_isa_name(weft_context_isa(&ctx))),
                  "%s", text);
    ck_assert_uint_lt(weft_plan_workspace_size(plan), 64 << 20);
    weft_plan_free(plan);
}
END_TEST

static const struct {
    const char *spec;
    int64_t extents[4];
} short_kinds[] = {
    {"ab,ca->cb", {3, 90000, 3}},
    {"ab,a->b", {2, 90000}},
    {"acd,cbd->abd", {3, 3, 3, 9000}},
    {"ab,ca->cb", {3, 40, 3}},
};

/* Each has a candidate that works in place, but most are faster through buffers. */
START_TEST(a_limit_of_0_takes_a_candidate_with_the_same_bits_that_needs_no_workspace)
{
    static const char *const specs[] = {"abc,a->cb", "abc,ad->cbd", "bca,ad->dbc", "bac,ad->cdb"};
    static weft_product product;
    int changed = 0;
    for (int i = 0; i < COUNT(specs); i++) {
        contraction *made =
            contraction_create(specs[i], (int64_t[]){3, 96, 130, 7}, WEFT_F32, FIRST_ORDER);
        weft_context ctx = *weft_context_resolve(NULL);
        assert_ok(weft_product_make("test", &ctx, 2, made->labelled, made->labelled[2], &product));
        changed += weft_product_workspace(&product, 1) > 0;
        assert_ok(contraction_run(made, &ctx));
        const operand *output = made->operands[2];
        char *unlimited = malloc(output->bytes);
        ck_assert_ptr_nonnull(unlimited);
        memcpy(unlimited, output->storage, output->bytes);
        ctx.workspace_limit = 0;
        assert_ok(contraction_run(made, &ctx));
        ck_assert(memcmp(unlimited, output->storage, output->bytes) == 0);
        free(unlimited);
        contraction_free(made);
    }
    ck_assert_int_gt(changed, 0);
}
END_TEST

START_TEST(short_modes_are_direct)
{
    static weft_product product;
    contraction *made =
        contraction_create(short_kinds[_i].spec, short_kinds[_i].extents, WEFT_F64, FIRST_ORDER);
    assert_ok(weft_product_make("test", NULL, 2, made->labelled, made->labelled[2], &product));
    ck_assert_str_eq(product.chosen.choice.solver->name, "direct");
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, bad_shapes_are_refused_with_the_output_untouched);
    tcase_add_test(tests, overflow_is_refused);
    tcase_add_test(tests, bad_types_and_pointers_are_refused);
    tcase_add_loop_test(tests, the_chosen_kernel_runs, WEFT_ISA_PORTABLE, WEFT_ISA_END);
    tcase_add_test(tests, a_forced_solver_runs_or_is_refused);
    tcase_add_test(tests, more_than_one_thread_runs_tasks);
    tcase_add_loop_test(tests, a_printed_plan_shows_the_solver_the_split_and_the_kernel, 0,
                        COUNT(kinds));
    tcase_add_test(tests,
                   a_limit_of_0_takes_a_candidate_with_the_same_bits_that_needs_no_workspace);
    tcase_add_loop_test(tests, short_modes_are_direct, 0, COUNT(short_kinds));
}

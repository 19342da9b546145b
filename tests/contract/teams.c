/* Products on large imagined teams, which steal in every way, and under tight workspace limits. */
#include "contract/blocking/blocking.h"
#include "contract/product.h"
#include "support/contraction.h"
#include "support/random.h"
#include "support/team.h"
#include "support/test.h"

#include <stdlib.h>

static const weft_dtype dtypes[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128, WEFT_I32, WEFT_I64};

static weft_product product;

static const weft_blocking *plan(const weft_operand *operands, const weft_context *ctx)
{
    assert_ok(weft_product_make("test", ctx, 2, operands, operands[2], &product));
    return weft_state_of(&product.chosen);
}

static char *serial_bits(contraction *made, weft_context ctx)
{
    const operand *output = made->operands[2];
    ctx.threads = 1;
    ctx.eager = false;
    assert_ok(contraction_run(made, &ctx));
    ck_assert_msg(contraction_is_right(made), "%s", made->description);
    char *bits = malloc(output->bytes);
    if (!bits)
        abort();
    return memcpy(bits, output->storage, output->bytes);
}

static void assert_bits(contraction *made, const weft_context *ctx, const char *bits)
{
    assert_ok(contraction_run(made, ctx));
    ck_assert_msg(memcmp(bits, made->operands[2]->storage, made->operands[2]->bytes) == 0,
                  "%s differs with %s on %d threads, limit %zu", made->description, ctx->solver,
                  ctx->threads, ctx->workspace_limit);
}

/* Long enough for chunks on every instruction set. */
static contraction *long_sum(int round, weft_dtype dtype)
{
    static const char *const specs[] = {"ac,cb->ab", "cad,dcb->ba", "aec,cb->bea", "caz,cbz->azb"};
    int64_t extents[LETTERS] = {
        random_between(25, 45), random_between(13, 20), random_between(2100, 3300), 2, 2, [25] = 2};
    contraction *made = contraction_create(specs[round % 4], extents, dtype, random_between(0, 3));
    made->alpha = weft_int(round % 3 ? 1 : 2);
    made->beta = weft_int(round % 2 ? 0 : 3);
    return made;
}

START_TEST(chunks_have_the_same_bits_in_any_branches_and_in_little_memory)
{
    static const char *const solvers[] = {"packed", "skinny", "dot"};
    int stacked = 0, branched = 0, lean = 0;
    random_start(_i);
    for (int round = 0; round < 3 + random_rounds(3); round++) {
        contraction *made = long_sum(round + _i, dtypes[_i]);
        weft_context ctx = eager_context(1, WEFT_ISA_DEFAULT);
        ctx.solver = solvers[round % COUNT(solvers)];
        ctx.runner = play_random_team;
        char *bits = serial_bits(made, ctx);
        for (ctx.threads = 1; ctx.threads <= 125; ctx.threads *= 5) {
            ctx.workspace_limit = SIZE_MAX;
            const weft_blocking *blocking = plan(made->labelled, &ctx);
            stacked += blocking->chunks > 2 * blocking->branches;
            branched += blocking->branches > 1;
            assert_bits(made, &ctx, bits);
            ctx.workspace_limit = 0;
            lean += plan(made->labelled, &ctx)->lean;
            ctx.workspace_limit = weft_product_workspace(&product, 1);
            assert_bits(made, &ctx, bits);
        }
        free(bits);
        contraction_free(made);
    }
    ck_assert(stacked > 0 && lean > 0);
    weft_context two = eager_context(2, WEFT_ISA_DEFAULT);
    ck_assert(branched > 0 || weft_context_threads(&two) == 1);
}
END_TEST

START_TEST(columns_have_the_same_bits_in_any_branches_and_need_no_workspace)
{
    static const char *const specs[] = {"ac,cb->ab", "aec,cb->bea", "acz,cbz->azb"};
    random_start(20 + _i);
    for (int round = 0; round < COUNT(specs); round++) {
        int64_t extents[LETTERS] = {
            round == 0 ? 1100 : 37, 1 + round, 1100 * (1 + round), 2, 2, [25] = 2};
        contraction *made = contraction_create(specs[round], extents, dtypes[_i], FIRST_ORDER);
        made->beta = weft_int(round);
        weft_context ctx = eager_context(1, WEFT_ISA_DEFAULT);
        ctx.solver = "columns";
        ctx.runner = play_random_team;
        char *bits = serial_bits(made, ctx);
        for (ctx.threads = 1; ctx.threads <= 125; ctx.threads *= 5) {
            ctx.workspace_limit = SIZE_MAX;
            plan(made->labelled, &ctx);
            ck_assert_int_gt(product.chosen.order.chunks, 1);
            ck_assert((product.chosen.shared_bytes > 0) == (product.chosen.threads > 1));
            assert_bits(made, &ctx, bits);
            ctx.workspace_limit = 0;
            assert_bits(made, &ctx, bits);
        }
        free(bits);
        contraction_free(made);
    }
}
END_TEST

static int64_t kept_steps, all_steps;

static void stall_the_second(const weft_job *job)
{
    all_steps = job->end * weft_steps_of(job);
    kept_steps = play_team(job, 1);
}

START_TEST(a_stalled_worker_of_a_large_product_is_left_with_little)
{
    random_start(10);
    contraction *made =
        contraction_create("ac,cb->ab", (int64_t[]){600, 400, 800}, WEFT_I32, FIRST_ORDER);
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 1;
    assert_ok(contraction_run(made, &ctx));
    char *bits = malloc(made->operands[2]->bytes);
    if (!bits)
        abort();
    memcpy(bits, made->operands[2]->storage, made->operands[2]->bytes);
    ctx.threads = 2;
    ctx.runner = stall_the_second;
    assert_bits(made, &ctx, bits);
    ck_assert(weft_context_threads(&ctx) == 1 || (kept_steps > 0 && 7 * kept_steps < all_steps));
    free(bits);
    contraction_free(made);
}
END_TEST

static const weft_blocking *plan_matrices(int64_t n, int64_t k, const weft_context *ctx)
{
    const weft_operand operands[] = {
        {{NULL, WEFT_F64, 2, (int64_t[]){n, k}, (int64_t[]){1, n}, 0}, (int[]){0, 2}, false},
        {{NULL, WEFT_F64, 2, (int64_t[]){k, n}, (int64_t[]){1, k}, 0}, (int[]){2, 1}, false},
        {{NULL, WEFT_F64, 2, (int64_t[]){n, n}, (int64_t[]){1, n}, 0}, (int[]){0, 1}, false}};
    return plan(operands, ctx);
}

START_TEST(a_long_sum_gives_a_large_team_large_blocks_at_every_size_of_the_output)
{
    enum { MIB = 1 << 20 };
    for (int64_t n = 200; n < 4000; n += n / 9) {
        weft_context ctx = *weft_context_resolve(NULL);
        ctx.threads = 64;
        const weft_blocking *blocking = plan_matrices(n, 20000, &ctx);
        ck_assert_int_ge(blocking->branches * n * n / weft_context_threads(&ctx), 120 * 120);
        ck_assert_int_ge(blocking->boxes[WEFT_N].volume, 72);
        ctx.threads = 2;
        plan_matrices(n, 20000, &ctx);
        ck_assert_uint_lt(weft_product_workspace(&product, 2), 64 * (size_t)MIB);
        ctx.workspace_limit = MIB;
        if (plan_matrices(n, 20000, &ctx)->chunks > 1)
            ck_assert_uint_le(weft_product_workspace(&product, 1), MIB);
    }
}
END_TEST

START_TEST(a_supplied_workspace_need_not_hold_the_partial_sums_of_the_plan)
{
    random_start(20);
    contraction *made =
        contraction_create("ac,cb->ab", (int64_t[]){150, 130, 4000}, WEFT_F32, FIRST_ORDER);
    const operand *output = made->operands[2];
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 8;
    ctx.solver = "packed";
    char *bits = serial_bits(made, ctx);
    ck_assert_int_gt(plan(made->labelled, &ctx)->chunks, 1);
    weft_buffer buffer = {NULL, product.chosen.shared_bytes + product.chosen.worker_bytes / 2};
    buffer.memory = malloc(buffer.size);
    memcpy(output->storage, made->initial, output->bytes);
    const void *inputs[] = {made->labelled[0].iter.data, made->labelled[1].iter.data};
    assert_ok(weft_product_execute(&product, &buffer, &made->alpha, inputs, &made->beta,
                                   made->labelled[2].iter.data));
    ck_assert(memcmp(bits, output->storage, output->bytes) == 0);
    free(buffer.memory), free(bits);
    contraction_free(made);
}
END_TEST

static size_t size_in_last_error(void)
{
    const char *needs = strstr(weft_last_error(), "needs ");
    ck_assert_msg(needs, "no size in \"%s\"", weft_last_error());
    return strtoull(needs + strlen("needs "), NULL, 10);
}

/* A is summed first, so the product has only the room that the intermediate leaves. */
START_TEST(a_step_of_a_network_keeps_its_partial_sums_in_what_room_is_left)
{
    enum { N = 200, K = 3000, INTERMEDIATE = 4 * N * K };
    /* About half of what the plan takes without a limit. NEON has larger blocks here. */
    const size_t little = (weft_context_isa(NULL) == WEFT_ISA_NEON ? 700 : 600) << 10;
    random_start(30);
    contraction *made =
        contraction_create("abc,cd->ad", (int64_t[]){N, 4, K, N}, WEFT_F32, FIRST_ORDER);
    const operand *output = made->operands[2];
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = _i ? 8 : 1;
    ctx.solver = "packed";
    weft_plan *unlimited;
    assert_ok(weft_plan_create(&ctx, 2, made->labelled, made->labelled[2], &unlimited));
    assert_ok(contraction_run(made, &ctx));
    char *bits = malloc(output->bytes), *room = malloc(INTERMEDIATE + little);
    if (!bits)
        abort();
    memcpy(bits, output->storage, output->bytes);
    ctx.workspace_limit = 1000;
    ck_assert_int_eq(contraction_run(made, &ctx), WEFT_ERROR_WORKSPACE);
    ctx.workspace_limit = size_in_last_error();
    ck_assert_uint_gt(ctx.workspace_limit, INTERMEDIATE);
    ck_assert_uint_lt(ctx.workspace_limit, INTERMEDIATE + little);
    assert_bits(made, &ctx, bits);

    memcpy(output->storage, made->initial, output->bytes);
    const void *inputs[] = {made->labelled[0].iter.data, made->labelled[1].iter.data};
    assert_ok(weft_plan_execute_in(unlimited, room, INTERMEDIATE + little, made->alpha, inputs,
                                   made->beta, made->labelled[2].iter.data));
    ck_assert(memcmp(bits, output->storage, output->bytes) == 0);
    weft_plan_free(unlimited);
    free(room), free(bits);
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, chunks_have_the_same_bits_in_any_branches_and_in_little_memory, 0,
                        COUNT(dtypes));
    tcase_add_loop_test(tests, a_step_of_a_network_keeps_its_partial_sums_in_what_room_is_left, 0,
                        2);
    tcase_add_loop_test(tests, columns_have_the_same_bits_in_any_branches_and_need_no_workspace, 0,
                        COUNT(dtypes));
    tcase_add_test(tests, a_stalled_worker_of_a_large_product_is_left_with_little);
    tcase_add_test(tests, a_long_sum_gives_a_large_team_large_blocks_at_every_size_of_the_output);
    tcase_add_test(tests, a_supplied_workspace_need_not_hold_the_partial_sums_of_the_plan);
}

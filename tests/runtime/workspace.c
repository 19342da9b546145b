/* A plan's workspace: its size, a cap on it, and memory that the caller supplies. */
#include "runtime/product.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>

enum { EXTENT = 96, THREADS = 4, GUARD = 64 };

static product *work;
static weft_context *ctx;
static weft_trace trace;
static double *c;
static size_t allocations, largest;

static void *allocate(size_t size, size_t alignment, void *user)
{
    (void)user;
    allocations++;
    largest = size > largest ? size : largest;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void release(void *memory, size_t size, void *user)
{
    (void)size;
    (void)user;
    free(memory);
}

static void set_up(void)
{
    work = product_create(EXTENT);
    c = calloc(1, work->bytes);
    assert_ok(weft_context_create(&ctx));
    assert_ok(weft_context_set_threads(ctx, THREADS));
    assert_ok(weft_context_set_allocator(ctx, &(weft_allocator){allocate, release, NULL}));
    ctx->trace = &trace;
    /* Others would do this product in place. */
    ctx->solver = "packed";
}

static void tear_down(void)
{
    weft_context_free(ctx);
    free(c);
    product_free(work);
}

static weft_plan *make_plan(void)
{
    weft_plan *plan = product_plan(work, ctx);
    allocations = largest = 0;
    return plan;
}

static bool all_bytes_are(const void *memory, size_t size, int value)
{
    for (size_t i = 0; i < size; i++)
        if (((const unsigned char *)memory)[i] != value)
            return false;
    return true;
}

/* Executes in `size` bytes at an odd address, and checks that nothing around them changes. */
static weft_status execute_in(const weft_plan *plan, size_t size, double *a, double *output)
{
    char *memory = malloc(1 + size + GUARD);
    memset(memory, 0xff, 1 + size + GUARD);
    weft_status status = weft_plan_execute_in(plan, memory + 1, size, weft_int(1),
                                              (const void *[]){a, work->b}, weft_int(0), output);
    bool intact = all_bytes_are(memory, 1, 0xff) && all_bytes_are(memory + 1 + size, GUARD, 0xff);
    free(memory);
    ck_assert(intact);
    ck_assert_uint_eq(allocations, 0);
    return status;
}

static size_t size_in_last_error(void)
{
    const char *needs = strstr(weft_last_error(), "needs ");
    ck_assert_msg(needs, "no size in \"%s\"", weft_last_error());
    return strtoull(needs + strlen("needs "), NULL, 10);
}

static size_t least_size(const weft_plan *plan)
{
    assert_fails(execute_in(plan, 0, work->a, c), WEFT_ERROR_WORKSPACE, "was given 0");
    return size_in_last_error();
}

START_TEST(the_size_is_what_an_execution_allocates)
{
    weft_plan *plan = make_plan();
    ck_assert(plan_matches(work, plan));
    ck_assert_uint_eq(allocations, 1);
    ck_assert_uint_eq(largest, weft_plan_workspace_size(plan));
    weft_plan_free(plan);
}
END_TEST

START_TEST(any_supplied_size_from_the_least_gives_the_same_bits_and_allocates_nothing)
{
    weft_plan *plan = make_plan();
    size_t least = least_size(plan), full = weft_plan_workspace_size(plan);
    ck_assert_uint_le(least, full);
    assert_ok(execute_in(plan, least + (full - least) * (size_t)_i / 4, work->a, c));
    ck_assert_mem_eq(c, work->serial, work->bytes);
    if (_i == 0)
        ck_assert_uint_eq(trace.threads, 1);
    weft_plan_free(plan);
}
END_TEST

START_TEST(too_little_is_refused_with_the_size_and_the_output_is_untouched)
{
    weft_plan *plan = make_plan();
    size_t least = least_size(plan);
    assert_fails(execute_in(plan, least - 1, work->a, c), WEFT_ERROR_WORKSPACE, "of workspace");
    ck_assert_uint_eq(size_in_last_error(), least);
    ck_assert(all_bytes_are(c, work->bytes, 0));
    weft_plan_free(plan);
}
END_TEST

START_TEST(an_overlapping_output_is_refused_until_there_is_room_for_a_copy)
{
    weft_plan *plan = make_plan();
    memcpy(c, work->a, work->bytes);
    assert_fails(execute_in(plan, least_size(plan), c, c), WEFT_ERROR_WORKSPACE, "of workspace");
    ck_assert_mem_eq(c, work->a, work->bytes);
    ck_assert_uint_gt(size_in_last_error(), work->bytes);
    assert_ok(execute_in(plan, size_in_last_error(), c, c));
    ck_assert_mem_eq(c, work->serial, work->bytes);
    weft_plan_free(plan);
}
END_TEST

START_TEST(a_cap_lowers_the_workspace_and_keeps_the_bits)
{
    weft_plan *plan = make_plan();
    size_t least = least_size(plan);
    size_t cap = least + (weft_plan_workspace_size(plan) - least) * (size_t)_i / 3;
    weft_plan_free(plan);

    assert_ok(weft_context_set_workspace_limit(ctx, cap));
    plan = make_plan();
    ck_assert_uint_le(weft_plan_workspace_size(plan), cap);
    ck_assert(plan_matches(work, plan) && call_matches(work, ctx));
    ck_assert_uint_le(largest, cap);
    weft_plan_free(plan);
}
END_TEST

START_TEST(a_cap_below_one_threads_need_is_refused_with_the_size)
{
    assert_ok(weft_context_set_workspace_limit(ctx, 100));
    assert_fails(product_compute(work, ctx, c), WEFT_ERROR_WORKSPACE, "the limit is 100");
    ck_assert(all_bytes_are(c, work->bytes, 0));
    assert_ok(weft_context_set_workspace_limit(ctx, size_in_last_error()));
    ck_assert(call_matches(work, ctx));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, the_size_is_what_an_execution_allocates);
    tcase_add_loop_test(
        tests, any_supplied_size_from_the_least_gives_the_same_bits_and_allocates_nothing, 0, 5);
    tcase_add_test(tests, too_little_is_refused_with_the_size_and_the_output_is_untouched);
    tcase_add_test(tests, an_overlapping_output_is_refused_until_there_is_room_for_a_copy);
    tcase_add_loop_test(tests, a_cap_lowers_the_workspace_and_keeps_the_bits, 0, 3);
    tcase_add_test(tests, a_cap_below_one_threads_need_is_refused_with_the_size);
}

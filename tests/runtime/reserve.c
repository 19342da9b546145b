/* The workspace that is kept between calls. */
#include "runtime/product.h"
#include "runtime/workspace.h"
#include "support/random.h"
#include "support/test.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4, MIB = 1 << 20 };

static weft_context ctx;

static void set_up(void)
{
    ctx = *weft_context_resolve(NULL);
    ctx.threads = THREADS;
    ctx.solver = "packed";
}

static weft_workspace acquire(size_t shared, size_t each, int workers)
{
    weft_workspace workspace = {.shared = shared, .each = each, .workers = workers};
    assert_ok(weft_workspace_acquire("test", &ctx, NULL, &workspace));
    return workspace;
}

START_TEST(a_worker_finds_its_part_again_whatever_the_next_call_needs)
{
    weft_workspace first = acquire(0, MIB, THREADS);
    char *parts[THREADS];
    for (int worker = 0; worker < THREADS; worker++) {
        parts[worker] = weft_workspace_part(&first, worker);
        *parts[worker] = (char)worker;
    }
    weft_workspace_release(&ctx, &first);
    weft_workspace second = acquire(3 * (size_t)MIB, MIB / 3, THREADS - 1);
    memset(second.memory, 0xff, second.shared);
    for (int worker = 0; worker < THREADS - 1; worker++)
        ck_assert(weft_workspace_part(&second, worker) == parts[worker] &&
                  *parts[worker] == worker);
    weft_workspace_release(&ctx, &second);
    ck_assert_uint_ge(weft_free_kept_workspace(), (THREADS + 3) * (size_t)MIB);
    ck_assert_uint_eq(weft_free_kept_workspace(), 0);
}
END_TEST

START_TEST(what_is_kept_is_bounded_and_calls_at_once_share_nothing)
{
    enum { AT_ONCE = 12 };
    random_start(_i);
    for (int round = 0; round < 4; round++) {
        weft_workspace held[AT_ONCE];
        for (int i = 0; i < AT_ONCE; i++) {
            held[i] = acquire((size_t)random_between(1, i ? 20 * MIB : 120 * MIB),
                              (size_t)random_between(1, 9 * (int64_t)MIB),
                              (int)random_between(1, THREADS));
            *held[i].memory = *(char *)weft_workspace_part(&held[i], 0) = (char)i;
        }
        for (int i = 0; i < AT_ONCE; i++) {
            ck_assert(*held[i].memory == i && *(char *)weft_workspace_part(&held[i], 0) == i);
            weft_workspace_release(&ctx, &held[i]);
        }
    }
    size_t kept = weft_free_kept_workspace();
    ck_assert(kept > 0 && kept <= (64 + 8 * THREADS) * (size_t)MIB);
}
END_TEST

static int allocations;

static void *allocate(size_t size, size_t alignment, void *user)
{
    (void)user;
    allocations++;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void release(void *memory, size_t size, void *user)
{
    (void)size, (void)user;
    allocations--;
    free(memory);
}

START_TEST(a_context_with_an_allocator_or_a_limit_or_one_thread_keeps_nothing)
{
    product *work = product_create(128);
    weft_context other = ctx;
    if (_i == 0)
        other.allocator = (weft_allocator){allocate, release, NULL};
    other.workspace_limit = _i == 1 ? 100 * (size_t)MIB : SIZE_MAX;
    other.threads = _i == 2 ? 1 : THREADS;
    (void)weft_free_kept_workspace();
    ck_assert(call_matches(work, &other));
    ck_assert_int_eq(allocations, 0);
    ck_assert_uint_eq(weft_free_kept_workspace(), 0);
    ck_assert(call_matches(work, &ctx) && call_matches(work, &ctx));
    ck_assert_uint_gt(weft_free_kept_workspace(), 0);
    product_free(work);
}
END_TEST

START_TEST(a_child_has_a_reserve_of_its_own)
{
    weft_workspace workspace = acquire(0, MIB, THREADS);
    weft_workspace_release(&ctx, &workspace);
    pid_t child = fork();
    if (child == 0)
        _exit(weft_free_kept_workspace() == 0);
    int status;
    ck_assert(waitpid(child, &status, 0) == child && status == 0);
    ck_assert_uint_gt(weft_free_kept_workspace(), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_test(tests, a_worker_finds_its_part_again_whatever_the_next_call_needs);
    tcase_add_loop_test(tests, what_is_kept_is_bounded_and_calls_at_once_share_nothing, 0, 3);
    tcase_add_loop_test(tests, a_context_with_an_allocator_or_a_limit_or_one_thread_keeps_nothing,
                        0, 3);
    tcase_add_test(tests, a_child_has_a_reserve_of_its_own);
}

/* Sharing work among tasks, with or without OpenMP. */
#include "runtime/tasks.h"

#include "runtime/touch.h"
#include "runtime/workspace.h"
#include "support/random.h"
#include "support/test.h"

#include <stdlib.h>

enum { MOST_UNITS = 300, MOST_WORKERS = 9 };

typedef struct tally {
    int workers;
    int64_t units, grain;
    int runs[MOST_UNITS];
    atomic_bool busy[MOST_WORKERS];
    atomic_int faults;
} tally;

static void count_units(void *argument, int worker, int64_t first, int64_t end)
{
    tally *all = argument;
    if (worker < 0 || worker >= all->workers || atomic_exchange(&all->busy[worker], true)) {
        all->faults++;
        return;
    }
    int64_t smallest_share = all->units / all->workers;
    all->faults += first >= end || (end - first < all->grain && smallest_share >= all->grain);
    for (int64_t unit = first; unit < end; unit++)
        all->runs[unit]++;
    all->busy[worker] = false;
}

START_TEST(every_unit_runs_once_in_pieces_of_at_least_a_grain)
{
    random_start(_i);
    weft_context ctx = eager_context(_i, WEFT_ISA_DEFAULT);
    for (int round = 0; round < 30; round++) {
        tally all = {.workers = (int)random_between(1, MOST_WORKERS),
                     .units = random_between(0, round % 2 ? MOST_UNITS : 5),
                     .grain = random_between(1, 20)};
        weft_run_tasks(&ctx, all.workers, all.units, all.grain, count_units, &all);
        for (int unit = 0; unit < MOST_UNITS; unit++)
            all.faults += all.runs[unit] != (unit < all.units);
        ck_assert_int_eq(all.faults, 0);
    }
}
END_TEST

START_TEST(workers_grow_with_the_work_up_to_the_team_and_the_units)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 64;
    int team = weft_context_threads(&ctx);
    ck_assert_int_eq(weft_workers_for(&ctx, 1000, 5e3), 1);
    ck_assert_int_eq(weft_workers_for(&ctx, 1, 1e9), 1);
    ck_assert_int_eq(weft_workers_for(&ctx, 1000, 1e9), team);
    ck_assert_int_eq(weft_workers_for(&ctx, 3, 1e9), team < 3 ? team : 3);
    ck_assert_int_lt(weft_workers_for(&ctx, 1000, 1e5), 32);
}
END_TEST

START_TEST(zero_fill_clears_its_bytes_and_no_others)
{
    static const size_t sizes[] = {0, 1, 4096, 3 * 4096 + 5, (5 << 20) + 1};
    size_t size = sizes[_i], wrong = 0;
    unsigned char *memory = malloc(size + 2);
    memset(memory, 1, size + 2);
    weft_context ctx = eager_context(3, WEFT_ISA_DEFAULT);
    weft_zero_fill(&ctx, memory + 1, size);
    for (size_t i = 0; i < size + 2; i++)
        wrong += memory[i] != (i == 0 || i == size + 1);
    free(memory);
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

START_TEST(large_parts_of_a_workspace_share_no_page)
{
    enum { PAGE = 4096, EACH = 40000, SHARED = 100, WORKERS = 3 };
    size_t size = weft_workspace_size(SHARED, EACH, WORKERS);
    char *memory = malloc(size + 1);
    weft_buffer supplied = {memory + 1, size};
    weft_workspace workspace = {.shared = SHARED, .each = EACH, .workers = WORKERS};
    const weft_context *ctx = weft_context_resolve(NULL);
    assert_ok(weft_workspace_acquire("test", ctx, &supplied, &workspace));
    ck_assert_int_eq(workspace.workers, WORKERS);

    const char *end = workspace.memory + SHARED;
    ck_assert(workspace.memory >= supplied.memory);
    for (int worker = 0; worker < WORKERS; worker++) {
        const char *part = weft_workspace_part(&workspace, worker);
        ck_assert(part >= end && (uintptr_t)part % PAGE == 0);
        end = part + EACH;
    }
    ck_assert(end <= supplied.memory + size);
    weft_workspace_release(ctx, &workspace);
    free(memory);
}
END_TEST

START_TEST(only_several_nodes_call_for_a_huge_page_each)
{
    ck_assert_uint_eq(weft_workspace_alignment(1 << 20, 2), 2 << 20);
    ck_assert_uint_eq(weft_workspace_alignment(1 << 20, 1), 4096);
    ck_assert_uint_eq(weft_workspace_alignment(100, 2), 64);
}
END_TEST

START_TEST(bad_settings_are_refused_and_change_nothing)
{
    weft_context *ctx;
    assert_ok(weft_context_create(&ctx));
    assert_ok(weft_context_set_threads(ctx, 3));
    assert_ok(weft_context_set_placement(ctx, WEFT_PLACEMENT_CLOSE));
    assert_fails(weft_context_set_threads(ctx, -1), WEFT_ERROR_ARGUMENT, "-1 threads");
    assert_fails(weft_context_set_threads(ctx, 1025), WEFT_ERROR_ARGUMENT, "1025 threads");
    assert_fails(weft_context_set_placement(ctx, 4), WEFT_ERROR_ARGUMENT, "4 is no placement");
    assert_fails(weft_context_set_placement(NULL, 0), WEFT_ERROR_ARGUMENT, "ctx is NULL");
    assert_fails(weft_context_set_isa(ctx, 99), WEFT_ERROR_ARGUMENT, "99 is no instruction set");
    assert_fails(weft_context_set_allocator(ctx, &(weft_allocator){0}), WEFT_ERROR_ARGUMENT,
                 "allocate function is NULL");
    ck_assert_int_eq(ctx->threads, 3);
    ck_assert_int_eq(ctx->placement, WEFT_PLACEMENT_CLOSE);
    weft_context_free(ctx);
}
END_TEST

START_TEST(a_report_that_cannot_be_written_fails)
{
    assert_fails(weft_context_print(NULL, NULL), WEFT_ERROR_ARGUMENT, "stream is NULL");
    char room[8];
    FILE *stream = fmemopen(room, sizeof room, "w");
    assert_fails(weft_context_print(NULL, stream), WEFT_ERROR_IO, "could not be written");
    fclose(stream);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_unit_runs_once_in_pieces_of_at_least_a_grain, 1, 5);
    tcase_add_test(tests, workers_grow_with_the_work_up_to_the_team_and_the_units);
    tcase_add_loop_test(tests, zero_fill_clears_its_bytes_and_no_others, 0, 5);
    tcase_add_test(tests, large_parts_of_a_workspace_share_no_page);
    tcase_add_test(tests, only_several_nodes_call_for_a_huge_page_each);
    tcase_add_test(tests, bad_settings_are_refused_and_change_nothing);
    tcase_add_test(tests, a_report_that_cannot_be_written_fails);
}

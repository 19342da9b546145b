/* Contractions called from every kind of OpenMP construct, and from plain threads. */
#include "runtime/meeting.h"
#include "runtime/product.h"
#include "support/test.h"

#include <fenv.h>
#include <omp.h>

/* The context asks for more threads than the caller's team has. */
enum { EXTENT = 72, TEAM = 3, WANTED = 8, CALLS = 4 };

static product *work;
static weft_plan *plan;
static weft_context ctx;
static weft_trace trace;
static atomic_int matches;

static void set_up(void)
{
    work = product_create(EXTENT);
    ctx = *weft_context_resolve(NULL);
    ctx.threads = WANTED;
    ctx.trace = &trace;
    plan = product_plan(work, &ctx);
    omp_set_max_active_levels(2);
}

static void tear_down(void)
{
    weft_plan_free(plan);
    product_free(work);
}

static void contract(void)
{
    matches += call_matches(work, &ctx) && plan_matches(work, plan);
}

static void from_single(void)
{
#pragma omp single
    contract();
}

static void from_master(void)
{
#pragma omp master
    contract();
}

static void from_critical(void)
{
#pragma omp critical
    contract();
}

static void from_one_iteration(void)
{
#pragma omp for
    for (int i = 0; i < TEAM; i++)
        if (i == 1)
            contract();
}

static void from_tasks(void)
{
#pragma omp single
    for (int i = 0; i < CALLS; i++) {
#pragma omp task final(i == 0) if (i != 1)
        contract();
    }
}

static void from_tasks_with_dependences(void)
{
    static int links[2];
#pragma omp single
    for (int i = 0; i < CALLS; i++) {
#pragma omp task depend(inout : links[i % 2])
        {
            contract();
            links[i % 2]++;
        }
    }
}

/* The others do not reach a barrier until the call is over, so they take none of its tasks. */
static void while_the_others_are_busy(void)
{
    if (omp_get_thread_num() == 0)
        contract();
    while (matches == 0)
        sched_yield();
}

static const struct {
    void (*run)(void); /* by every thread of the team */
    int calls;
} constructs[] = {
    {from_single, 1},
    {from_master, 1},
    {from_critical, TEAM},
    {from_one_iteration, 1},
    {from_tasks, CALLS},
    {from_tasks_with_dependences, CALLS},
    {while_the_others_are_busy, 1},
    {contract, TEAM},
};

START_TEST(a_call_inside_a_region_gives_the_serial_bits_on_that_team_alone)
{
    int before = 0, after = 0;
#pragma omp parallel num_threads(TEAM)
    {
#pragma omp single
        before = count_threads();
        constructs[_i].run();
#pragma omp barrier
#pragma omp single
        after = count_threads();
    }
    ck_assert_int_eq(matches, constructs[_i].calls);
    ck_assert_int_eq(after, before);
    ck_assert_uint_lt(trace.threads, 1U << TEAM);
}
END_TEST

static void *contract_repeatedly(void *unused)
{
    for (int i = 0; i < CALLS; i++)
        contract();
    return unused;
}

START_TEST(several_pthreads_call_at_once)
{
    pthread_t threads[TEAM];
    for (int i = 0; i < TEAM; i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, contract_repeatedly, NULL), 0);
    for (int i = 0; i < TEAM; i++)
        pthread_join(threads[i], NULL);
    ck_assert_int_eq(matches, TEAM * CALLS);
}
END_TEST

START_TEST(the_callers_rounding_gives_the_same_bits_on_any_team)
{
    ck_assert(call_matches(work, &ctx));
    weft_context one_thread = ctx;
    one_thread.threads = 1;
    fesetround(FE_DOWNWARD);
    ck_assert(!call_matches(work, &one_thread));
    assert_ok(product_compute(work, &one_thread, work->serial));
    for (int i = 0; i < CALLS; i++)
        ck_assert(call_matches(work, &ctx));
    fesetround(FE_TONEAREST);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, a_call_inside_a_region_gives_the_serial_bits_on_that_team_alone, 0,
                        COUNT(constructs));
    tcase_add_test(tests, several_pthreads_call_at_once);
    tcase_add_test(tests, the_callers_rounding_gives_the_same_bits_on_any_team);
}

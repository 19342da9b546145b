/* What the library's threads see during a call, and what is left after it. */
#include "runtime/meeting.h"
#include "runtime/tasks.h"
#include "runtime/topology.h"
#include "support/test.h"

#include <fenv.h>
#include <float.h>
#include <omp.h>
#include <stdlib.h>
#include <time.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

static const double LONG = 1e9, SHORT = 5e4;

static attendee attendees[WEFT_MAX_THREADS];

static weft_context context(int threads, weft_placement placement)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = threads;
    ctx.placement = placement;
    return ctx;
}

static attendee self(void)
{
    attendee me;
    look_around(&me);
    return me;
}

/* Without hwloc, or when the tests run under OMP_PLACES, the right thing is to bind nothing. */
static bool can_bind(void)
{
    return weft_machine_topology()->bindable && !getenv("OMP_PLACES") && !getenv("OMP_PROC_BIND");
}

static void assert_unbound(const cpu_set_t *allowed, int count)
{
    for (int i = 0; i < count; i++)
        ck_assert(CPU_EQUAL(&attendees[i].mask, allowed));
}

static void look_at_pool(int threads, attendee *pool)
{
#pragma omp parallel num_threads(threads)
    look_around(&pool[omp_get_thread_num()]);
}

START_TEST(a_full_team_is_bound_one_thread_to_a_cpu_and_released)
{
    cpu_set_t allowed = self().mask, used;
    int threads = CPU_COUNT(&allowed);
    weft_context ctx = context(threads, _i);
    meet(&ctx, threads, LONG * threads, attendees);
    if (_i == WEFT_PLACEMENT_NONE || !can_bind()) {
        assert_unbound(&allowed, threads);
    } else {
        CPU_ZERO(&used);
        for (int i = 0; i < threads; i++) {
            ck_assert_int_eq(CPU_COUNT(&attendees[i].mask), 1);
            CPU_OR(&used, &used, &attendees[i].mask);
        }
        ck_assert(CPU_EQUAL(&used, &allowed));
    }
    look_at_pool(threads, attendees);
    assert_unbound(&allowed, threads);
}
END_TEST

START_TEST(short_work_is_not_bound)
{
    cpu_set_t allowed = self().mask;
    weft_context ctx = eager_context(CPU_COUNT(&allowed), WEFT_ISA_DEFAULT);
    meet(&ctx, ctx.threads, SHORT, attendees);
    assert_unbound(&allowed, ctx.threads);
}
END_TEST

static cpu_set_t pin_to_this_cpu(void)
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    sched_setaffinity(0, sizeof one, &one);
    return one;
}

START_TEST(each_thread_gets_back_its_own_mask)
{
    attendee before[2], after[2];
#pragma omp parallel num_threads(2)
    if (omp_get_thread_num() == 1)
        pin_to_this_cpu();
    look_at_pool(2, before);
    weft_context ctx = context(2, WEFT_PLACEMENT_SPREAD);
    meet(&ctx, 2, LONG, attendees);
    look_at_pool(2, after);
    for (int i = 0; i < 2; i++)
        ck_assert(CPU_EQUAL(&before[i].mask, &after[i].mask));
}
END_TEST

START_TEST(a_mask_narrowed_after_the_start_is_obeyed)
{
    omp_get_max_threads();
    cpu_set_t one = pin_to_this_cpu();
    if (!getenv("OMP_NUM_THREADS") && !getenv("WEFT_NUM_THREADS"))
        ck_assert_int_eq(weft_context_threads(NULL), 1);
    weft_context ctx = context(2, WEFT_PLACEMENT_SPREAD);
    meet(&ctx, 2, LONG, attendees);
    for (int i = 0; i < 2 && can_bind(); i++)
        ck_assert(CPU_EQUAL(&attendees[i].mask, &one));
}
END_TEST

START_TEST(the_callers_idle_threads_take_the_tasks_and_stay_unbound)
{
    enum { TEAM = 3 };
    cpu_set_t allowed = self().mask;
    weft_context ctx = context(8, WEFT_PLACEMENT_SPREAD);
    omp_set_max_active_levels(2);
    int threads = 0;
#pragma omp parallel num_threads(TEAM)
#pragma omp single
    {
        threads = weft_context_threads(&ctx);
        meet(&ctx, TEAM, LONG, attendees);
    }
    ck_assert_int_eq(threads, TEAM);
    for (int i = 0; i < TEAM; i++) {
        ck_assert_int_eq(attendees[i].level, 1);
        ck_assert(!pthread_equal(attendees[i].thread, attendees[(i + 1) % TEAM].thread));
    }
    assert_unbound(&allowed, TEAM);
}
END_TEST

START_TEST(a_region_of_one_thread_gets_no_nested_team)
{
    weft_context ctx = context(4, WEFT_PLACEMENT_DEFAULT);
    int threads = 0;
#pragma omp parallel num_threads(1)
    threads = weft_context_threads(&ctx);
    ck_assert_int_eq(threads, 1);
}
END_TEST

static int private_value;
#pragma omp threadprivate(private_value)

START_TEST(settings_and_threadprivate_data_survive_a_call_with_few_tasks)
{
    enum { TEAM = 4 };
    omp_set_dynamic(0);
    omp_set_num_threads(TEAM);
    int levels = omp_get_max_active_levels(), kept = 0;
#pragma omp parallel
    private_value = 100 + omp_get_thread_num();
    weft_context ctx = context(TEAM, WEFT_PLACEMENT_SPREAD);
    meet(&ctx, 2, LONG, attendees);
#pragma omp parallel reduction(+ : kept)
    kept += private_value == 100 + omp_get_thread_num();
    ck_assert_int_eq(kept, TEAM);
    ck_assert_int_eq(omp_get_max_threads(), TEAM);
    ck_assert_int_eq(omp_get_max_active_levels(), levels);
    ck_assert(!omp_get_dynamic());
}
END_TEST

/* Returns whether this machine has such a mode. */
static bool flush_to_zero(void)
{
#if defined(__x86_64__)
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    return true;
#elif defined(__aarch64__) && defined(__GLIBC__)
    fenv_t modes;
    fegetenv(&modes);
    modes.__fpcr |= 1U << 24;
    return fesetenv(&modes) == 0;
#else
    return false;
#endif
}

START_TEST(tasks_adopt_the_callers_floating_point_modes_and_give_them_up)
{
    weft_context ctx = context(2, WEFT_PLACEMENT_DEFAULT);
    attendee plain = self(), caller, after[2];
    bool flushes = false;
#pragma omp parallel num_threads(2)
    {
#pragma omp master
        {
            fesetround(FE_UPWARD);
            flushes = flush_to_zero();
            look_around(&caller);
            meet(&ctx, 2, LONG, attendees);
        }
#pragma omp barrier
        look_around(&after[omp_get_thread_num()]);
        fesetenv(FE_DFL_ENV);
    }
    ck_assert(caller.third > plain.third && (caller.tiny == 0) == flushes);
    for (int i = 0; i < 2; i++)
        ck_assert(attendees[i].third == caller.third && attendees[i].tiny == caller.tiny);
    ck_assert(after[0].third == caller.third && after[0].tiny == caller.tiny);
    ck_assert(after[1].third == plain.third && after[1].tiny == plain.tiny);
}
END_TEST

START_TEST(a_pool_that_is_older_than_the_modes_adopts_them)
{
    weft_context ctx = context(2, WEFT_PLACEMENT_DEFAULT);
    attendee plain = self(), after[2];
    meet(&ctx, 2, LONG, attendees);
    fesetround(FE_UPWARD);
    meet(&ctx, 2, LONG, attendees);
    ck_assert_int_eq(fegetround(), FE_UPWARD);
    fesetround(FE_TONEAREST);
    look_at_pool(2, after);
    for (int i = 0; i < 2; i++)
        ck_assert(attendees[i].third > plain.third && after[i].third == plain.third);
}
END_TEST

static void overflow_on_another_thread(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    (void)first;
    (void)end;
    atomic_bool *done = argument;
    if (omp_get_thread_num() != 0) {
        volatile double huge = DBL_MAX;
        huge = huge * 2;
        *done = true;
    }
    while (!*done)
        sched_yield();
}

START_TEST(the_caller_sees_an_overflow_in_any_task)
{
    weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
    atomic_bool done = false;
    feclearexcept(FE_ALL_EXCEPT);
    weft_run_tasks(&ctx, 2, 2, 1, overflow_on_another_thread, &done);
    ck_assert_int_eq(fetestexcept(FE_OVERFLOW | FE_INVALID), FE_OVERFLOW);
}
END_TEST

typedef struct slow_work {
    atomic_int runs[16];
    atomic_bool helped;
} slow_work;

/* The first units are slow, and the others wait for a second thread. */
static void run_slow_units(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    slow_work *work = argument;
    if (first == 0)
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
    for (int64_t unit = first; unit < end; unit++)
        work->runs[unit]++;
    if (omp_get_thread_num() != 0)
        work->helped = true;
    while (first > 0 && omp_in_parallel() && !work->helped)
        sched_yield();
}

START_TEST(work_that_is_longer_than_its_estimate_still_gets_the_team)
{
    weft_context ctx = context(2, WEFT_PLACEMENT_DEFAULT);
    slow_work work = {0};
    int units = COUNT(work.runs);
    weft_run_tasks(&ctx, weft_workers_for(&ctx, units, SHORT), units, 1, run_slow_units, &work);
    ck_assert(work.helped);
    for (int unit = 0; unit < units; unit++)
        ck_assert_int_eq(work.runs[unit], 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_full_team_is_bound_one_thread_to_a_cpu_and_released,
                        WEFT_PLACEMENT_DEFAULT, WEFT_PLACEMENT_CLOSE + 1);
    tcase_add_test(tests, work_that_is_longer_than_its_estimate_still_gets_the_team);
    tcase_add_test(tests, short_work_is_not_bound);
    tcase_add_test(tests, each_thread_gets_back_its_own_mask);
    tcase_add_test(tests, a_mask_narrowed_after_the_start_is_obeyed);
    tcase_add_test(tests, the_callers_idle_threads_take_the_tasks_and_stay_unbound);
    tcase_add_test(tests, a_region_of_one_thread_gets_no_nested_team);
    tcase_add_test(tests, settings_and_threadprivate_data_survive_a_call_with_few_tasks);
    tcase_add_test(tests, tasks_adopt_the_callers_floating_point_modes_and_give_them_up);
    tcase_add_test(tests, a_pool_that_is_older_than_the_modes_adopts_them);
    tcase_add_test(tests, the_caller_sees_an_overflow_in_any_task);
}

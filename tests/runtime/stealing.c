/* The rule for stealing, on imagined teams. */
#include "runtime/tasks.h"
#include "support/random.h"
#include "support/team.h"
#include "support/test.h"

enum { MOST_UNITS = 400 };

typedef struct tally {
    const weft_job *job;
    int64_t steps[MOST_UNITS];
    int workers[MOST_UNITS]; /* that did the last step */
    atomic_int faults, handovers;
} tally;

static void count_units(void *argument, int worker, int64_t first, int64_t end)
{
    tally *all = argument;
    for (int64_t unit = first; unit < end; unit++) {
        all->faults += all->steps[unit] != 0;
        all->steps[unit] = weft_steps_of(all->job);
        all->workers[unit] = worker;
    }
}

static void count_step(void *argument, int worker, const weft_piece *piece)
{
    tally *all = argument;
    const weft_convoys *convoys = &all->job->convoys;
    all->faults += all->steps[piece->unit]++ != piece->step;
    all->faults += piece->unit < piece->first || piece->unit >= piece->end;
    all->faults += piece->end - piece->first > convoys->together ||
                   piece->first / convoys->row != (piece->end - 1) / convoys->row;
    all->handovers += piece->step > 0 && all->workers[piece->unit] != worker;
    all->workers[piece->unit] = worker;
}

static weft_job job_of(tally *all, int workers, int64_t units, weft_convoys convoys)
{
    return (weft_job){.task = count_units,
                      .stepper = convoys.steps > 1 ? count_step : NULL,
                      .convoys = convoys,
                      .argument = all,
                      .workers = workers,
                      .end = units,
                      .grain = 1,
                      .nanoseconds = 1e9};
}

static void assert_complete(const tally *all)
{
    int unfinished = 0;
    for (int64_t unit = 0; unit < all->job->end; unit++)
        unfinished += all->steps[unit] != weft_steps_of(all->job);
    ck_assert_int_eq(unfinished, 0);
    ck_assert_int_eq(all->faults, 0);
}

/* On real threads for an odd number. */
START_TEST(every_step_runs_once_and_in_order_within_a_row)
{
    int handovers = 0;
    random_start(_i);
    for (int round = 0; round < 200; round++) {
        tally all = {0};
        weft_convoys convoys = {random_between(1, 9), random_between(1, 20), random_between(1, 25)};
        weft_job job = job_of(&all, (int)random_between(2, _i % 2 ? 4 : 130),
                              convoys.row * random_between(1, 20), convoys);
        all.job = &job;
        weft_context ctx = eager_context(job.workers, WEFT_ISA_DEFAULT);
        if (_i % 2)
            weft_run_convoys(&ctx, job.workers, job.end, convoys, job.task, job.stepper, &all);
        else
            play_random_team(&job);
        assert_complete(&all);
        handovers += all.handovers;
    }
    ck_assert(_i % 2 || handovers > 100);
}
END_TEST

START_TEST(a_stalled_worker_keeps_only_the_unit_that_it_has_begun)
{
    tally all = {0};
    random_start(10 + _i);
    weft_job job = job_of(&all, 2 + _i, 12 * (int64_t)(2 + _i), (weft_convoys){7, 12, 12});
    all.job = &job;
    ck_assert_int_eq(play_team(&job, _i), 7);
    assert_complete(&all);
}
END_TEST

START_TEST(without_steps_it_keeps_an_eighth_of_its_share)
{
    tally all = {0};
    random_start(20 + _i);
    weft_job job = job_of(&all, 2 + _i, 80 * (int64_t)(2 + _i), (weft_convoys){.steps = 1});
    all.job = &job;
    ck_assert_int_eq(play_team(&job, _i), 10);
    assert_complete(&all);
}
END_TEST

START_TEST(nothing_of_a_fixed_job_is_stolen)
{
    tally all = {0};
    random_start(30);
    weft_job job = job_of(&all, 5, 100, (weft_convoys){.steps = 1});
    job.fixed = true;
    all.job = &job;
    ck_assert_int_eq(play_team(&job, 3), 20);
    assert_complete(&all);
    for (int unit = 0; unit < job.end; unit++)
        ck_assert_int_eq(all.workers[unit], unit / 20);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_step_runs_once_and_in_order_within_a_row, 0, 4);
    tcase_add_loop_test(tests, a_stalled_worker_keeps_only_the_unit_that_it_has_begun, 0, 4);
    tcase_add_loop_test(tests, without_steps_it_keeps_an_eighth_of_its_share, 0, 4);
    tcase_add_test(tests, nothing_of_a_fixed_job_is_stolen);
}

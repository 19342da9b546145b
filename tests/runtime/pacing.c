/* When short calls get the team. The clock is made up, so nothing here is timed. */
#include "runtime/pacing.h"

#include "support/test.h"

enum { CALLS = 5000, US = 1000, MS = 1000000 };

static weft_pace pace;
static int64_t now = 1000 * (int64_t)MS;

/* A call that takes `alone` on one thread and `shared` on the team. True if it had the team. */
static bool call(int64_t alone, int64_t shared)
{
    int64_t start = now;
    weft_pace_begin(&pace, start);
    bool team = weft_pace_allows(&pace, (double)alone, start);
    now += team ? shared : alone;
    weft_pace_end(&pace, (double)alone, start, now, team ? (double)alone : 0);
    return team;
}

static int burst(int calls, int64_t alone, int64_t shared)
{
    int teams = 0;
    while (calls-- > 0)
        teams += call(alone, shared);
    return teams;
}

START_TEST(a_short_call_on_its_own_stays_alone_and_a_long_one_does_not)
{
    for (int i = 0; i < 100; i++, now += 2 * (int64_t)MS)
        ck_assert(!call(100 * (int64_t)US, 55 * (int64_t)US));
    ck_assert(call(MS, 600 * (int64_t)US));
}
END_TEST

START_TEST(a_team_that_spins_serves_a_burst_even_after_an_interruption)
{
    ck_assert_int_gt(burst(CALLS, 30 * (int64_t)US, 18 * (int64_t)US), CALLS - 25);
    ck_assert(call(30 * (int64_t)US, 10 * (int64_t)MS));
    ck_assert_int_eq(burst(CALLS, 30 * (int64_t)US, 18 * (int64_t)US), CALLS);
}
END_TEST

/* As when the system first puts a new thread on the caller's core. */
START_TEST(a_single_loss_keeps_the_team_away_only_briefly)
{
    for (int round = 0; round < 3; round++) {
        ck_assert(call(MS, (round == 0 ? 5 : 25) * (int64_t)MS));
        ck_assert_int_ge(burst(100, MS, MS / 2), 90);
    }
}
END_TEST

/* Threads that sleep, from those that wake at once to those that wait for a core. */
START_TEST(a_team_that_loses_costs_a_few_percent_and_is_tried_again)
{
    static const int64_t delays[] = {5, 50, 400, 4000};
    const int64_t alone = 30 * (int64_t)US, start = now;
    burst(20 * CALLS, alone, alone + delays[_i] * US);
    ck_assert_double_lt((double)(now - start), 1.05 * 20 * CALLS * (double)alone);
    ck_assert_int_gt(burst(2 * CALLS, alone, alone / 2), CALLS);
}
END_TEST

START_TEST(losses_of_short_calls_do_not_keep_the_team_from_longer_ones)
{
    int short_teams = 0, long_teams = 0;
    for (int i = 0; i < CALLS; i++) {
        short_teams += call(20 * (int64_t)US, 70 * (int64_t)US);
        long_teams += call(500 * (int64_t)US, 300 * (int64_t)US);
    }
    ck_assert_int_lt(short_teams, CALLS / 20);
    ck_assert_int_gt(long_teams, CALLS - 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_short_call_on_its_own_stays_alone_and_a_long_one_does_not);
    tcase_add_test(tests, a_team_that_spins_serves_a_burst_even_after_an_interruption);
    tcase_add_test(tests, a_single_loss_keeps_the_team_away_only_briefly);
    tcase_add_loop_test(tests, a_team_that_loses_costs_a_few_percent_and_is_tried_again, 0, 4);
    tcase_add_test(tests, losses_of_short_calls_do_not_keep_the_team_from_longer_ones);
}

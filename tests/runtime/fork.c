/* A forked child gets its answer, and its threads, whoever opened regions before. */
#include "runtime/fork.h"

#include "runtime/meeting.h"
#include "support/test.h"

#include <omp.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void meet_on_two_threads(void)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 2;
    attendee attendees[2];
    meet(&ctx, 2, 1e9, attendees);
}

/* A hang ends in Check's time-out, which kills the child too. */
static void run_in_child(void (*action)(void))
{
    pid_t child = fork();
    if (child == 0) {
        action();
        _exit(EXIT_SUCCESS);
    }
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}

START_TEST(after_the_librarys_own_region)
{
    meet_on_two_threads();
    run_in_child(meet_on_two_threads);
    meet_on_two_threads();
}
END_TEST

START_TEST(after_only_the_applications_region)
{
    atomic_int threads = 0;
#pragma omp parallel num_threads(2)
    threads++;
    ck_assert_int_eq(threads, 2);
    run_in_child(meet_on_two_threads);
}
END_TEST

static void fork_again(void)
{
    run_in_child(meet_on_two_threads);
}

START_TEST(in_a_grandchild_whose_parent_had_one_thread)
{
    meet_on_two_threads();
    run_in_child(fork_again);
}
END_TEST

static void keep_the_pool(void)
{
    _exit(weft_pool_may_be_lost());
}

START_TEST(the_child_of_a_single_thread_loses_nothing)
{
    run_in_child(keep_the_pool);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, after_the_librarys_own_region);
    tcase_add_test(tests, after_only_the_applications_region);
    tcase_add_test(tests, in_a_grandchild_whose_parent_had_one_thread);
    /* Sanitizers and emulators run a thread of their own. */
    if (count_threads() == 1)
        tcase_add_test(tests, the_child_of_a_single_thread_loses_nothing);
}

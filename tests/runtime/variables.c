/* OpenMP's variables are read by OpenMP's rules. Each case has a process of its own. */
#include "runtime/environment.h"
#include "support/test.h"

#include <stdlib.h>

typedef struct spelling {
    const char *value;
    bool counts;
} spelling;

static const spelling thread_counts[] = {{"3", true},   {" 4 , 2\t", true}, {"3x", false},
                                         {"3,", false}, {"3,0", false},     {"0", false}};

START_TEST(only_a_well_formed_number_of_threads_lifts_the_quota)
{
    ck_assert_int_eq(setenv("OMP_NUM_THREADS", thread_counts[_i].value, true), 0);
    ck_assert_int_eq(weft_read_environment()->openmp_threads, thread_counts[_i].counts);
}
END_TEST

static const spelling policies[] = {
    {"passive", true}, {" PASSIVE\t", true}, {"passively", false}, {"active", false}};

START_TEST(the_wait_policy_may_have_any_case_and_white_space)
{
    ck_assert(unsetenv("GOMP_SPINCOUNT") == 0 && unsetenv("KMP_BLOCKTIME") == 0);
    ck_assert_int_eq(setenv("OMP_WAIT_POLICY", policies[_i].value, true), 0);
    ck_assert_int_eq(weft_read_environment()->openmp_sleeps, policies[_i].counts);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, only_a_well_formed_number_of_threads_lifts_the_quota, 0,
                        COUNT(thread_counts));
    tcase_add_loop_test(tests, the_wait_policy_may_have_any_case_and_white_space, 0,
                        COUNT(policies));
}

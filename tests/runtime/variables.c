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

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, only_a_well_formed_number_of_threads_lifts_the_quota, 0,
                        COUNT(thread_counts));
}

/* LAPACK is held to one thread under FlexiBLAS. This program stands in for FlexiBLAS, and for the
 * OpenMP runtime of a library behind it that keeps its count there too. */
#include "decomp/lapack_threads.h"
#include "support/test.h"

static int blas_threads = 6, openmp_threads = 4;

WEFT_API int flexiblas_get_num_threads(void);
WEFT_API void flexiblas_set_num_threads(int threads);
WEFT_API int omp_get_max_threads(void);
WEFT_API void omp_set_num_threads(int threads);

int flexiblas_get_num_threads(void)
{
    return blas_threads;
}

void flexiblas_set_num_threads(int threads)
{
    blas_threads = openmp_threads = threads;
}

int omp_get_max_threads(void)
{
    return openmp_threads;
}

void omp_set_num_threads(int threads)
{
    openmp_threads = threads;
}

START_TEST(both_counts_are_lowered_and_each_gets_its_own_value_back)
{
    int saved = weft_lapack_enter();
    ck_assert(blas_threads == 1 && openmp_threads == 1);
    weft_lapack_leave(saved);
    ck_assert(blas_threads == 6 && openmp_threads == 4);
}
END_TEST

START_TEST(the_count_stays_low_until_the_last_caller_leaves)
{
    int first = weft_lapack_enter(), second = weft_lapack_enter();
    weft_lapack_leave(second);
    ck_assert_int_eq(blas_threads, 1);
    weft_lapack_leave(first);
    ck_assert_int_eq(blas_threads, 6);
}
END_TEST

START_TEST(openblas_may_be_behind_it)
{
    ck_assert(weft_lapack_may_be_openblas());
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, both_counts_are_lowered_and_each_gets_its_own_value_back);
    tcase_add_test(tests, the_count_stays_low_until_the_last_caller_leaves);
    tcase_add_test(tests, openblas_may_be_behind_it);
}

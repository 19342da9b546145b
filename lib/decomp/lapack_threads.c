#include "decomp/lapack_threads.h"

#include <pthread.h>

/* Weak, since which library stands behind liblapack.so.3 is settled only when a program starts. */
int openblas_get_parallel(void) __attribute__((weak));
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));
int omp_get_max_threads(void) __attribute__((weak));
void omp_set_num_threads(int threads) __attribute__((weak));

/* The values of openblas_get_parallel. */
enum { SERIAL, PTHREADS, OPENMP };

bool weft_lapack_is_openblas(void)
{
    return openblas_get_parallel;
}

static int threading(void)
{
    int kind = openblas_get_parallel ? openblas_get_parallel() : SERIAL;
    return kind == OPENMP && !omp_set_num_threads ? SERIAL : kind;
}

/* With pthreads the count belongs to the process: the first caller in lowers it, and the last one
 * out restores it. With OpenMP, OpenBLAS follows the calling thread's own setting. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int callers, process_threads;

static void count_caller(int change)
{
    pthread_mutex_lock(&lock);
    if (callers == 0) {
        process_threads = openblas_get_num_threads();
        openblas_set_num_threads(1);
    }
    callers += change;
    if (callers == 0)
        openblas_set_num_threads(process_threads);
    pthread_mutex_unlock(&lock);
}

int weft_lapack_enter(void)
{
    if (threading() == PTHREADS)
        count_caller(1);
    if (threading() != OPENMP)
        return 0;
    int saved = omp_get_max_threads();
    omp_set_num_threads(1);
    return saved;
}

void weft_lapack_leave(int saved)
{
    if (threading() == PTHREADS)
        count_caller(-1);
    if (threading() == OPENMP)
        omp_set_num_threads(saved);
}

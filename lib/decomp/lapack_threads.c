#include "decomp/lapack_threads.h"

#include <pthread.h>

typedef int getter(void);
typedef void setter(int threads);

/* Which library provides LAPACK is settled only when a program starts. FIND gives a function, or
 * NULL if the program lacks it. Weak symbols do that in static programs too, but Mach-O's linker
 * refuses one that no library defines. */
#if defined(__ELF__) && !defined(WEFT_FIND_BY_NAME)

__attribute__((weak)) getter openblas_get_parallel, openblas_get_num_threads,
    flexiblas_get_num_threads, omp_get_max_threads;
__attribute__((weak)) setter openblas_set_num_threads, flexiblas_set_num_threads,
    omp_set_num_threads;

#define FIND_LINKED(pointer, name) ((pointer) = (name))

#else

#include <dlfcn.h>

#define FIND_LINKED(pointer, name) (*(void **)&(pointer) = dlsym(RTLD_DEFAULT, #name))

#endif

static weft_symbol_finder *finder;

#define FIND(pointer, name)                                                                        \
    (finder ? !!(*(void **)&(pointer) = finder(#name)) : !!FIND_LINKED(pointer, name))

void weft_lapack_find_with(weft_symbol_finder *find)
{
    finder = find;
}

/* The values of openblas_get_parallel. */
enum { SERIAL, PTHREADS, OPENMP };

/* A library's number of threads. `set` is NULL if it is to be left alone. */
typedef struct thread_count {
    getter *get;
    setter *set;
} thread_count;

/* The first two belong to the process, and OpenMP's to the calling thread. */
static thread_count flexiblas, openblas, openmp;
static bool may_be_openblas;

static void find_libraries(void)
{
    getter *get_parallel;
    int threading = FIND(get_parallel, openblas_get_parallel) ? get_parallel() : SERIAL;
    if (FIND(flexiblas.get, flexiblas_get_num_threads))
        (void)FIND(flexiblas.set, flexiblas_set_num_threads);
    if (threading == PTHREADS && FIND(openblas.get, openblas_get_num_threads))
        (void)FIND(openblas.set, openblas_set_num_threads);
    /* OpenBLAS's OpenMP build follows the calling thread's setting, also behind FlexiBLAS. */
    if ((threading == OPENMP || flexiblas.set) && FIND(openmp.get, omp_get_max_threads))
        (void)FIND(openmp.set, omp_set_num_threads);
    may_be_openblas = get_parallel || flexiblas.set;
}

static pthread_once_t found = PTHREAD_ONCE_INIT;

bool weft_lapack_may_be_openblas(void)
{
    pthread_once(&found, find_libraries);
    return may_be_openblas;
}

static int lower(thread_count count)
{
    if (!count.set)
        return 0;
    int before = count.get();
    count.set(1);
    return before;
}

static void restore(thread_count count, int before)
{
    if (count.set)
        count.set(before);
}

/* The first caller in lowers the counts of the process, and the last one out restores them. It does
 * so in the opposite order, since both may be the same count. */
static void count_caller(int change)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int callers, flexiblas_before, openblas_before;
    if (!flexiblas.set && !openblas.set)
        return;
    pthread_mutex_lock(&lock);
    if (callers == 0) {
        flexiblas_before = lower(flexiblas);
        openblas_before = lower(openblas);
    }
    callers += change;
    if (callers == 0) {
        restore(openblas, openblas_before);
        restore(flexiblas, flexiblas_before);
    }
    pthread_mutex_unlock(&lock);
}

/* OpenMP's count is saved first and restored last, since setting FlexiBLAS's may change it. */
int weft_lapack_enter(void)
{
    pthread_once(&found, find_libraries);
    int saved = lower(openmp);
    count_caller(1);
    return saved;
}

void weft_lapack_leave(int saved)
{
    count_caller(-1);
    restore(openmp, saved);
}

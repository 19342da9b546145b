/* For environments.sh: reports how the library behaves in the environment that it is started in. */
#include "runtime/meeting.h"
#include "runtime/product.h"

#include <omp.h>
#include <stdlib.h>

enum { EXTENT = 128 };

static attendee during[WEFT_MAX_THREADS], before[WEFT_MAX_THREADS];

/* Counts the threads whose mask inside a task is not the one that they had before the call. */
static int count_rebound(int threads)
{
    int rebound = 0;
    for (int i = 0; i < threads; i++)
        for (int j = 0; j < threads; j++)
            rebound += pthread_equal(during[i].thread, before[j].thread) &&
                       !CPU_EQUAL(&during[i].mask, &before[j].mask);
    return rebound;
}

static void report_team(void)
{
    int threads = weft_context_threads(NULL);
#pragma omp parallel num_threads(threads)
    look_around(&before[omp_get_thread_num()]);
    meet(NULL, threads, 1e12, during);
    cpu_set_t used;
    CPU_ZERO(&used);
    for (int i = 0; i < threads; i++)
        CPU_OR(&used, &used, &during[i].mask);
    printf("team:      %d on %d CPUs, %d rebound\n", during[0].team ? during[0].team : 1,
           CPU_COUNT(&used), count_rebound(threads));
}

int main(void)
{
    if (weft_context_print(NULL, stdout) != WEFT_OK)
        return EXIT_FAILURE;
    product *work = product_create(EXTENT);
    bool same = call_matches(work, NULL);
    product_free(work);
    /* A meeting would wait for ever for threads that are not granted. */
    if (!omp_get_dynamic())
        report_team();
    puts(same ? "the serial bits" : "wrong bits");
    return same ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* Two threads against one, where the second is slow to answer. These are mean times, since the best
 * would hide the stalls. */
#include "shapes.h"

#include "runtime/openmp.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/select.h>
#include <time.h>

enum { ROUNDS = 5 };

typedef struct disturbance {
    pthread_t victim, thread;
    atomic_bool over;
} disturbance;

static void sleep_for(long milliseconds)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = milliseconds * 1000000}, NULL);
}

/* POSIX lets a handler call pselect, but not nanosleep. */
static void stall(int number)
{
    (void)number;
    (void)pselect(0, NULL, NULL, NULL, &(struct timespec){.tv_nsec = 3000000}, NULL);
}

static void *keep_stalling(void *argument)
{
    disturbance *noise = argument;
    for (; !noise->over; sleep_for(4))
        (void)pthread_kill(noise->victim, SIGUSR1);
    return NULL;
}

/* A team of the same size keeps its threads. */
static void begin_stalls(disturbance *noise)
{
    noise->over = false;
#ifdef _OPENMP
#pragma omp parallel num_threads(2)
    if (omp_get_thread_num() == 1)
        noise->victim = pthread_self();
#endif
    if (sigaction(SIGUSR1, &(struct sigaction){.sa_handler = stall, .sa_flags = SA_RESTART},
                  NULL) ||
        pthread_create(&noise->thread, NULL, keep_stalling, noise))
        bench_fail("cannot disturb a thread");
}

static void end_stalls(disturbance *noise)
{
    noise->over = true;
    (void)pthread_join(noise->thread, NULL);
    sleep_for(4);
}

static double mean_time(const bench_options *options, const bench_operands *made, int threads)
{
    weft_context ctx = bench_context(threads);
    weft_plan *plan;
    bench_check(weft_plan_create(&ctx, 2, made->operands, made->operands[2], &plan));
    double start = bench_now(), calls = 0;
    do
        bench_operands_execute(made, plan);
    while (++calls < 2 || bench_now() - start < options->seconds / 2);
    double seconds = (bench_now() - start) / calls;
    bench_operands_verify(made);
    weft_plan_free(plan);
    return seconds;
}

static void compare(const bench_options *options, int n, bool stalls)
{
    char extents[64];
    (void)snprintf(extents, sizeof extents, "a=%d b=%d c=%d", n, n, n);
    bench_shape shape = bench_shape_parse(options, "ac,cb->ab", extents);
    bench_operands made;
    bench_operands_create(&shape, &made);
    double one = INFINITY, two = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        disturbance noise;
        one = fmin(one, mean_time(options, &made, 1));
        if (stalls)
            begin_stalls(&noise);
        two = fmin(two, mean_time(options, &made, 2));
        if (stalls)
            end_stalls(&noise);
    }
    printf("%-44s %5d %11.1f %11.1f %6.2f\n",
           stalls ? "the second thread sleeps 3 ms in every 4" : "a burst of calls", n, 1e6 * one,
           1e6 * two, two / one);
}

void bench_stalls(const bench_options *options)
{
    weft_context two = bench_context(2);
    if (weft_context_threads(&two) < 2)
        return;
    printf("\nProducts of n x n matrices with a slow second thread. For one that sleeps between "
           "calls, set GOMP_SPINCOUNT=1.\n%-44s %5s %11s %11s %6s\n",
           "case", "n", "1, in us", "2, in us", "ratio");
    for (int stalls = 0; stalls < 2; stalls++)
        for (int n = 110; n < 500; n *= 2)
            compare(options, n, stalls);
    for (int n = 1000; n <= 2000; n *= 2)
        compare(options, n, true);
}

#include "harness.h"

#include "base/dtype.h"
#include "base/memory.h"
#include "base/scalar.h"
#include "runtime/tasks.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void bench_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fputs("bench: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

void bench_check(weft_status status)
{
    if (status != WEFT_OK)
        bench_fail("%s", weft_last_error());
}

enum { PAGE = 4096 };

static void touch_pages(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    memset((char *)argument + first * PAGE, 0, (size_t)(end - first) * PAGE);
}

char *bench_arena(size_t bytes)
{
    static const weft_allocator system = {0};
    static void *arena;
    static size_t size;
    if (bytes <= size)
        return arena;
    weft_release(&system, arena, size);
    size = (bytes >> 28 << 28) + (1 << 28);
    bench_check(weft_allocate("the arena", &system, size, &arena));
    const weft_context *ctx = weft_context_resolve(NULL);
    weft_run_tasks(ctx, weft_context_threads(ctx), (int64_t)size / PAGE, 1, touch_pages, arena);
    return arena;
}

/* A period that is prime, so that no mix-up of strides can map the data onto itself. */
void bench_randomise(weft_dtype dtype, void *data, int64_t count)
{
    enum { PERIOD = 10007 };
    static uint64_t state = 1;
    size_t size = weft_dtype_size(dtype);
    weft_kind kind = weft_dtype_kind(dtype);
    for (int64_t i = 0; i < count && i < PERIOD; i++) {
        state = state * UINT64_C(6364136223846793005) + 1;
        double real = (double)(state >> 40) * 0x1p-23 - 1;
        double imaginary = (double)(state >> 16 & 0xffffff) * 0x1p-23 - 1;
        weft_scalar value = kind == WEFT_KIND_COMPLEX ? weft_complex(real, imaginary)
                            : kind == WEFT_KIND_REAL  ? weft_real(real)
                                                      : weft_uint(state >> 62);
        weft_element element;
        bench_check(weft_scalar_convert("bench", "a value", value, dtype, &element));
        memcpy((char *)data + (size_t)i * size, &element, size);
    }
    for (int64_t i = PERIOD; i < count; i += PERIOD)
        memcpy((char *)data + (size_t)i * size, data,
               (size_t)(count - i < PERIOD ? count - i : PERIOD) * size);
}

double bench_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double bench_time(double seconds, void (*run)(void *), void *argument)
{
    const double shortest_batch = 2e-4;
    double start = bench_now(), best = 0, end;
    int64_t batch = 1;
    do {
        double before = bench_now();
        for (int64_t i = 0; i < batch; i++)
            run(argument);
        end = bench_now();
        double each = (end - before) / (double)batch;
        best = best == 0 || each < best ? each : best;
        batch *= end - before < shortest_batch ? 2 : 1;
    } while (end - start < seconds);
    return best;
}

/* One thread may be slowed all through a busy spell, which would flatter every other team. */
static bool is_too_fast(const bench_result *results, int team)
{
    const bench_result *one = results, *own = &results[team];
    double work = one->flops > 0 ? own->flops / one->flops : 1;
    return one->threads == 1 && work * one->seconds / own->seconds > 1.03 * own->threads;
}

void bench_time_teams(const bench_options *options,
                      double (*time)(void *argument, int team, double seconds), void *argument,
                      bench_result *results)
{
    enum { ROUNDS = 3, MOST_ROUNDS = 6 };
    /* A call that is longer than this, in seconds, averages over the host's moods by itself. */
    static const double near = 1.1, very_long = 1;
    double seconds = options->seconds / ROUNDS, second_best[MOST_TEAMS];
    for (int team = 0; team < options->team_count; team++)
        results[team].seconds = second_best[team] = INFINITY;
    bool again = true, had_cores[MOST_TEAMS] = {false};
    for (int round = 0; round < MOST_ROUNDS && again; round++) {
        for (int team = 0; team < options->team_count; team++) {
            double latest = time(argument, team, seconds);
            had_cores[team] = had_cores[team] || bench_has_its_cores(options, options->teams[team]);
            second_best[team] = fmin(second_best[team], fmax(latest, results[team].seconds));
            results[team].seconds = fmin(results[team].seconds, latest);
        }
        bool is_long = results->seconds > very_long;
        again = round + 1 < ROUNDS && !is_long;
        for (int team = 0; team < options->team_count; team++) {
            bench_result *own = &results[team];
            own->unsteady = !had_cores[team] || is_too_fast(results, team) ||
                            (!is_long && second_best[team] > near * own->seconds);
            again |= own->unsteady && (!is_long || round + 1 < ROUNDS);
        }
    }
}

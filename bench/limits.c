/* Measures the machine's peak rate and memory rates, from which the roofline follows. */
#include "harness.h"
#include "probe.h"

#include "runtime/tasks.h"

#include <math.h>

/* Each thread's part of a buffer is an odd number of units, so that streams do not collide. */
enum { BUFFER_BYTES = 400 << 20, ROUNDS = 2000000 };

/* A limit that is measured in a bad moment would flatter every result, so the best pass counts. */
enum { PASSES = 3 };

typedef enum probing { ARITHMETIC, READ, COPY, STREAM } probing;

typedef struct trial {
    const bench_probes *probes;
    weft_context ctx;
    probing what;
    int streams;
    int64_t rounds; /* of arithmetic */
    char *from, *to;
    int64_t part;
} trial;

static void probe_parts(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const trial *t = argument;
    for (int64_t at = first * t->part; at < end * t->part; at += t->part)
        if (t->what == ARITHMETIC)
            t->probes->arithmetic(t->rounds);
        else if (t->what == READ)
            t->probes->read(t->from + at, t->part, t->streams);
        else
            t->probes->copy(t->from + at, t->to + at, t->part, t->streams, t->what == STREAM);
}

static void run_trial(void *argument)
{
    trial *t = argument;
    weft_run_on_each_thread(&t->ctx, t->ctx.threads, probe_parts, t);
}

static double memory_rate(trial *t, probing what, double seconds)
{
    double best = INFINITY;
    t->what = what;
    for (t->streams = 1; t->streams <= 8; t->streams *= 2)
        best = fmin(best, bench_time(seconds / 4, run_trial, t));
    return (double)t->part * t->ctx.threads * (what == READ ? 1 : 2) / best;
}

static trial trial_for(int threads, int64_t rounds)
{
#define LIST_PROBES(isa, suffix) [isa] = &bench_probes_##suffix,
    static const bench_probes *const probes[WEFT_ISA_END] = {WEFT_FOR_EACH_ISA(LIST_PROBES)};
    return (trial){.probes = probes[weft_context_isa(NULL)],
                   .ctx = bench_context(threads),
                   .rounds = rounds,
                   .part = 1};
}

static double arithmetic_rate(trial *t, double seconds)
{
    t->what = ARITHMETIC;
    return t->probes->arithmetic(1) * (double)t->rounds * t->ctx.threads /
           bench_time(seconds, run_trial, t);
}

static trial prepare(int threads)
{
    trial t = trial_for(threads, ROUNDS);
    t.part = (int64_t)((BUFFER_BYTES / PROBE_UNIT / threads - 1) | 1) * PROBE_UNIT;
    t.from = bench_arena(2 * (size_t)BUFFER_BYTES);
    t.to = t.from + BUFFER_BYTES;
    /* Some processors write lines of zeros faster than any others. */
    bench_randomise(WEFT_F64, t.from, BUFFER_BYTES / sizeof(double));
    return t;
}

/* Measures each limit for about `seconds`, and raises those that it finds higher. */
static void raise_limits(trial *t, double seconds, bench_limits *limits)
{
    limits->peak = fmax(limits->peak, arithmetic_rate(t, seconds));
    limits->read = fmax(limits->read, memory_rate(t, READ, seconds));
    limits->copy = fmax(limits->copy, memory_rate(t, COPY, seconds));
    limits->stream = fmax(limits->stream, memory_rate(t, STREAM, seconds));
}

static void print_limits(const bench_limits *limits, weft_dtype dtype, int threads)
{
    printf("%4d thread%s peak %.1f GFLOP/s; read %.1f, copy %.1f, streaming copy %.1f GB/s\n",
           threads, threads == 1 ? ": " : "s:", bench_peak(limits, dtype) / 1e9, limits->read / 1e9,
           limits->copy / 1e9, limits->stream / 1e9);
    (void)fflush(stdout);
}

const bench_limits *bench_limits_for(const bench_options *options, int threads)
{
    static bench_limits known[WEFT_MAX_THREADS + 1];
    bench_limits *limits = &known[threads];
    if (limits->peak == 0) {
        trial t = prepare(threads);
        for (int pass = 0; pass < PASSES; pass++)
            raise_limits(&t, 0.3, limits);
        print_limits(limits, options->dtype, threads);
    }
    return limits;
}

bool bench_has_its_cores(const bench_options *options, int threads)
{
    enum { BRIEF_ROUNDS = ROUNDS / 8 };
    trial t = trial_for(threads, BRIEF_ROUNDS);
    return arithmetic_rate(&t, 0.002) > 0.7 * bench_limits_for(options, threads)->peak;
}

void bench_sample_limits(const bench_options *options)
{
    trial t = prepare(options->teams[options->team_count - 1]);
    for (int next; (next = getchar()) != EOF;)
        if (next == '\n') {
            bench_limits limits = {0};
            raise_limits(&t, 0.04, &limits);
            print_limits(&limits, options->dtype, t.ctx.threads);
        }
}

double bench_peak(const bench_limits *limits, weft_dtype dtype)
{
    return limits->peak * (dtype == WEFT_F32 || dtype == WEFT_C64 || dtype == WEFT_I32 ? 2 : 1);
}

double bench_memory_time(const bench_options *options, const bench_result *result)
{
    const bench_limits *limits = bench_limits_for(options, result->threads);
    return fmax(result->read / limits->read, (result->read + result->write) / limits->stream);
}

double bench_roofline(const bench_options *options, const bench_result *result)
{
    const bench_limits *limits = bench_limits_for(options, result->threads);
    return fmax(result->flops / bench_peak(limits, result->dtype),
                bench_memory_time(options, result));
}

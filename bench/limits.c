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
    char *from, *to;
    int64_t part;
} trial;

static void probe_parts(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const trial *t = argument;
    for (int64_t at = first * t->part; at < end * t->part; at += t->part)
        if (t->what == ARITHMETIC)
            t->probes->arithmetic(ROUNDS);
        else if (t->what == READ)
            t->probes->read(t->from + at, t->part, t->streams);
        else
            t->probes->copy(t->from + at, t->to + at, t->part, t->streams, t->what == STREAM);
}

static void run_trial(void *argument)
{
    trial *t = argument;
    weft_run_tasks(&t->ctx, t->ctx.threads, t->ctx.threads, 1, probe_parts, t);
}

static double memory_rate(trial *t, probing what)
{
    double best = INFINITY;
    t->what = what;
    for (t->streams = 1; t->streams <= 8; t->streams *= 2)
        best = fmin(best, bench_time(0.07, run_trial, t));
    return (double)t->part * t->ctx.threads * (what == READ ? 1 : 2) / best;
}

static bench_limits measure(weft_dtype dtype, int threads)
{
#define LIST_PROBES(isa, suffix) [isa] = &bench_probes_##suffix,
    static const bench_probes *const probes[WEFT_ISA_END] = {WEFT_FOR_EACH_ISA(LIST_PROBES)};
    trial t = {.probes = probes[weft_context_isa(NULL)], .ctx = bench_context(threads)};
    t.part = (int64_t)((BUFFER_BYTES / PROBE_UNIT / threads - 1) | 1) * PROBE_UNIT;
    t.from = bench_arena(2 * (size_t)BUFFER_BYTES);
    t.to = t.from + BUFFER_BYTES;
    /* Some processors write lines of zeros faster than any others. */
    bench_randomise(WEFT_F64, t.from, BUFFER_BYTES / sizeof(double));

    bench_limits limits = {0};
    bool single = dtype == WEFT_F32 || dtype == WEFT_C64 || dtype == WEFT_I32;
    double flops = t.probes->arithmetic(1) * ROUNDS * threads * (single ? 2 : 1);
    for (int pass = 0; pass < PASSES; pass++) {
        t.what = ARITHMETIC;
        limits.peak = fmax(limits.peak, flops / bench_time(0.3, run_trial, &t));
        limits.read = fmax(limits.read, memory_rate(&t, READ));
        limits.copy = fmax(limits.copy, memory_rate(&t, COPY));
        limits.stream = fmax(limits.stream, memory_rate(&t, STREAM));
    }
    return limits;
}

const bench_limits *bench_limits_for(const bench_options *options, int threads)
{
    static bench_limits known[WEFT_MAX_THREADS + 1];
    bench_limits *limits = &known[threads];
    if (limits->peak == 0) {
        *limits = measure(options->dtype, threads);
        printf("%4d thread%s peak %.1f GFLOP/s; read %.1f, copy %.1f, streaming copy %.1f GB/s\n",
               threads, threads == 1 ? ": " : "s:", limits->peak / 1e9, limits->read / 1e9,
               limits->copy / 1e9, limits->stream / 1e9);
    }
    return limits;
}

double bench_roofline(const bench_options *options, const bench_result *result)
{
    const bench_limits *limits = bench_limits_for(options, result->threads);
    double memory = result->read / limits->read;
    /* The copy rate bounds only what also writes: reading alone can be the faster of the two. */
    if (result->write * 16 > result->read)
        memory = fmax(memory, (result->read + result->write) / fmax(limits->stream, limits->copy));
    return fmax(result->flops / limits->peak, memory);
}

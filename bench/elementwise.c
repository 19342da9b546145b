/* The suites of transposition and of the first-level operations. */
#include "shapes.h"

#include "base/scalar.h"

#include <complex.h>
#include <math.h>
#include <string.h>

void bench_transpositions(const bench_options *options)
{
    bench_table_begin("transpositions", "Strong scaling of transposition: the HPTT benchmark");
    bench_each_shape(options, "transpositions", bench_run_shape);
    bench_table_end();
}

/* A view leaves a gap after each run. */
enum { RUN_BYTES = 4096, GAP_BYTES = 256, RUNS = 200000000 / RUN_BYTES, SAMPLES = 1000 };

typedef enum operation { COPY, ADD, FILL, SUM, INNER, NORM, EQUAL } operation;

static const struct {
    const char *name;
    int inputs, outputs;
} operations[] = {{"copy", 1, 1},  {"add", 2, 1},  {"fill", 0, 1}, {"sum", 1, 0},
                  {"inner", 2, 0}, {"norm", 1, 0}, {"equal", 2, 0}};

/* B holds the same numbers as A. */
typedef struct trial {
    weft_context ctx;
    operation what;
    weft_iter a, b, c;
    double _Complex sum; /* of A, by plain loops */
    double squares;      /* likewise */
    weft_scalar number;
    double norm;
    bool equal;
} trial;

static weft_status call(trial *t)
{
    switch (t->what) {
    case COPY:
        return weft_iter_copy(&t->ctx, t->a, t->c);
    case ADD:
        return weft_iter_add(&t->ctx, t->a, t->b, t->c);
    case FILL:
        return weft_iter_fill(&t->ctx, weft_int(7), t->c);
    case SUM:
        return weft_iter_sum(&t->ctx, t->a, &t->number);
    case INNER:
        return weft_iter_inner(&t->ctx, t->a, t->b, true, &t->number);
    case NORM:
        return weft_iter_norm(&t->ctx, t->a, &t->norm);
    default:
        return weft_iter_equal(&t->ctx, t->a, t->b, &t->equal);
    }
}

static void run(void *argument)
{
    bench_check(call(argument));
}

static double _Complex value_of(weft_scalar number)
{
    return number.dtype == WEFT_I64 ? (double)number.as.i64
                                    : number.as.c128[0] + number.as.c128[1] * I;
}

static char *element(weft_iter iter, int64_t i, int64_t run_number)
{
    return (char *)iter.data +
           (i + run_number * iter.strides[1]) * (int64_t)weft_dtype_size(iter.dtype);
}

static double _Complex load(weft_iter iter, int64_t i, int64_t run_number)
{
    return value_of(weft_scalar_load(iter.dtype, element(iter, i, run_number)));
}

/* Spoils the samples that it has checked, so that the next run must write them again. */
static bool output_is_right(const trial *t)
{
    for (int64_t sample = 1; sample <= SAMPLES; sample++) {
        int64_t i = (sample * 37) % t->c.extents[0], run_number = sample * RUNS / SAMPLES - 1;
        double _Complex a = load(t->a, i, run_number);
        if (load(t->c, i, run_number) != (t->what == COPY ? a : t->what == ADD ? 2 * a : 7))
            return false;
        memset(element(t->c, i, run_number), 0x7f, weft_dtype_size(t->c.dtype));
    }
    return true;
}

static bool result_is_right(const trial *t)
{
    double squares = t->squares, norm = sqrt(squares);
    if (t->what == SUM)
        return cabs(value_of(t->number) - t->sum) <= 1e-5 * norm;
    if (t->what == INNER)
        return cabs(value_of(t->number) - squares) <= 1e-6 * squares;
    if (t->what == NORM)
        return fabs(t->norm - norm) <= 1e-6 * norm;
    return t->what == EQUAL ? t->equal : output_is_right(t);
}

typedef struct contest {
    const bench_options *options;
    trial *trial;
    const char *name;
} contest;

static double time_team(void *argument, int team, double seconds)
{
    const contest *c = argument;
    c->trial->ctx = bench_context(c->options->teams[team]);
    double best = bench_time(seconds, run, c->trial);
    if (!result_is_right(c->trial))
        bench_fail("%s differs from plain loops", c->name);
    return best;
}

static void measure_all(const bench_options *options, trial *t, const char *kind)
{
    t->sum = t->squares = 0;
    for (int64_t run_number = 0; run_number < RUNS; run_number++)
        for (int64_t i = 0; i < t->a.extents[0]; i++) {
            double _Complex a = load(t->a, i, run_number);
            t->sum += a;
            t->squares += creal(a) * creal(a) + cimag(a) * cimag(a);
        }
    for (int what = 0; what < COUNT(operations); what++) {
        char name[64];
        (void)snprintf(name, sizeof name, "%s, %s", operations[what].name, kind);
        t->what = (operation)what;
        bench_result results[MOST_TEAMS];
        for (int team = 0; team < options->team_count; team++)
            results[team] =
                (bench_result){.name = name,
                               .dtype = options->dtype,
                               .threads = options->teams[team],
                               .read = (double)RUNS * RUN_BYTES * operations[what].inputs,
                               .write = (double)RUNS * RUN_BYTES * operations[what].outputs};
        bench_time_teams(options, time_team, &(contest){options, t, name}, results);
        for (int team = 0; team < options->team_count; team++)
            bench_row(options, &results[team]);
    }
}

void bench_elementwise(const bench_options *options)
{
    const size_t bytes = (size_t)RUNS * (RUN_BYTES + GAP_BYTES);
    int64_t size = (int64_t)weft_dtype_size(options->dtype);
    int64_t extents[] = {RUN_BYTES / size, RUNS}, strides[] = {1, RUN_BYTES / size};
    char *arena = bench_arena(3 * bytes);
    bench_randomise(options->dtype, arena, (int64_t)bytes / size);
    memcpy(arena + bytes, arena, bytes);
    trial t = {.a = {arena, options->dtype, 2, extents, strides, 0}};
    t.b = t.c = t.a;
    t.b.data = arena + bytes;
    t.c.data = arena + 2 * bytes;

    bench_table_begin("elementwise", "Strong scaling of first-level operations on 200 MB operands");
    measure_all(options, &t, "tensor");
    strides[1] = (RUN_BYTES + GAP_BYTES) / size;
    measure_all(options, &t, "view with 4 KiB runs");
    bench_table_end();
}

/* The suite of reductions along a mode, and of sums with a broadcast operand. */
#include "harness.h"

#include "base/scalar.h"
#include "elementwise/reduction/reduce.h"

#include <complex.h>
#include <math.h>
#include <string.h>

enum { BYTES = 200000000, ORDER = 3, SAMPLES = 50, ADD = WEFT_REDUCTION_END };

static const char *const names[] = {"sum",     "mean",   "variance", "norm",         "minimum",
                                    "maximum", "argmin", "argmax",   "broadcast add"};

/* A is a first-order cube. B, and the result of a reduction, lack `mode`, and so have stride 0. */
typedef struct trial {
    const bench_options *options;
    weft_context ctx;
    int what, mode;
    weft_iter a, b, c;
    char name[64];
} trial;

static void run(void *argument)
{
    trial *t = argument;
    bench_check(t->what == ADD ? weft_iter_add(&t->ctx, t->a, t->b, t->c)
                               : weft_iter_reduce(&t->ctx, t->a, t->what, 1, &t->mode, t->c));
}

static char *element(weft_iter iter, const int64_t *index)
{
    int64_t offset = 0;
    for (int mode = 0; mode < ORDER; mode++)
        offset += index[mode] * iter.strides[mode];
    return (char *)iter.data + offset * (int64_t)weft_dtype_size(iter.dtype);
}

static double _Complex load(weft_iter iter, const int64_t *index)
{
    weft_scalar number = weft_scalar_load(iter.dtype, element(iter, index));
    return number.dtype == WEFT_I64 ? (double)number.as.i64
                                    : number.as.c128[0] + number.as.c128[1] * I;
}

static double _Complex by_plain_loops(const trial *t, int64_t *index)
{
    if (t->what == ADD)
        return load(t->a, index) + load(t->b, index);
    double sign = t->what == WEFT_MINIMUM || t->what == WEFT_ARGMIN ? -1 : 1;
    double squares = 0, best = -INFINITY, place = 0, count = (double)t->a.extents[t->mode];
    double _Complex sum = 0;
    for (int64_t i = 0; i < t->a.extents[t->mode]; i++) {
        index[t->mode] = i;
        double _Complex x = load(t->a, index);
        sum += x;
        squares += creal(x * conj(x));
        place = sign * creal(x) > best ? (double)i : place;
        best = fmax(best, sign * creal(x));
    }
    const double _Complex results[] = {
        sum,   sum / count, (squares - sum * conj(sum) / count) / count, sqrt(squares), -best, best,
        place, place};
    return results[t->what];
}

/* Spoils the samples that it has checked, so that the next run must write them again. */
static double time_team(void *argument, int team, double seconds)
{
    trial *t = argument;
    t->ctx = bench_context(t->options->teams[team]);
    double best = bench_time(seconds, run, t);
    for (int64_t sample = 0; sample < SAMPLES; sample++) {
        int64_t index[ORDER];
        for (int mode = 0; mode < ORDER; mode++)
            index[mode] = (sample + 37 * mode) % SAMPLES * (t->a.extents[mode] - 1) / (SAMPLES - 1);
        double _Complex expected = by_plain_loops(t, index);
        if (!(cabs(load(t->c, index) - expected) <= 1e-6 * (1 + cabs(expected))))
            bench_fail("%s differs from plain loops", t->name);
        memset(element(t->c, index), 0x7f, weft_dtype_size(t->c.dtype));
    }
    return best;
}

static void measure(trial *t, void *output)
{
    const bench_options *options = t->options;
    int64_t extents[ORDER], strides[ORDER], results = 1;
    for (int mode = 0; mode < ORDER; mode++) {
        extents[mode] = mode == t->mode ? 1 : t->a.extents[mode];
        strides[mode] = mode == t->mode ? 0 : results;
        results *= extents[mode];
    }
    t->b = t->c = t->a;
    t->b.strides = strides;
    t->c.data = output;
    if (t->what != ADD)
        t->c = (weft_iter){output, weft_reduced_dtype(t->what, t->a.dtype), ORDER, extents, strides,
                           0};
    double bytes = (double)(results * t->a.extents[t->mode]) * (double)weft_dtype_size(t->a.dtype);
    (void)snprintf(t->name, sizeof t->name, "%s, mode %d", names[t->what], t->mode);
    bench_result rows[MOST_TEAMS];
    for (int team = 0; team < options->team_count; team++)
        rows[team] = (bench_result){
            .name = t->name,
            .dtype = options->dtype,
            .threads = options->teams[team],
            .read = bytes,
            .write =
                t->what == ADD ? bytes : (double)results * (double)weft_dtype_size(t->c.dtype)};
    bench_time_teams(options, time_team, t, rows);
    for (int team = 0; team < options->team_count; team++)
        bench_row(options, &rows[team]);
}

void bench_everyday(const bench_options *options)
{
    int64_t count = BYTES / (int64_t)weft_dtype_size(options->dtype);
    int64_t side = (int64_t)cbrt((double)count);
    int64_t extents[] = {side, side, count / side / side}, strides[] = {1, side, side * side};
    char *arena = bench_arena(2 * (size_t)BYTES);
    bench_randomise(options->dtype, arena, count);
    trial t = {.options = options, .a = {arena, options->dtype, ORDER, extents, strides, 0}};
    bool is_complex = weft_dtype_kind(options->dtype) == WEFT_KIND_COMPLEX;

    bench_table_begin("everyday",
                      "Strong scaling of reductions and broadcasts on a cube of 200 MB");
    for (t.what = 0; t.what <= ADD; t.what++)
        for (t.mode = 0; t.mode < ORDER; t.mode++)
            if (!is_complex || t.what == ADD || !weft_is_extreme(t.what))
                measure(&t, arena + BYTES);
    bench_table_end();
}

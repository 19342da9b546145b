/* The suite of calls made from inside the caller's own parallel region. */
#include "base/memory.h"
#include "shapes.h"

#include <math.h>
#include <string.h>

/* The ways are timed in turns, so that a drift of the machine's speed touches all alike. */
enum { ROUNDS = 4, CALLERS = 2 };

typedef struct embedding {
    weft_context ctx;
    bench_operands callers[CALLERS]; /* the same inputs, and an output each */
} embedding;

static void contract(const embedding *run, int caller)
{
    const bench_operands *made = &run->callers[caller];
    const weft_iter inputs[] = {made->operands[0].iter, made->operands[1].iter};
    bench_check(weft_iter_einsum(&run->ctx, made->shape->spec, 2, inputs, made->operands[2].iter));
}

static void from_outside(void *argument)
{
    contract(argument, 0);
}

static void from_single(void *argument)
{
    const embedding *run = argument;
#ifdef _OPENMP
#pragma omp parallel num_threads(run->ctx.threads)
#pragma omp single
#endif
    contract(run, 0);
}

static void from_two_callers(void *argument)
{
    const embedding *run = argument;
#ifdef _OPENMP
#pragma omp parallel for num_threads(run->ctx.threads)
#endif
    for (int caller = 0; caller < CALLERS; caller++)
        contract(run, caller);
}

static const struct {
    const char *name;
    void (*run)(void *);
    int callers;
} ways[] = {{"outside", from_outside, 1},
            {"omp single", from_single, 1},
            {"two callers", from_two_callers, CALLERS}};

static void compare_ways(const bench_options *options, embedding *run)
{
    double best[COUNT(ways)]; /* for one contraction */
    for (int round = 0; round < ROUNDS; round++)
        for (int way = 0; way < COUNT(ways); way++) {
            double each =
                bench_time(options->seconds / ROUNDS, ways[way].run, run) / ways[way].callers;
            best[way] = round == 0 ? each : fmin(best[way], each);
            for (int caller = 0; caller < ways[way].callers; caller++)
                bench_operands_verify(&run->callers[caller]);
        }

    for (int way = 0; way < COUNT(ways); way++) {
        char name[192];
        snprintf(name, sizeof name, "%s %s", run->callers[0].shape->spec, ways[way].name);
        bench_result result = bench_shape_work(run->callers[0].shape);
        result.name = name;
        result.threads = run->ctx.threads;
        result.seconds = best[way];
        bench_row(options, &result);
    }
    printf("  of the speed outside: %.0f%% from omp single, %.0f%% for two callers together\n",
           100 * best[0] / best[1], 100 * best[0] / best[2]);
}

static void run_embedded(const bench_options *options, const bench_shape *shape)
{
    embedding run = {.ctx = bench_context(1)};
    bench_operands *first = &run.callers[0], *second = &run.callers[1];
    bench_operands_create(shape, first);
    *second = *first;
    size_t element = weft_dtype_size(options->dtype), bytes = (size_t)first->sizes[2] * element;
    void *output = NULL;
    bench_check(weft_allocate("bench", &run.ctx.allocator, bytes, &output));
    memset(output, 0, bytes);
    second->operands[2].iter.data = (char *)output + (size_t)first->starts[2] * element;

    for (int team = options->team_count > 1; team < options->team_count; team++) {
        run.ctx = bench_context(options->teams[team]);
        compare_ways(options, &run);
    }
    weft_release(&run.ctx.allocator, output, bytes);
}

void bench_embedding(const bench_options *options)
{
    static const char *const cases[][2] = {{"aebf,fdec->abcd", "a=42 b=42 c=42 d=42 e=42 f=42"},
                                           {"adc,bd->abc", "a=200 b=200 c=200 d=200"}};
    bench_table_begin("embedding", "A ttt outside and inside the caller's parallel region");
    for (int i = 0; i < COUNT(cases); i++) {
        bench_shape shape = bench_shape_parse(options, cases[i][0], cases[i][1]);
        run_embedded(options, &shape);
    }
}

/* Regret: the time of the candidate that the planner chose, over that of the fastest one. */
#include "shapes.h"

#include "base/arithmetic.h"
#include "base/dtype.h"
#include "einsum/network.h"

#include <math.h>
#include <stdlib.h>

/* A candidate that is this much slower than the best after two rounds is timed no more. */
static const double hopeless = 1.5;

/* The regret from which a case counts as a bad choice. */
static const double bad = 1.25;

typedef struct runner {
    weft_product product;
    weft_work work;
    double seconds;
    const void *const *inputs;
    void *output;
} runner;

static struct {
    FILE *counts;
    int products, cases, bad_cases;
    double logarithms, worst;
} tally;

static void execute(void *argument)
{
    const runner *run = argument;
    bench_check(
        weft_product_execute(&run->product, NULL, &weft_one, run->inputs, &weft_zero, run->output));
}

/* A turn is long enough to wake the team, and to bring small operands into the caches. */
static void take_turn(runner *run)
{
    run->seconds = fmin(run->seconds, bench_time(0.002, execute, run));
}

static runner *fastest_of(runner *runners, int count)
{
    runner *fastest = runners;
    for (runner *run = runners; run < runners + count; run++)
        fastest = run->seconds < fastest->seconds ? run : fastest;
    return fastest;
}

/* The contenders take turns, and a loss is raced again. */
static void race(const bench_options *options, runner *runners, int count, runner *chosen)
{
    enum { LEAST_ROUNDS = 2, MOST_ROUNDS = 6, REMATCHES = 4 };
    double start = bench_now();
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (round >= LEAST_ROUNDS && bench_now() - start > options->seconds)
            break;
        double slowest = fastest_of(runners, count)->seconds * hopeless * (round == 0 ? 2 : 1);
        for (runner *run = runners; run < runners + count; run++)
            if (run == chosen || run->seconds <= slowest)
                take_turn(run);
    }
    for (int i = 0; i < REMATCHES && chosen->seconds > 1.05 * fastest_of(runners, count)->seconds;
         i++) {
        take_turn(fastest_of(runners, count));
        take_turn(chosen);
    }
}

static void name_of(const runner *run, char *name, size_t size)
{
    weft_choice choice = run->product.chosen.choice;
    (void)snprintf(name, size, "%s/%s%d", choice.solver->name, weft_operand_name(choice.swapped),
                   choice.variant);
}

/* In seconds, on the threads that it was prepared for. */
static double predicted(const runner *run)
{
    const weft_candidate *candidate = &run->product.chosen;
    return candidate->nanoseconds * 1e-9 /
           (double)weft_min(candidate->threads, weft_nest_size(&candidate->units));
}

#define NAME(name, cycles) "," #name
#define WRITE_COUNT(name, cycles) (void)fprintf(tally.counts, ",%.6g", run->work.name);

static void write_counts(const runner *run, const char *name)
{
    const weft_candidate *candidate = &run->product.chosen;
    (void)fprintf(tally.counts, "%d,%s,%d,%.6g", tally.products, name,
                  (int)weft_min(candidate->threads, weft_nest_size(&candidate->units)),
                  run->seconds);
    WEFT_MACHINE_WORK(WRITE_COUNT)
    (void)fputc('\n', tally.counts);
}

static void report(const bench_options *options, const runner *runners, int count,
                   const runner *chosen, const runner *fastest)
{
    for (const runner *run = runners; run < runners + count; run++) {
        char name[64];
        name_of(run, name, sizeof name);
        if (options->explain || run == chosen || run == fastest)
            printf("    %-16s %12.1f %12.1f %s%s\n", name, run->seconds * 1e6, predicted(run) * 1e6,
                   run == chosen ? " chosen" : "", run == fastest ? " fastest" : "");
        if (options->explain)
            weft_product_print(&run->product, stdout);
        if (tally.counts)
            write_counts(run, name);
    }
    tally.products++;
}

/* Adds the times of the planned candidate and of the fastest. `made` checks each result, if given.
 */
static void time_product(const bench_options *options, const weft_product *planned,
                         const void *const *inputs, void *output, const bench_operands *made,
                         double times[2])
{
    static weft_request request;
    weft_choice choices[WEFT_MOST_CHOICES];
    weft_product_request(planned, &request);
    int count = weft_list_choices(&request, choices);
    runner *runners = calloc((size_t)count, sizeof *runners), *chosen = runners;
    if (!runners)
        bench_fail("out of memory");
    for (int i = 0; i < count; i++) {
        runner *run = &runners[i];
        bench_check(weft_product_make("bench", &planned->ctx, planned->unary ? 1 : 2,
                                      planned->operands, planned->operands[WEFT_C], &run->product));
        weft_plan_choice(&request, choices[i], &run->product.chosen, &run->work);
        chosen = weft_choices_equal(choices[i], planned->chosen.choice) ? run : chosen;
        run->inputs = inputs;
        run->output = output;
        run->seconds = INFINITY;
        take_turn(run);
        if (made)
            bench_operands_verify(made);
    }
    race(options, runners, count, chosen);
    const runner *fastest = fastest_of(runners, count);
    report(options, runners, count, chosen, fastest);
    times[0] += chosen->seconds;
    times[1] += fastest->seconds;
    free(runners);
}

/* A step of a chain runs on operands of its own, so its results are not checked here. */
static void time_step(const bench_options *options, const weft_product *step, double times[2])
{
    weft_dtype dtype = step->operands[WEFT_C].iter.dtype;
    int64_t starts[WEFT_OPERANDS + 1] = {0};
    for (int i = 0; i < WEFT_OPERANDS; i++)
        starts[i + 1] = starts[i] + weft_round_up(step->spans[i].high, WEFT_LINE);
    char *arena = bench_arena((size_t)starts[WEFT_OPERANDS]);
    bench_randomise(dtype, arena, starts[WEFT_C] / (int64_t)weft_dtype_size(dtype));
    time_product(options, step, (const void *[]){arena, arena + starts[WEFT_B]},
                 arena + starts[WEFT_C], NULL, times);
}

static void time_case(const bench_options *options, const bench_shape *shape)
{
    static bench_operands made;
    static weft_product product;
    weft_context ctx = bench_context(options->teams[options->team_count - 1]);
    bench_operands_create(shape, &made);
    const weft_operand *output = &made.operands[shape->count];
    double times[2] = {0, 0};
    printf("%d ", shape->number);
    bench_shape_print(shape);
    if (shape->count <= 2) {
        bench_check(
            weft_product_make("bench", &ctx, shape->count, made.operands, *output, &product));
        time_product(options, &product, made.inputs, output->iter.data, &made, times);
    } else {
        weft_network *network;
        bench_check(
            weft_network_create("bench", &ctx, shape->count, made.operands, *output, &network));
        for (int step = 0; step < network->step_count; step++)
            time_step(options, &network->steps[step].product, times);
        weft_network_free(network);
    }
    double regret = times[0] / times[1];
    printf("    regret %.2f%s\n", regret, regret > bad ? ", a bad choice" : "");
    (void)fflush(stdout);
    tally.cases++;
    tally.bad_cases += regret > bad;
    tally.logarithms += log(regret);
    tally.worst = fmax(tally.worst, regret);
}

void bench_regret(const bench_options *options, const char *const *suites)
{
    if (options->counts && !(tally.counts = fopen(options->counts, "w")))
        bench_fail("cannot write %s", options->counts);
    if (tally.counts)
        (void)fputs("product,candidate,threads,seconds" WEFT_MACHINE_WORK(NAME) "\n", tally.counts);
    printf("Regret on %d threads. A candidate is solver/input that has m, and variant.\n"
           "    %-16s %12s %12s\n",
           options->teams[options->team_count - 1], "candidate", "measured, us", "predicted");
    if (options->einsum) {
        bench_shape shape = bench_shape_parse(options, options->einsum, options->extents);
        time_case(options, &shape);
    }
    for (; !options->einsum && *suites; suites++)
        bench_each_shape(options, *suites, time_case);
    if (tally.cases > 0)
        printf("\nRegret of %d cases: geometric mean %.3f, worst %.2f, %d above %.2f\n",
               tally.cases, exp(tally.logarithms / tally.cases), tally.worst, tally.bad_cases, bad);
    if (tally.counts && fclose(tally.counts) != 0)
        bench_fail("cannot write %s", options->counts);
}

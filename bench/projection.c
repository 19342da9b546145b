/* The projection of scaling to teams that this machine may not have. */
#include "rehearsal.h"
#include "shapes.h"

#include "runtime/cost.h"
#include "runtime/tasks.h"

#include <math.h>

/* The teams that are projected. One thread comes first, and two are there to be checked. */
static const int teams[] = {1, 2, 8, 16, 32, 64, 128};

enum { TEAMS = COUNT(teams), DETAILED = 5 /* the place of the team whose details are shown */ };

/* Sums of logarithms, over the cases that memory does not limit on the detailed team. */
static struct {
    int cases, checked;
    double efficiency[2][TEAMS];
    double error; /* a plain sum, over the cases whose two threads were also measured */
} totals;

/* The seconds of a bound region of two threads here. */
static double region_of_two;

static void do_nothing(void *argument, int worker, int64_t first, int64_t end)
{
    (void)argument, (void)worker, (void)first, (void)end;
}

static void open_region(void *argument)
{
    const weft_context *ctx = argument;
    weft_run_tasks(ctx, weft_workers_for(ctx, 2, 1e9), 2, 1, do_nothing, NULL);
}

/* The library's own assumption: each further thread adds half of the work that would repay it. */
static double region_time(int threads)
{
    return region_of_two + 1e-9 * WEFT_REPAYS_THREAD / 2 * (threads - 2);
}

/* With its planning, as an application's call of ttt has. */
static void contract(const weft_context *ctx, void *argument)
{
    const bench_operands *made = argument;
    int count = made->shape->count;
    weft_plan *plan;
    bench_check(weft_plan_create(ctx, count, made->operands, made->operands[count], &plan));
    bench_operands_execute(made, plan);
    weft_plan_free(plan);
}

typedef struct trials {
    bench_rehearsal best[TEAMS];
    double real; /* the seconds on two real threads, or infinity */
} trials;

static double total_of(const bench_rehearsal *rehearsal)
{
    return rehearsal->serial + rehearsal->work;
}

/* The teams take turns, so that a busy moment harms them alike. The largest goes first, since the
 * workspace that it leaves behind serves the others. */
static void run_round(bench_operands *made, trials *all)
{
    for (int i = TEAMS - 1; i >= 0; i--) {
        if (all->best[i].threads)
            bench_rehearse_again(&all->best[i], contract, made);
        else
            all->best[i] = bench_rehearse(teams[i], contract, made);
    }
    bench_operands_verify(made);
    weft_context two = bench_context(2);
    for (int run = 0; run < (all->best[0].serial < 0.1 ? 4 : 1) && weft_context_threads(NULL) > 1;
         run++) {
        double start = bench_now();
        contract(&two, made);
        all->real = fmin(all->real, bench_now() - start);
    }
}

static double projected_time(const bench_rehearsal *rehearsal, bool unequal, double memory_time)
{
    bench_cores cores = {unequal, region_time(rehearsal->threads)};
    return rehearsal->serial + fmax(bench_replay(rehearsal, cores), memory_time);
}

static void report(const bench_options *options, const bench_shape *shape, const trials *all)
{
    bench_result work = bench_shape_work(shape);
    work.threads = 2;
    const bench_rehearsal *detailed = &all->best[DETAILED];
    double one = all->best[0].serial, memory_time = (work.read + work.write) / options->bandwidth;
    bool by_memory = memory_time > one / teams[DETAILED];
    double efficiency[2][TEAMS];
    printf("%-28s %8.1f", shape->name, 1e3 * one);
    for (int i = 1; i < TEAMS; i++) {
        for (int unequal = 0; unequal < 2; unequal++) {
            double seconds = projected_time(&all->best[i], unequal, memory_time);
            efficiency[unequal][i] = one / seconds / bench_capacity(teams[i], unequal);
            totals.efficiency[unequal][i] += by_memory ? 0 : log(efficiency[unequal][i]);
            bench_projected_row(shape->name, unequal, teams[i], seconds, one / seconds, by_memory);
        }
        if (teams[i] > 2)
            printf(" %4.0f%%", 100 * efficiency[0][i]);
    }
    printf(" %7.0f%% %5.2f", 100 * efficiency[1][DETAILED], total_of(detailed) / one);
    for (int i = DETAILED - 1; i <= DETAILED + 1; i += 2)
        printf(" %5.1f%%", 100 * all->best[i].serial / (one / teams[i]));
    double check =
        projected_time(&all->best[1], false, bench_memory_time(options, &work)) / all->real;
    if (check > 0)
        printf(" %6.2f", check);
    puts(by_memory ? "  memory" : "");
    (void)fflush(stdout);
    totals.cases += !by_memory;
    totals.checked += check > 0;
    totals.error += check > 0 ? fabs(check - 1) : 0;
}

static void project(const bench_options *options, const bench_shape *shape)
{
    /* A call that is shorter than this on one core has no use for a large team. */
    static const double large = 5e-3;
    bench_operands made;
    bench_operands_create(shape, &made);
    trials all = {.real = INFINITY};
    double start = bench_now();
    run_round(&made, &all);
    double one = all.best[0].serial;
    bool shown = one >= large || options->einsum;
    /* The pieces of a very long call are long enough to hide an interruption. */
    int least = one < 1 ? 3 : 1;
    for (int round = 1; shown && (round < least || bench_now() - start < 2 * options->seconds);
         round++)
        run_round(&made, &all);
    if (shown)
        report(options, shape, &all);
    for (int i = 0; i < TEAMS; i++)
        bench_rehearsal_free(&all.best[i]);
}

static void print_heading(const bench_options *options)
{
    printf("\nPROJECTION, not a measurement: the efficiency of teams of 8 to 128 threads, with "
           "%g GB/s of memory\n"
           "Each team's own plan ran on one core, and its times were replayed with stealing.\n"
           "  unequal  the efficiency of 64 threads if every third runs at half speed\n"
           "  work     the time of all 64 shares on one core, over that of one thread's plan\n"
           "  serial   the caller's own time, over the ideal call on 32 and on 128 threads\n"
           "  check    the projected time on 2 threads with this machine's memory, over the "
           "measured one\n"
           "  memory   marks a case whose operands take longer to move than its ideal call on 64\n"
           "%-28s %8s",
           options->bandwidth / 1e9, "case", "1, in ms");
    for (int i = 2; i < TEAMS; i++)
        printf(" %5d", teams[i]);
    printf(" %8s %5s %13s %6s\n", "unequal", "work", "serial", "check");
}

static void print_totals(void)
{
    for (int unequal = 0; unequal < 2 && totals.cases > 1; unequal++) {
        printf("%-37s", unequal ? "  with unequal cores" : "projected mean of the unmarked cases");
        for (int i = 2; i < TEAMS; i++)
            printf(" %4.0f%%", 100 * exp(totals.efficiency[unequal][i] / totals.cases));
        putchar('\n');
    }
    if (totals.checked > 1)
        printf("On 2 threads the projection is off by %.1f%% in the mean.\n",
               100 * totals.error / totals.checked);
}

void bench_project(const bench_options *options, const char *const *suites)
{
    weft_context two = bench_context(2);
    if (weft_context_threads(&two) < 2) {
        puts("\nThere is no projection, since this build or environment allows only one thread.");
        return;
    }
    (void)bench_limits_for(options, 2);
    region_of_two = bench_time(0.05, open_region, &two);
    print_heading(options);
    if (options->einsum) {
        bench_shape shape = bench_shape_parse(options, options->einsum, options->extents);
        project(options, &shape);
    }
    for (; !options->einsum && *suites; suites++)
        bench_each_shape(options, *suites, project);
    print_totals();
}

void bench_projection(const bench_options *options)
{
    bench_project(options, (const char *[]){"contractions", NULL});
}

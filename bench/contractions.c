/* The suites of large contractions. */
#include "shapes.h"

static void run_suite(const bench_options *options, const char *name, const char *title)
{
    bench_table_begin(name, title);
    bench_each_shape(options, name, bench_run_shape);
    bench_table_end();
}

void bench_contractions(const bench_options *options)
{
    run_suite(options, "contractions", "Strong scaling of ttt and ttm: the TCCG benchmark");
}

void bench_awkward(const bench_options *options)
{
    run_suite(options, "awkward", "Strong scaling of ttv and of awkward shapes");
}

void bench_workloads(const bench_options *options)
{
    run_suite(options, "workloads", "Contractions as applications make them");
}

void bench_random(const bench_options *options)
{
    char title[96];
    (void)snprintf(title, sizeof title,
                   "Random contractions from seed %llu (--list shows their extents)",
                   (unsigned long long)options->seed);
    bench_options brief = *options;
    brief.seconds /= 4;
    run_suite(&brief, "random", title);
}

void bench_own(const bench_options *options)
{
    bench_shape shape = bench_shape_parse(options, options->einsum, options->extents);
    bench_table_begin("own", "Strong scaling of your contraction");
    bench_run_shape(options, &shape);
    bench_table_end();
}

/* One ttt that is limited by arithmetic and one by memory. The output's last mode is `d`. */
static const char *const typical[][2] = {{"aebf,dfce->abcd", "a=40 b=40 c=40 d=40 e=40 f=40"},
                                         {"ecbd,ae->abcd", "a=16 b=64 c=64 d=48 e=64"}};

void bench_weak(const bench_options *options)
{
    bench_table_begin("weak", "Weak scaling of ttt: the work grows with the threads, so an ideal "
                              "machine keeps the time");
    static bench_shape shapes[MOST_TEAMS];
    static bench_operands parts[MOST_TEAMS], whole;
    int most = 1;
    for (int team = 0; team < options->team_count; team++)
        most = options->teams[team] > most ? options->teams[team] : most;
    for (int i = 0; i < COUNT(typical); i++) {
        bench_shape largest = bench_shape_parse(options, typical[i][0], typical[i][1]);
        largest.extents['d' - 'a'] *= most;
        bench_operands_create(&largest, &whole);
        for (int team = 0; team < options->team_count; team++) {
            shapes[team] = largest;
            shapes[team].extents['d' - 'a'] =
                largest.extents['d' - 'a'] / most * options->teams[team];
            bench_operands_narrow(&whole, &shapes[team], &parts[team]);
        }
        bench_run_teams(options, parts, true);
    }
    bench_table_end();
}

void bench_placement(const bench_options *options)
{
    static const struct {
        const char *name;
        weft_placement policy;
    } policies[] = {{"default", WEFT_PLACEMENT_DEFAULT},
                    {"spread", WEFT_PLACEMENT_SPREAD},
                    {"close", WEFT_PLACEMENT_CLOSE},
                    {"none", WEFT_PLACEMENT_NONE}};
    bench_table_begin("placement", "Placement policies for ttt");
    for (int i = 0; i < COUNT(typical); i++) {
        bench_shape shape = bench_shape_parse(options, typical[i][0], typical[i][1]);
        bench_operands made;
        bench_operands_create(&shape, &made);
        for (int team = options->team_count > 1; team < options->team_count; team++)
            for (int policy = 0; policy < COUNT(policies); policy++) {
                weft_context ctx = bench_context(options->teams[team]);
                bench_check(weft_context_set_placement(&ctx, policies[policy].policy));
                (void)snprintf(shape.name, sizeof shape.name, "%s %s", shape.spec,
                               policies[policy].name);
                bench_result result = bench_operands_measure(options, &made, &ctx);
                bench_row(options, &result);
            }
    }
}

/* The benchmark's command line. */
#include "shapes.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    void (*run)(const bench_options *);
    bool has_cases; /* bench_each_shape knows it */
} suites[] = {
    {"contractions", bench_contractions, true},
    {"workloads", bench_workloads, true},
    {"random", bench_random, true},
    {"awkward", bench_awkward, true},
    {"small", bench_small, true},
    {"transpositions", bench_transpositions, true},
    {"elementwise", bench_elementwise, false},
    {"everyday", bench_everyday, false},
    {"weak", bench_weak, false},
    {"placement", bench_placement, false},
    {"embedding", bench_embedding, false},
    {"stalls", bench_stalls, false},
    {"projection", bench_projection, false},
    {"leaves", bench_leaves, false},
};

/* What the command line asks for, beside the options that the suites read. */
typedef struct request {
    enum { RUN, PROJECT, REGRET, LIST, SAMPLE_LIMITS } action;
    bool chosen[COUNT(suites)];
    const char *csv; /* a path, or NULL */
} request;

static const char usage[] =
    "Usage: make bench BENCH='OPTION...'\n"
    "Measures the machine's limits, then Weft beside them. Every result is checked.\n\n"
    "  --suite NAME,...    the suites to run (default: all but random), or none\n"
    "                      for the limits alone\n"
    "  --family NAME       only this family of the workloads, or of the suite that you name\n"
    "  --seed N            the seed of the random suite (default: 1)\n"
    "  --count N           the number of its cases (default: 200)\n"
    "  --type TYPE         float32, float64 (default), complex64, complex128, int32 or int64\n"
    "  --threads N,...     thread counts (default: 1, 2, 4, ... up to all cores)\n"
    "  --einsum SPEC       your own case, like 'abc,db->adc', in place of the suites\n"
    "  --extents LIST      its extents, like a=100,b=200,c=300,d=20\n"
    "  --layout LAYOUT     first (default), last, mixed or view. The workloads and the random\n"
    "                      cases keep their own types and layouts.\n"
    "  --only LIST         only the cases with these numbers, like 1,4-6\n"
    "  --seconds S         repeat each measurement for about this long (default: 0.4)\n"
    "  --explain           print each plan\n"
    "  --regret            time every candidate of each case, on the last thread count, and "
    "compare\n"
    "                      the chosen one with the fastest (default suites: workloads,\n"
    "                      contractions, random). With --explain it prints them all.\n"
    "  --project           project the scaling of your case, or of the suites that you name, to\n"
    "                      128 threads. The suite `projection` does that for `contractions`.\n"
    "  --bandwidth GB/S    the memory rate of the projected machine (default: 300)\n"
    "  --counts FILE       with --regret, write each candidate's work and time for bench/fit.py\n"
    "  --solver NAME       use only this solver; a case that it cannot do is an error\n"
    "  --set NAME=VALUE    plan as if the machine had this parameter; may be repeated\n"
    "  --list              print the cases as a shape file, and run nothing\n"
    "  --sample-limits     measure the limits briefly for each line of the standard input\n"
    "  --cases FOLDER      where the shape files are\n"
    "  --csv FILE          also write the results there\n\n"
    "Suites:";

static void print_usage(FILE *stream)
{
    (void)fputs(usage, stream);
    for (int i = 0; i < COUNT(suites); i++)
        (void)fprintf(stream, " %s", suites[i].name);
    (void)fputc('\n', stream);
    bench_print_forcible(stream);
}

static weft_dtype parse_type(const char *text)
{
    static const weft_dtype types[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128, WEFT_I32, WEFT_I64};
    if (strcmp(text, "float") == 0 || strcmp(text, "double") == 0)
        return *text == 'f' ? WEFT_F32 : WEFT_F64;
    for (int i = 0; i < COUNT(types); i++)
        if (strcmp(text, weft_dtype_name(types[i])) == 0)
            return types[i];
    bench_fail("there is no type %s: see --help", text);
}

static bench_layout parse_layout(const char *text)
{
    int layout = bench_layout_named(text, strlen(text));
    if (layout < 0)
        bench_fail("there is no layout %s: see --help", text);
    return layout;
}

static uint64_t parse_number(const char *option, const char *text, unsigned long long least,
                             unsigned long long most)
{
    char *end;
    errno = 0;
    unsigned long long number = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || errno || number < least || number > most)
        bench_fail("%s takes a whole number from %llu to %llu, not %s", option, least, most, text);
    return number;
}

static void parse_teams(const char *text, bench_options *options)
{
    char *end;
    options->team_count = 0;
    for (const char *next = text;; next = end + 1) {
        long threads = strtol(next, &end, 10);
        if (threads < 1 || threads > WEFT_MAX_THREADS || !strchr(",", *end) ||
            options->team_count == MOST_TEAMS)
            bench_fail("--threads takes up to %d counts from 1 to %d, like 1,2,4, not %s",
                       MOST_TEAMS, WEFT_MAX_THREADS, text);
        options->teams[options->team_count++] = (int)threads;
        if (!*end)
            return;
    }
}

static double parse_real(const char *option, const char *text, double least, double most)
{
    char *end;
    double number = strtod(text, &end);
    if (end == text || *end || !(number >= least && number <= most))
        bench_fail("%s takes a number from %g to %g, not %s", option, least, most, text);
    return number;
}

static void parse_suites(char *text, bool *chosen)
{
    memset(chosen, 0, COUNT(suites) * sizeof *chosen);
    for (char *name; (name = strsep(&text, ","));) {
        int i = 0;
        while (i < COUNT(suites) && strcmp(name, suites[i].name) != 0)
            i++;
        if (i < COUNT(suites))
            chosen[i] = true;
        else if (strcmp(name, "none") != 0)
            bench_fail("there is no suite %s: see --help", name);
    }
}

/* Without --suite, a seed or a count asks for the random suite and a family for the workloads. */
static void choose_suites(const bench_options *options, bool named, bool seeded, bool *chosen)
{
    for (int i = 0; i < COUNT(suites); i++) {
        bool random = suites[i].run == bench_random;
        if (!named)
            chosen[i] = seeded            ? random
                        : options->family ? suites[i].run == bench_workloads
                                          : !random;
        if (seeded && random && !chosen[i])
            bench_fail("--seed and --count go with --suite random");
        if (options->family && chosen[i] && !suites[i].has_cases)
            bench_fail("the suite %s has no families", suites[i].name);
    }
}

static request parse_options(int argc, char **argv, bench_options *options)
{
    static const struct option known[] = {
        {"suite", required_argument, NULL, 's'},   {"family", required_argument, NULL, 'f'},
        {"seed", required_argument, NULL, 'r'},    {"count", required_argument, NULL, 'n'},
        {"list", no_argument, NULL, 'L'},          {"sample-limits", no_argument, NULL, 'M'},
        {"type", required_argument, NULL, 't'},    {"threads", required_argument, NULL, 'j'},
        {"einsum", required_argument, NULL, 'e'},  {"extents", required_argument, NULL, 'x'},
        {"layout", required_argument, NULL, 'l'},  {"only", required_argument, NULL, 'o'},
        {"seconds", required_argument, NULL, 'S'}, {"explain", no_argument, NULL, 'E'},
        {"cases", required_argument, NULL, 'c'},   {"csv", required_argument, NULL, 'C'},
        {"regret", no_argument, NULL, 'R'},        {"counts", required_argument, NULL, 'W'},
        {"solver", required_argument, NULL, 'F'},  {"set", required_argument, NULL, 'P'},
        {"project", no_argument, NULL, 'p'},       {"bandwidth", required_argument, NULL, 'b'},
        {"help", no_argument, NULL, 'h'},          {NULL, 0, NULL, 0}};
    request asked = {.action = RUN};
    bool named = false, seeded = false;
    for (int option; (option = getopt_long(argc, argv, "", known, NULL)) != -1;)
        switch (option) {
        case 's':
            parse_suites(optarg, asked.chosen);
            named = true;
            break;
        case 'f':
            options->family = optarg;
            break;
        case 'r':
            options->seed = parse_number("--seed", optarg, 0, UINT64_MAX);
            seeded = true;
            break;
        case 'n':
            options->count = (int)parse_number("--count", optarg, 1, 1000000);
            seeded = true;
            break;
        case 'L':
            asked.action = LIST;
            break;
        case 'R':
            asked.action = REGRET;
            break;
        case 'p':
            asked.action = PROJECT;
            break;
        case 'b':
            options->bandwidth = 1e9 * parse_real("--bandwidth", optarg, 1, 100000);
            break;
        case 'W':
            options->counts = optarg;
            break;
        case 'F':
            bench_force_solver(optarg);
            break;
        case 'P':
            bench_force_parameter(optarg);
            break;
        case 'M':
            asked.action = SAMPLE_LIMITS;
            break;
        case 't':
            options->dtype = parse_type(optarg);
            break;
        case 'j':
            parse_teams(optarg, options);
            break;
        case 'e':
            options->einsum = optarg;
            break;
        case 'x':
            options->extents = optarg;
            break;
        case 'l':
            options->layout = parse_layout(optarg);
            break;
        case 'o':
            options->only = optarg;
            break;
        case 'S':
            options->seconds = parse_real("--seconds", optarg, 0, 3600);
            break;
        case 'E':
            options->explain = true;
            break;
        case 'c':
            options->cases = optarg;
            break;
        case 'C':
            asked.csv = optarg;
            break;
        default:
            print_usage(option == 'h' ? stdout : stderr);
            exit(option == 'h' ? EXIT_SUCCESS : 2);
        }
    if (optind < argc)
        bench_fail("%s is not an option: see --help", argv[optind]);
    if (*options->extents && !options->einsum)
        bench_fail("--extents goes with --einsum");
    if (options->einsum && (seeded || options->family || asked.action > REGRET))
        bench_fail(
            "--einsum does not go with --family, --seed, --count, --list or --sample-limits");
    if (options->counts && asked.action != REGRET)
        bench_fail("--counts goes with --regret");
    if ((asked.action == REGRET || asked.action == PROJECT) && !named && !seeded &&
        !options->family) {
        char regret[] = "workloads,contractions,random", project[] = "contractions";
        parse_suites(asked.action == REGRET ? regret : project, asked.chosen);
        named = true;
    }
    choose_suites(options, named, seeded, asked.chosen);
    return asked;
}

static void list_cases(const bench_options *options, const bool *chosen)
{
    int listed = 0;
    for (int i = 0; i < COUNT(suites); i++)
        if (chosen[i] && suites[i].has_cases) {
            bench_list_shapes(options, suites[i].name);
            listed++;
        }
    if (!listed)
        bench_fail("--list needs a suite that has cases, like workloads or random");
}

static void study_cases(const bench_options *options, const bool *chosen, const char *option,
                        void (*study)(const bench_options *, const char *const *))
{
    const char *names[COUNT(suites) + 1] = {NULL};
    for (int i = 0, count = 0; i < COUNT(suites); i++) {
        if (chosen[i] && !suites[i].has_cases && !options->einsum)
            bench_fail("%s needs a suite that has cases, and %s has none", option, suites[i].name);
        if (chosen[i])
            names[count++] = suites[i].name;
    }
    study(options, names);
}

static void skip_shape(const bench_options *options, const bench_shape *shape)
{
    (void)options;
    (void)shape;
}

static void run_suites(const bench_options *options, const bool *chosen)
{
    for (int i = 0; i < options->team_count; i++)
        bench_limits_for(options, options->teams[i]);
    if (options->einsum)
        bench_own(options);
    for (int i = 0; !options->einsum && i < COUNT(suites); i++)
        if (chosen[i])
            suites[i].run(options);
}

int main(int argc, char **argv)
{
    bench_options options = {.dtype = WEFT_F64,
                             .cases = BENCH_CASES,
                             .extents = "",
                             .seconds = 0.4,
                             .bandwidth = 300e9,
                             .seed = 1,
                             .count = 200};
    int all = weft_context_threads(NULL);
    for (int threads = 1; threads < all; threads *= 2)
        options.teams[options.team_count++] = threads;
    options.teams[options.team_count++] = all;
    request asked = parse_options(argc, argv, &options);
    /* `make bench` copies the output to a file, through a pipe. */
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    if (asked.action == REGRET)
        study_cases(&options, asked.chosen, "--regret", bench_regret);
    if (asked.action == LIST)
        list_cases(&options, asked.chosen);
    if (asked.action == SAMPLE_LIMITS)
        bench_sample_limits(&options);
    if (asked.action > PROJECT)
        return EXIT_SUCCESS;

    /* A bad case or family fails now, and not minutes into the run. */
    for (int i = 0; !options.einsum && i < COUNT(suites); i++)
        if (asked.chosen[i] && suites[i].has_cases)
            bench_each_shape(&options, suites[i].name, skip_shape);
    bench_report_open(asked.csv);
    printf("Weft %s, %s kernels, %s\n", weft_version(), weft_isa_name(weft_context_isa(NULL)),
           weft_dtype_name(options.dtype));
    bench_check(weft_context_print(NULL, stdout));
    if (asked.action == PROJECT)
        study_cases(&options, asked.chosen, "--project", bench_project);
    else
        run_suites(&options, asked.chosen);
    bench_report_close();
    return EXIT_SUCCESS;
}

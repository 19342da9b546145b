/* The benchmark's command line. */
#include "harness.h"
#include "runtime/report.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    void (*run)(const bench_options *);
} suites[] = {
    {"contractions", bench_contractions},
    {"awkward", bench_awkward},
    {"small", bench_small},
    {"transpositions", bench_transpositions},
    {"elementwise", bench_elementwise},
    {"weak", bench_weak},
    {"placement", bench_placement},
    {"embedding", bench_embedding},
    {"balance", bench_balance},
};

static const char usage[] =
    "Usage: make bench BENCH='OPTION...'\n"
    "Measures the machine's limits, then Weft beside them. Every result is checked.\n\n"
    "  --suite NAME,...    the suites to run (default: all), or none for the limits alone\n"
    "  --type TYPE         float32, float64 (default), complex64, complex128, int32 or int64\n"
    "  --threads N,...     thread counts (default: 1, 2, 4, ... up to all cores)\n"
    "  --einsum SPEC       your own case, like 'abc,db->adc', in place of the suites\n"
    "  --extents LIST      its extents, like a=100,b=200,c=300,d=20\n"
    "  --layout LAYOUT     first (default), last, mixed or view\n"
    "  --only LIST         only the cases with these numbers, like 1,4-6\n"
    "  --seconds S         repeat each measurement for about this long (default: 0.4)\n"
    "  --explain           print each plan\n"
    "  --cases FOLDER      where the shape files are\n"
    "  --csv FILE          also write the results there\n\n"
    "Suites:";

static void print_usage(FILE *stream)
{
    (void)fputs(usage, stream);
    for (int i = 0; i < COUNT(suites); i++)
        (void)fprintf(stream, " %s", suites[i].name);
    (void)fputc('\n', stream);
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
    static const char *const names[] = {"first", "last", "mixed", "view"};
    for (int i = 0; i < COUNT(names); i++)
        if (strcmp(text, names[i]) == 0)
            return i;
    bench_fail("there is no layout %s: see --help", text);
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

static double parse_seconds(const char *text)
{
    char *end;
    double seconds = strtod(text, &end);
    if (end == text || *end || !(seconds >= 0 && seconds <= 3600))
        bench_fail("--seconds takes a number from 0 to 3600, not %s", text);
    return seconds;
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

/* Returns the path of the CSV file, or NULL. */
static const char *parse_options(int argc, char **argv, bench_options *options, bool *chosen)
{
    static const struct option known[] = {{"suite", required_argument, NULL, 's'},
                                          {"type", required_argument, NULL, 't'},
                                          {"threads", required_argument, NULL, 'j'},
                                          {"einsum", required_argument, NULL, 'e'},
                                          {"extents", required_argument, NULL, 'x'},
                                          {"layout", required_argument, NULL, 'l'},
                                          {"only", required_argument, NULL, 'o'},
                                          {"seconds", required_argument, NULL, 'S'},
                                          {"explain", no_argument, NULL, 'E'},
                                          {"cases", required_argument, NULL, 'c'},
                                          {"csv", required_argument, NULL, 'C'},
                                          {"help", no_argument, NULL, 'h'},
                                          {NULL, 0, NULL, 0}};
    const char *csv = NULL;
    for (int option; (option = getopt_long(argc, argv, "", known, NULL)) != -1;)
        switch (option) {
        case 's':
            parse_suites(optarg, chosen);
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
            options->seconds = parse_seconds(optarg);
            break;
        case 'E':
            options->explain = true;
            break;
        case 'c':
            options->cases = optarg;
            break;
        case 'C':
            csv = optarg;
            break;
        default:
            print_usage(option == 'h' ? stdout : stderr);
            exit(option == 'h' ? EXIT_SUCCESS : 2);
        }
    if (optind < argc)
        bench_fail("%s is not an option: see --help", argv[optind]);
    if (*options->extents && !options->einsum)
        bench_fail("--extents goes with --einsum");
    return csv;
}

int main(int argc, char **argv)
{
    bench_options options = {
        .dtype = WEFT_F64, .cases = BENCH_CASES, .extents = "", .seconds = 0.4};
    int all = weft_context_threads(NULL);
    for (int threads = 1; threads < all; threads *= 2)
        options.teams[options.team_count++] = threads;
    options.teams[options.team_count++] = all;
    bool chosen[COUNT(suites)];
    for (int i = 0; i < COUNT(suites); i++)
        chosen[i] = true;
    bench_report_open(parse_options(argc, argv, &options, chosen));

    printf("Weft %s, %s kernels, %s\n", weft_version(), weft_isa_name(weft_context_isa(NULL)),
           weft_dtype_name(options.dtype));
    (void)fputs("Placement of the default team: ", stdout);
    weft_print_placement(NULL, stdout);
    putchar('\n');
    for (int i = 0; i < options.team_count; i++)
        bench_limits_for(&options, options.teams[i]);
    if (options.einsum)
        bench_own(&options);
    for (int i = 0; !options.einsum && i < COUNT(suites); i++)
        if (chosen[i])
            suites[i].run(&options);
    bench_report_close();
    return EXIT_SUCCESS;
}

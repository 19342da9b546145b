/* What the suites of the benchmark share: options, memory, timing and the report. */
#ifndef BENCH_HARNESS_H
#define BENCH_HARNESS_H

#include "runtime/context.h"

#include <weft/weft.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum { MOST_TEAMS = 16, MOST_FAMILIES = 32, FAMILY_SIZE = 32 };

typedef enum bench_layout { LAYOUT_FIRST, LAYOUT_LAST, LAYOUT_MIXED, LAYOUT_VIEW } bench_layout;

typedef struct bench_options {
    weft_dtype dtype; /* this and the layout are for the cases that have none of their own */
    int team_count, teams[MOST_TEAMS]; /* the thread counts to run */
    bench_layout layout;
    const char *cases;   /* the folder of the shape files */
    const char *only;    /* run only the cases with these numbers, like "1,4-6"; or NULL */
    const char *family;  /* run only the cases of this family; or NULL */
    uint64_t seed;       /* of the random suite */
    int count;           /* of its cases */
    const char *einsum;  /* the user's own case, or NULL */
    const char *extents; /* and its extents */
    double seconds;      /* stop repeating a measurement after this long */
    double bandwidth;    /* of the projected machine's memory, in bytes per second */
    bool explain;        /* print each plan */
    const char *counts;  /* where regret writes each candidate's work and time, or NULL */
} bench_options;

/* The machine's limits for one thread count, measured in this run. */
typedef struct bench_limits {
    double peak;         /* FLOP/s in double */
    double read;         /* bytes/s */
    double copy, stream; /* bytes read plus written per second, with plain and streaming stores */
} bench_limits;

/* One measurement. */
typedef struct bench_result {
    const char *name;
    const char *family; /* NULL or empty for none */
    weft_dtype dtype;
    int threads;
    double seconds;
    double flops;       /* 0 for an operation that only moves memory */
    double read, write; /* bytes of the inputs and of the output */
    bool unsteady;      /* the host disturbed it: see bench_time_teams */
} bench_result;

/* Prints the message and exits with status 1. */
_Noreturn void bench_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Fails with the library's message unless the status is WEFT_OK. */
void bench_check(weft_status status);

/* With whatever has been forced. */
weft_context bench_context(int threads);

/* `setting` is like "l2=262144". */
void bench_force_solver(const char *name);
void bench_force_parameter(const char *setting);
void bench_print_forcible(FILE *stream);

/* At least `bytes` of touched memory at a page boundary. There is one arena: the next call, and
 * bench_limits_for on its first use of a thread count, may move or overwrite it. */
char *bench_arena(size_t bytes);

/* Fills `count` floating elements with values from -1 to 1, or integers with small ones. */
void bench_randomise(weft_dtype dtype, void *data, int64_t count);

double bench_now(void);

/* The shortest time of one call, over repeats that take about `seconds` in all. Calls too short for
 * the clock are timed in batches. */
double bench_time(double seconds, void (*run)(void *), void *argument);

/* Times the same work on each of the options' teams, into `results`, whose other members stay.
 * `time` gives the shortest time of one team within about so many seconds. The teams take turns, so
 * that a busy spell of the host harms them alike. They go on while a result is unsteady: its best
 * time has not been seen twice, its speed-up exceeds its threads, or its team lacked its cores. */
void bench_time_teams(const bench_options *options,
                      double (*time)(void *argument, int team, double seconds), void *argument,
                      bench_result *results);

const bench_limits *bench_limits_for(const bench_options *options, int threads);

/* Whether a team is near its peak rate just now. A virtual machine may put two of its CPUs on one
 * core for a while. */
bool bench_has_its_cores(const bench_options *options, int threads);

/* Prints a brief measurement of the limits on the last thread count for each line of the standard
 * input, so that another program can sample them all through its run. */
void bench_sample_limits(const bench_options *options);

/* The peak rate in this type. */
double bench_peak(const bench_limits *limits, weft_dtype dtype);

/* The time that the machine's memory allows, and that all its limits do. */
double bench_memory_time(const bench_options *options, const bench_result *result);
double bench_roofline(const bench_options *options, const bench_result *result);

/* The report. A table ends with the geometric means of its rows for each family and thread count. A
 * row's speed-up is over the latest row of the same name on one thread. */
void bench_report_open(const char *csv_path);
void bench_table_begin(const char *suite, const char *title);
void bench_row(const bench_options *options, const bench_result *result);
void bench_table_end(void);
void bench_projected_row(const char *name, bool unequal, int threads, double seconds,
                         double speed_up, bool by_memory);
void bench_report_close(void);

/* The suites. Each checks its results and reports them. */
void bench_contractions(const bench_options *options);
void bench_awkward(const bench_options *options);
void bench_workloads(const bench_options *options);
void bench_random(const bench_options *options);
void bench_small(const bench_options *options);
void bench_transpositions(const bench_options *options);
void bench_elementwise(const bench_options *options);
void bench_everyday(const bench_options *options);
void bench_weak(const bench_options *options);
void bench_placement(const bench_options *options);
void bench_embedding(const bench_options *options);
void bench_stalls(const bench_options *options);
void bench_projection(const bench_options *options);
void bench_leaves(const bench_options *options);
void bench_own(const bench_options *options);

/* Times every candidate of the user's case, or else of these suites, whose list ends with NULL. */
void bench_regret(const bench_options *options, const char *const *suites);

/* Projects the scaling of the same. */
void bench_project(const bench_options *options, const char *const *suites);

#endif

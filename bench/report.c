/* The tables on the terminal and the CSV file. */
#include "harness.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum { MOST_GROUPS = (MOST_FAMILIES + 1) * MOST_TEAMS };

typedef struct means {
    char family[FAMILY_SIZE]; /* empty for all the rows */
    int threads, rows;
    double rate, roofline, peak; /* sums of logarithms */
    int speed_ups;
    double speed_up, worst;
    bool flops;
} means;

static struct {
    FILE *csv;
    const char *path, *suite;
    char serial_name[256];
    double serial_rate;
    int count;
    means groups[MOST_GROUPS];
} report;

void bench_report_open(const char *csv_path)
{
    report.path = csv_path;
    if (!csv_path)
        return;
    report.csv = fopen(csv_path, "w");
    if (!report.csv)
        bench_fail("cannot write %s: %s", csv_path, strerror(errno));
    (void)fputs("suite,case,type,threads,seconds,gflops,gbytes_per_second,roofline_share,"
                "peak_share,speed_up,efficiency,flops_per_byte,peak_gflops,memory_gbytes,family\n",
                report.csv);
}

void bench_report_close(void)
{
    if (report.csv && (ferror(report.csv) | fclose(report.csv)))
        bench_fail("cannot write %s: %s", report.path, strerror(errno));
}

void bench_table_begin(const char *suite, const char *title)
{
    report.suite = suite;
    report.count = 0;
    report.serial_name[0] = '\0';
    printf("\n%s\n%-34s %7s %11s %8s %7s %8s %5s %8s %10s\n", title, "case", "threads", "time",
           "GFLOP/s", "GB/s", "roofline", "peak", "speed-up", "efficiency");
}

static means *means_for(const char *family, int threads)
{
    means *sums = report.groups;
    for (; sums < report.groups + report.count; sums++)
        if (sums->threads == threads && strcmp(sums->family, family) == 0)
            return sums;
    if (report.count++ == MOST_GROUPS)
        bench_fail("more than %d families and thread counts in one table", MOST_GROUPS);
    *sums = (means){.threads = threads, .worst = INFINITY};
    (void)snprintf(sums->family, sizeof sums->family, "%s", family);
    return sums;
}

static void print_time(double seconds)
{
    static const char *const units[] = {"s ", "ms", "us", "ns"};
    int unit = 0;
    for (; seconds < 1 && unit < COUNT(units) - 1; unit++)
        seconds *= 1e3;
    printf(" %8.2f %s", seconds, units[unit]);
}

/* A number, or blanks of the same width if it does not apply. */
static void print_cell(int width, int decimals, double value, const char *unit)
{
    if (value > 0)
        printf(" %*.*f%s", width - (int)strlen(unit), decimals, value, unit);
    else
        printf(" %*s", width, "");
}

void bench_row(const bench_options *options, const bench_result *result)
{
    const bench_limits *limits = bench_limits_for(options, result->threads);
    const char *family = result->family ? result->family : "";
    double bytes = result->read + result->write;
    double gflops = result->flops / result->seconds / 1e9, gbytes = bytes / result->seconds / 1e9;
    double roofline = bench_roofline(options, result) / result->seconds;
    double peak = gflops * 1e9 / bench_peak(limits, result->dtype), speed_up = 0;
    /* By rate and not by time, since weak scaling gives more threads more work. */
    double rate = gflops > 0 ? gflops : gbytes;
    if (result->threads == 1) {
        (void)snprintf(report.serial_name, sizeof report.serial_name, "%s", result->name);
        report.serial_rate = result->unsteady ? 0 : rate;
    }
    /* A speed-up that the host's noise may have made is left out. */
    if (strcmp(report.serial_name, result->name) == 0 && !result->unsteady &&
        report.serial_rate > 0)
        speed_up = rate / report.serial_rate;

    printf("%-34s %7d", result->name, result->threads);
    print_time(result->seconds);
    print_cell(8, 1, gflops, "");
    print_cell(7, 1, gbytes, "");
    print_cell(8, 0, 100 * roofline, "%");
    print_cell(5, 0, 100 * peak, "%");
    print_cell(8, 2, speed_up, "");
    print_cell(10, 0, 100 * speed_up / result->threads, "%");
    puts(result->unsteady ? "  unsteady" : "");
    if (report.csv)
        (void)fprintf(report.csv,
                      "%s,\"%s\",%s,%d,%.6g,%.4g,%.4g,%.4g,%.4g,%.4g,%.4g,%.4g,%.4g,%.4g,%s\n",
                      report.suite, result->name, weft_dtype_name(result->dtype), result->threads,
                      result->seconds, gflops, gbytes, roofline, peak, speed_up,
                      speed_up / result->threads, result->flops / bytes,
                      bench_peak(limits, result->dtype) / 1e9, limits->stream / 1e9, family);

    for (int own = 0; own <= (*family != '\0'); own++) {
        means *sums = means_for(own ? family : "", result->threads);
        sums->rows++;
        sums->flops = gflops > 0;
        sums->rate += log(rate);
        sums->roofline += log(roofline);
        sums->peak += sums->flops ? log(peak) : 0;
        sums->worst = fmin(sums->worst, roofline);
        sums->speed_ups += speed_up > 0;
        sums->speed_up += speed_up > 0 ? log(speed_up) : 0;
    }
}

void bench_projected_row(const char *name, bool unequal, int threads, double seconds,
                         double speed_up, bool by_memory)
{
    if (report.csv)
        (void)fprintf(report.csv, "%s,\"%s\",,%d,%.6g,0,0,0,0,%.4g,%.4g,0,0,0,%s\n",
                      unequal ? "projection-unequal" : "projection", name, threads, seconds,
                      speed_up, speed_up / threads, by_memory ? "memory" : "arithmetic");
}

static void print_means(const means *sums)
{
    char name[64];
    (void)snprintf(name, sizeof name, "geometric mean%s%s", *sums->family ? " of " : "",
                   sums->family);
    double rate = exp(sums->rate / sums->rows);
    double speed_up = sums->speed_ups ? exp(sums->speed_up / sums->speed_ups) : 0;
    printf("%-34s %7d %11s", name, sums->threads, "");
    print_cell(8, 1, sums->flops ? rate : 0, "");
    print_cell(7, 1, sums->flops ? 0 : rate, "");
    print_cell(8, 0, 100 * exp(sums->roofline / sums->rows), "%");
    print_cell(5, 0, sums->flops ? 100 * exp(sums->peak / sums->rows) : 0, "%");
    print_cell(8, 2, speed_up, "");
    print_cell(10, 0, 100 * speed_up / sums->threads, "%");
    printf("  (worst: %.0f%% of the roofline)\n", 100 * sums->worst);
}

void bench_table_end(void)
{
    const means *end = report.groups + report.count;
    for (const means *sums = report.groups; sums < end; sums++)
        if (*sums->family && sums->rows < means_for("", sums->threads)->rows)
            print_means(sums);
    for (const means *sums = report.groups; sums < end; sums++)
        if (!*sums->family && sums->rows > 1)
            print_means(sums);
}

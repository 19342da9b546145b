#include "decomposition.h"

#include "dtypes.h"
#include "input.h"
#include "mask.h"
#include "progress.h"

#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

int option_ranks(const call *given, int64_t ranks[WEFT_MAX_ORDER + 1])
{
    const char *text = option_text(given, "ranks");
    int count = 0;
    for (const char *next = text; next; count++) {
        char *end;
        errno = 0;
        int64_t rank = strtoll(next, &end, 10);
        if (rank < 1 || errno || count > WEFT_MAX_ORDER || (*end && *end != ','))
            fail_usage(
                given->command->name,
                "--ranks takes whole numbers of 1 or more with commas between them, not '%s'",
                text);
        ranks[count] = rank;
        next = *end ? end + 1 : NULL;
    }
    return count;
}

double option_tolerance(const call *given)
{
    double max_error = option_real(given, "tolerance", 0);
    if (option_text(given, "tolerance") && (max_error == 0 || max_error >= 1))
        fail_usage(given->command->name,
                   "--tolerance is a relative error above 0 and below 1, such as 0.01");
    return max_error;
}

static bool show_progress(const weft_decomp_report *so_far, void *user)
{
    const decomposition *job = user;
    char remark[64];
    if (so_far->sweeps > 0)
        (void)snprintf(remark, sizeof remark, "sweep %d, error %.6g", so_far->sweeps,
                       so_far->error);
    else
        (void)snprintf(remark, sizeof remark, "truncated a mode, error %.6g", so_far->error);
    if (option_text(job->given, "verbose"))
        fprintf(stderr, "weft: %s\n", remark);
    else
        progress_remark(remark);
    return true;
}

static void start_computing(const call *given)
{
    if (option_text(given, "verbose"))
        progress_stop();
    else
        progress_start("computing", given->command->name);
}

static void show_warning(const char *message, void *user)
{
    const decomposition *job = user;
    warn("%s", message);
    start_computing(job->given);
}

static void read_options(decomposition *job)
{
    const call *given = job->given;
    job->options = (weft_decomp_options){
        .start = option_text(given, "seed") ? WEFT_DECOMP_RANDOM : WEFT_DECOMP_SINGULAR,
        .seed = (uint64_t)option_integer(given, "seed", 0, INT64_MAX, 0),
        .sweeps = (int)option_integer(given, "sweeps", 1, INT_MAX, 0),
        .tolerance = option_real(given, "min-change", 0),
        .progress = show_progress,
        .user = job};
    job->max_error = option_tolerance(given);
    int starts = (int)option_integer(given, "starts", 1, INT_MAX, 1);
    check(job->library.settings_create(&job->settings));
    check(job->library.set_starts(job->settings, starts));
    check(job->library.set_warning(job->settings, show_warning, job));
}

void decomposition_begin(decomposition *job)
{
    const call *given = job->given;
    const char *name = given->command->name;
    job->library = decomp_library_load(name);
    read_options(job);
    bool nan = option_choice(given, "missing", (const char *[]){"nan", NULL}) == 0;
    weft_dtype chosen = option_dtype(given);
    if (chosen && is_integer(chosen))
        fail_usage(name, "%s needs a floating --dtype, such as float32 or float64, not %s", name,
                   weft_dtype_name(chosen));
    job->output = parts_prepare(given);
    /* The mask comes first: it may be wide in its file, and is narrow once the tensor is read. */
    if (option_text(given, "mask"))
        job->mask = mask_read(given, option_text(given, "mask"));
    job->a = input_read(given, given->operands[0], false);
    if (is_integer(weft_tensor_dtype(job->a)))
        convert_tensor(given, given->operands[0], WEFT_F64, &job->a);
    check(job->library.set_missing(job->settings, nan, job->mask));
    start_computing(given);
}

void decomposition_check_tolerance(const decomposition *job, const char *cap)
{
    enum { ROUNDINGS = 5 };
    weft_dtype dtype = weft_tensor_dtype(job->a);
    double least = ROUNDINGS * (dtype == WEFT_F32 || dtype == WEFT_C64 ? FLT_EPSILON : DBL_EPSILON);
    if (job->max_error == 0)
        return;
    if (job->max_error < least)
        warn("%s cannot resolve a tolerance below %.0e, so the ranks count rounding errors too",
             weft_dtype_name(dtype), least);
    else if (job->report.error > job->max_error && option_text(job->given, cap))
        warn("the error is above the tolerance, because of the limits in --%s", cap);
    else if (job->report.error > job->max_error)
        warn("the error is above the tolerance, because of rounding");
}

static void print_summary(const decomposition *job)
{
    int count = job->middle ? weft_tensor_order(job->middle) : weft_tensor_order(job->a) - 1;
    printf(count > 1 || !job->middle ? "ranks:" : "rank:");
    for (int i = 0; i < count; i++)
        printf("%c%" PRId64, i ? ',' : ' ',
               job->middle ? weft_tensor_extents(job->middle)[i]
                           : weft_tensor_extents(job->factors[i])[2]);
    if (job->middle)
        printf("\nsweeps: %d", job->report.sweeps);
    printf("\nrelative error: %.7g\n", job->report.error);
}

void decomposition_write(decomposition *job, int count, const variable *parts)
{
    progress_stop();
    parts_write(&job->output, count, parts);
}

void decomposition_end(decomposition *job, int count, const variable *parts)
{
    int64_t before = weft_tensor_size(job->a), after = 0;
    for (int i = 0; i < count; i++) {
        after += weft_tensor_size(parts[i].tensor);
        weft_tensor_free((weft_tensor *)parts[i].tensor);
    }
    printf("compression: %.2f (%" PRId64 " numbers to %" PRId64 ")\n",
           (double)before / (double)after, before, after);
    job->library.settings_free(job->settings);
    weft_tensor_free(job->mask);
    weft_tensor_free(job->a);
}

void decomposition_finish(decomposition *job, const char *middle_name)
{
    if (!job->report.converged && (job->options.tolerance > 0 || job->options.sweeps == 0))
        warn("the error has not settled after %d sweeps: allow more with --sweeps",
             job->report.sweeps);
    char names[WEFT_MAX_ORDER][24];
    variable parts[1 + WEFT_MAX_ORDER] = {{middle_name, job->middle}};
    int count = job->middle != NULL;
    for (int mode = 0; mode < weft_tensor_order(job->a); mode++) {
        (void)snprintf(names[mode], sizeof names[mode], job->middle ? "factor%d" : "core%d", mode);
        parts[count++] = (variable){names[mode], job->factors[mode]};
    }
    decomposition_write(job, count, parts);
    print_summary(job);
    decomposition_end(job, count, parts);
}

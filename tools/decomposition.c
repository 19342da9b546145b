#include "decomposition.h"

#include "dtypes.h"
#include "folder.h"
#include "input.h"
#include "progress.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

static bool names_archive(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".npz") == 0 || strcasecmp(dot, ".mat") == 0 ||
                   strcasecmp(dot, ".m") == 0);
}

static void prepare_output(decomposition *job)
{
    const char *path = option_text(job->given, "output");
    if (!path)
        return;
    if (names_archive(path)) {
        job->file = output_prepare(job->given, path, true);
        return;
    }
    if (!path[0] || strcmp(path, "-") == 0 || weft_file_format_of(path) != WEFT_FILE_UNKNOWN)
        fail_usage(job->given->command->name,
                   "the model has several parts, so -o takes a folder or a .npz, .mat or .m file, "
                   "not '%s'",
                   path);
    folder_check(path);
    job->folder = path;
}

void decomposition_begin(decomposition *job)
{
    const call *given = job->given;
    const char *name = given->command->name;
    job->library = decomp_library_load(name);
    job->options = (weft_decomp_options){
        .start = option_text(given, "seed") ? WEFT_DECOMP_RANDOM : WEFT_DECOMP_SINGULAR,
        .seed = (uint64_t)option_integer(given, "seed", 0, INT64_MAX, 0),
        .sweeps = (int)option_integer(given, "sweeps", 1, INT_MAX, 0),
        .tolerance = option_real(given, "min-change", 0),
        .progress = show_progress,
        .user = job};
    weft_dtype chosen = option_dtype(given);
    if (chosen && chosen != WEFT_F32 && chosen != WEFT_F64)
        fail_usage(name, "%s needs --dtype float32 or float64, not %s", name,
                   weft_dtype_name(chosen));
    prepare_output(job);
    job->a = input_read(given, given->operands[0], false);
    if (is_integer(weft_tensor_dtype(job->a)))
        convert_tensor(given, given->operands[0], WEFT_F64, &job->a);
    if (option_text(given, "verbose"))
        progress_stop();
    else
        progress_start("computing", name);
}

/* Parts of an earlier model that stayed behind would pass for parts of this one. */
static void warn_of_leftovers(const decomposition *job, const char *middle_name)
{
    char *paths[] = {format_text("%s/factor%d.npy", job->folder, weft_tensor_order(job->a)),
                     format_text("%s/%s.npy", job->folder,
                                 strcmp(middle_name, "core") == 0 ? "weights" : "core")};
    for (int i = 0; i < 2; i++) {
        if (access(paths[i], F_OK) == 0)
            warn("%s was there before, and is no part of this model", paths[i]);
        free(paths[i]);
    }
}

static void write_model(decomposition *job, const char *middle_name)
{
    int order = weft_tensor_order(job->a);
    char names[WEFT_MAX_ORDER][24];
    variable parts[1 + WEFT_MAX_ORDER] = {{middle_name, job->middle}};
    for (int mode = 0; mode < order; mode++) {
        (void)snprintf(names[mode], sizeof names[mode], "factor%d", mode);
        parts[1 + mode] = (variable){names[mode], job->factors[mode]};
    }
    if (job->folder) {
        folder_write(job->folder, 1 + order, parts);
        warn_of_leftovers(job, middle_name);
    } else if (job->file.given) {
        output_write(&job->file, 1 + order, parts);
    }
}

static void print_summary(const decomposition *job)
{
    int count = weft_tensor_order(job->middle);
    printf(count > 1 ? "ranks:" : "rank:");
    for (int mode = 0; mode < count; mode++)
        printf("%c%" PRId64, mode ? ',' : ' ', weft_tensor_extents(job->middle)[mode]);
    int64_t before = weft_tensor_size(job->a), after = weft_tensor_size(job->middle);
    for (int mode = 0; mode < weft_tensor_order(job->a); mode++)
        after += weft_tensor_size(job->factors[mode]);
    printf("\nsweeps: %d\nrelative error: %.7g\n", job->report.sweeps, job->report.error);
    printf("compression: %.2f (%" PRId64 " numbers to %" PRId64 ")\n",
           (double)before / (double)after, before, after);
}

void decomposition_finish(decomposition *job, const char *middle_name)
{
    progress_stop();
    if (!job->report.converged && (job->options.tolerance > 0 || job->options.sweeps == 0))
        warn("the error has not settled after %d sweeps: allow more with --sweeps",
             job->report.sweeps);
    write_model(job, middle_name);
    print_summary(job);
    for (int mode = 0; mode < weft_tensor_order(job->a); mode++)
        weft_tensor_free(job->factors[mode]);
    weft_tensor_free(job->middle);
    weft_tensor_free(job->a);
}

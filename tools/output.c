#include "output.h"

#include "interrupt.h"
#include "progress.h"
#include "protect.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct output_format {
    const char *name; /* for --format, and the extension */
    weft_file_format plain;
    bool binary;
    const archive_format *archive;
};

/* A format that is neither plain nor an archive is the MATLAB script. */
static const output_format formats[] = {
    {"tns", WEFT_FILE_TNS, false, NULL},
    {"csv", WEFT_FILE_CSV, false, NULL},
    {"tsv", WEFT_FILE_TSV, false, NULL},
    {"txt", WEFT_FILE_TXT, false, NULL},
    {"npy", WEFT_FILE_NPY, true, NULL},
    {"npz", 0, true, &npz_format},
    {"mat", 0, true, &mat_format},
    {"mat7.3", 0, true, &mat73_format},
    {"m", 0, false, NULL},
};

enum { FORMATS = sizeof formats / sizeof *formats, COPY_BYTES = 1 << 16 };

static const output_format *choose_format(const call *given, const char *path)
{
    const char *names[FORMATS + 1] = {NULL};
    for (int i = 0; i < FORMATS; i++)
        names[i] = formats[i].name;
    int choice = option_choice(given, "format", names);
    if (choice >= 0 || !path)
        return &formats[choice < 0 ? 0 : choice];
    const char *dot = strrchr(path, '.');
    for (int i = 0; dot && i < FORMATS; i++)
        if (strcasecmp(dot + 1, names[i]) == 0)
            return &formats[i];
    fail_usage(given->command->name,
               "'%s' does not end in .npy, .npz, .mat, .tns, .csv, .tsv, .txt or .m: rename it, or "
               "pass --format",
               path);
}

/* The script writer knows MATLAB's rules, so a trial with it settles .mat files too. */
static void check_name(const output *target, const char *name)
{
    const output_format *format = target->format;
    if (format->plain)
        return;
    if (format->archive && !format->archive->matlab_names) {
        if (!name[0] || strpbrk(name, "/\\"))
            fail("'%s' cannot name an array: it is empty or has a slash", name);
        return;
    }
    char statement[256];
    FILE *trial = fmemopen(statement, sizeof statement, "w");
    if (!trial)
        fail("out of memory");
    check(
        weft_iter_write_matlab((weft_iter){.data = &(double){0}, .dtype = WEFT_F64}, name, trial));
    (void)fclose(trial);
}

/* The caller frees the name. */
static char *folder_of(const char *path)
{
    char *copy = format_text("%s", path), *folder = format_text("%s", dirname(copy));
    free(copy);
    return folder;
}

static void check_path(const char *path)
{
    struct stat status;
    char *folder = folder_of(path);
    bool exists = stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode))
        fail("%s is a folder", path);
    if (access(exists ? path : folder, W_OK) != 0)
        fail("cannot write %s: %s", path, strerror(errno));
    free(folder);
}

output output_prepare(const call *given, const char *operand, bool several)
{
    const char *command = given->command->name;
    output target = {.given = given, .operand = operand};
    if (operand && strcmp(operand, "-") != 0)
        target.place = location_parse(operand);
    const char *path = target.place.path;
    target.format = choose_format(given, path);
    bool terminal = !path && isatty(STDOUT_FILENO);
    target.readable = terminal && !option_text(given, "format");

    if (terminal && target.format->binary)
        fail_usage(command, "%s is not for a terminal: redirect it, or pass -o",
                   target.format->name);
    if (several && target.format->plain && (path || target.format->binary))
        fail_usage(command, "%s has several results, which need .npz, .mat or .m", command);
    if (several && target.place.name)
        fail_usage(command, "%s has several results, so '%s' cannot name them", command,
                   target.place.name);
    if (target.format->archive)
        archive_require(target.format->archive);
    if (path)
        check_path(path);
    if (target.place.name)
        check_name(&target, target.place.name);
    if (path)
        protect_other_variables(given, operand, &target.place);
    return target;
}

typedef struct delivery {
    const output *target;
    int count;
    const variable *results;
    const char *failure; /* its cause, if that is not the library's last error */
} delivery;

static const char *copy_file(const char *path, FILE *stream)
{
    char buffer[COPY_BYTES];
    FILE *source = fopen(path, "rb");
    if (!source)
        return strerror(errno);
    size_t count;
    while ((count = fread(buffer, 1, sizeof buffer, source)) > 0 &&
           fwrite(buffer, 1, count, stream) == count)
        continue;
    const char *failure = ferror(source) || ferror(stream) ? strerror(errno) : NULL;
    (void)fclose(source);
    return failure;
}

/* Beside the output if that is a file, since its disk must have the room anyway. */
static char *scratch_folder(const char *path)
{
    struct stat status;
    if (path && (lstat(path, &status) != 0 || S_ISREG(status.st_mode)))
        return folder_of(path);
    const char *folder = getenv("TMPDIR");
    return format_text("%s", folder && folder[0] ? folder : "/tmp");
}

/* matio and libzip write only to a file that has a name. */
static const char *write_archive(const delivery *job, FILE *stream)
{
    char *parent = scratch_folder(job->target->place.path);
    char *folder = format_text("%s/.weft-XXXXXX", parent);
    const char *failure = mkdtemp(folder) ? NULL : strerror(errno);
    if (!failure) {
        char *scratch = format_text("%s/archive", folder);
        failure = job->target->format->archive->write(job->target->given->ctx, job->count,
                                                      job->results, scratch);
        if (!failure && !interrupted())
            failure = copy_file(scratch, stream);
        (void)unlink(scratch);
        (void)rmdir(folder);
        free(scratch);
    }
    free(folder);
    free(parent);
    return failure;
}

static weft_status write_variable(const delivery *job, variable result, FILE *stream)
{
    weft_file_format plain = job->target->format->plain;
    if (!plain)
        return weft_write_matlab(result.tensor, result.name, stream);
    if (job->count > 1)
        fprintf(stream, "# %s\n", result.name);
    return job->target->readable ? weft_print(result.tensor, stream)
                                 : weft_write(result.tensor, plain, stream);
}

static weft_status write_results(FILE *stream, void *user)
{
    delivery *job = user;
    weft_status status = WEFT_OK;
    interrupts_break(stream);
    if (job->target->format->archive)
        job->failure = write_archive(job, stream);
    else
        for (int i = 0; i < job->count && status == WEFT_OK; i++)
            status = write_variable(job, job->results[i], stream);
    interrupts_break(NULL);
    if (status != WEFT_OK)
        job->failure = weft_last_error();
    return interrupted() ? WEFT_ERROR_CANCELLED : job->failure ? WEFT_ERROR_IO : WEFT_OK;
}

void output_write(output *target, int count, const variable *results)
{
    const char *path = target->place.path;
    variable renamed = {target->place.name, results[0].tensor};
    delivery job = {target, count, renamed.name ? &renamed : results, NULL};
    for (int i = 0; i < count; i++)
        check_name(target, job.results[i].name);
    /* Once more, since the file may have changed during the work. */
    if (path)
        protect_other_variables(target->given, target->operand, &target->place);
    if (path)
        progress_start("writing", path);
    else
        progress_stop();

    interrupts_defer();
    weft_status status =
        path ? weft_save_with(write_results, &job, path) : write_results(stdout, &job);
    progress_stop();
    interrupts_resume();
    if (job.failure)
        fail("%s: %s", path ? path : "standard output", job.failure);
    check(status);
    free(target->place.path);
}

void output_write_one(output *target, const char *name, weft_tensor *result)
{
    if (result)
        output_write(target, 1, &(variable){name, result});
    else
        free(target->place.path);
    weft_tensor_free(result);
}

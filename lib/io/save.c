#include "base/error.h"
#include "io/codecs.h"
#include "io/path.h"
#include "io/replace.h"
#include "io/stream.h"
#include "iter/check.h"

typedef struct writing {
    weft_iter a;
    weft_file_format format;
} writing;

static weft_status write_format(FILE *stream, void *user)
{
    const writing *job = user;
    switch (job->format) {
    case WEFT_FILE_NPY:
        return weft_npy_write(job->a, stream);
    case WEFT_FILE_TNS:
        return weft_tns_write(job->a, stream);
    case WEFT_FILE_CSV:
        return weft_table_write(job->a, ',', stream);
    case WEFT_FILE_TSV:
        return weft_table_write(job->a, '\t', stream);
    case WEFT_FILE_TXT:
        return weft_table_write(job->a, ' ', stream);
    default:
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%d is no format to write", (int)job->format);
    }
}

static weft_status check_numbers(const char *operation, const weft_iter *a)
{
    WEFT_TRY(weft_check_input(operation, "A", a));
    if (a->dtype == WEFT_OPAQUE)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: A is opaque, but files hold numbers", operation);
    return WEFT_OK;
}

weft_status weft_iter_write(weft_iter a, weft_file_format format, FILE *stream)
{
    WEFT_TRY(check_numbers("write", &a));
    WEFT_TRY(weft_require("write", "the stream", stream));
    weft_status status = write_format(stream, &(writing){a, format});
    return weft_name_failure(status == WEFT_OK ? weft_stream_flush(stream) : status, "write", NULL);
}

weft_status weft_write(const weft_tensor *a, weft_file_format format, FILE *stream)
{
    WEFT_TRY(weft_require("write", "A", a));
    return weft_iter_write(weft_tensor_iter(a), format, stream);
}

typedef struct delegation {
    weft_writer *writer;
    void *user;
    weft_status status;
} delegation;

static weft_status delegate(FILE *stream, void *user)
{
    delegation *job = user;
    job->status = job->writer(stream, job->user);
    return job->status;
}

weft_status weft_save_with(weft_writer *writer, void *user, const char *path)
{
    WEFT_TRY(weft_require("save", "the path", path));
    if (!writer)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "save: the writer is NULL");
    delegation job = {writer, user, WEFT_OK};
    weft_status status = weft_replace_file(path, delegate, &job);
    return job.status != WEFT_OK ? job.status : weft_name_failure(status, "save", path);
}

weft_status weft_iter_save(weft_iter a, const char *path)
{
    WEFT_TRY(check_numbers("save", &a));
    WEFT_TRY(weft_require("save", "the path", path));
    writing job = {a, weft_file_format_of(path)};
    weft_status status =
        job.format == WEFT_FILE_UNKNOWN
            ? WEFT_FAIL(WEFT_ERROR_ARGUMENT, "the name must end in .npy, .tns, .csv, .tsv or .txt")
            : weft_replace_file(path, write_format, &job);
    return weft_name_failure(status, "save", path);
}

weft_status weft_save(const weft_tensor *a, const char *path)
{
    WEFT_TRY(weft_require("save", "A", a));
    return weft_iter_save(weft_tensor_iter(a), path);
}

/* NumPy's .npz: a zip archive with one .npy file for each array. */
#include "archive.h"

#ifdef WEFT_HAVE_LIBZIP

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#define MEMBER_SUFFIX ".npy"

static char cause[256];

static const char *remember(const char *text)
{
    (void)snprintf(cause, sizeof cause, "%s", text);
    return cause;
}

/* On failure NULL, and `cause` says why. */
static zip_t *open_archive(const char *path, int flags)
{
    int code;
    zip_t *archive = zip_open(path, flags, &code);
    if (!archive) {
        zip_error_t error;
        zip_error_init_with_code(&error, code);
        remember(code == ZIP_ER_NOZIP ? "the file is no zip archive, or has been cut short"
                                      : zip_error_strerror(&error));
        zip_error_fini(&error);
    }
    return archive;
}

static const char *list_arrays(const char *path, name_list *list)
{
    zip_t *archive = open_archive(path, ZIP_RDONLY);
    if (!archive)
        return cause;
    const char *failure = NULL;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive, 0) && !failure; i++) {
        const char *name = zip_get_name(archive, (zip_uint64_t)i, 0);
        const char *dot = name ? strrchr(name, '.') : NULL;
        if (!name)
            failure = remember(zip_strerror(archive));
        else if (dot && strcmp(dot, MEMBER_SUFFIX) == 0)
            name_list_add(list, name, (size_t)(dot - name));
        else
            list->extra = "members that are no " MEMBER_SUFFIX " files";
    }
    zip_discard(archive);
    return failure;
}

/* Like NumPy, this takes the last of several with one name, which appending to an archive leaves.
 */
static zip_uint64_t find_member(zip_t *archive, const char *name)
{
    zip_int64_t index = zip_get_num_entries(archive, 0);
    while (index-- > 0) {
        const char *found = zip_get_name(archive, (zip_uint64_t)index, 0);
        if (found && strcmp(found, name) == 0)
            break;
    }
    return (zip_uint64_t)index;
}

/* A member as a stream that can seek, so that the library learns its size before it allocates. */
typedef struct member {
    zip_t *archive;
    zip_stat_t status;
    zip_file_t *file;
    int64_t position; /* of the stream */
    int64_t unpacked; /* the position of `file` */
    const char *failure;
} member;

static ssize_t unpack(member *source, char *buffer, size_t size)
{
    zip_int64_t count = zip_fread(source->file, buffer, size);
    if (count < 0)
        source->failure = remember(zip_file_strerror(source->file));
    else
        source->unpacked += count;
    return (ssize_t)count;
}

/* Compressed data can only be read onwards, so going back means starting again. */
static ssize_t read_member(void *cookie, char *buffer, size_t size)
{
    member *source = cookie;
    if (!source->file || source->position < source->unpacked) {
        if (source->file)
            zip_fclose(source->file);
        source->file = zip_fopen_index(source->archive, source->status.index, 0);
        source->unpacked = 0;
    }
    if (!source->file) {
        source->failure = remember(zip_strerror(source->archive));
        return -1;
    }
    while (source->unpacked < source->position) {
        size_t gap = (size_t)(source->position - source->unpacked);
        ssize_t count = unpack(source, buffer, gap < size ? gap : size);
        if (count <= 0)
            return count;
    }
    ssize_t count = unpack(source, buffer, size);
    source->position = source->unpacked;
    return count;
}

static int seek_member(void *cookie, int64_t *offset, int origin)
{
    member *source = cookie;
    int64_t base = origin == SEEK_END ? (int64_t)source->status.size : source->position;
    if (__builtin_add_overflow(origin == SEEK_SET ? 0 : base, *offset, offset) || *offset < 0)
        return -1;
    source->position = *offset;
    return 0;
}

#ifdef HAVE_FOPENCOOKIE

static FILE *open_member(member *source)
{
    return fopencookie(source, "r",
                       (cookie_io_functions_t){.read = read_member, .seek = seek_member});
}

#else /* macOS and the BSDs have the same under another name, with other types */

static int read_for_funopen(void *cookie, char *buffer, int size)
{
    return (int)read_member(cookie, buffer, (size_t)size);
}

static off_t seek_for_funopen(void *cookie, off_t offset, int origin)
{
    int64_t position = offset;
    return seek_member(cookie, &position, origin) == 0 ? position : -1;
}

static FILE *open_member(member *source)
{
    return funopen(source, read_for_funopen, NULL, seek_for_funopen, NULL);
}

#endif

static weft_tensor *read_array(const weft_context *ctx, const char *path, const char *name,
                               const char *fields)
{
    (void)fields;
    member source = {.archive = open_archive(path, ZIP_RDONLY)};
    if (!source.archive)
        fail("%s: %s", path, cause);
    char *member_name = format_text("%s" MEMBER_SUFFIX, name);
    if (zip_stat_index(source.archive, find_member(source.archive, member_name), 0,
                       &source.status) != 0)
        fail("%s:%s: %s", path, name, zip_strerror(source.archive));
    free(member_name);
    FILE *stream = open_member(&source);
    if (!stream)
        fail("out of memory");

    weft_tensor *tensor = NULL;
    weft_status status = weft_read(ctx, stream, WEFT_FILE_NPY, NULL, &tensor);
    /* libzip compares the checksum when it reaches the end. */
    while (status == WEFT_OK && getc(stream) != EOF)
        continue;
    if (source.failure || status != WEFT_OK)
        fail("%s:%s: %s", path, name, source.failure ? source.failure : weft_last_error());
    (void)fclose(stream);
    zip_fclose(source.file);
    zip_discard(source.archive);
    return tensor;
}

/* Not compressed, like numpy.savez. */
static const char *add_array(zip_t *archive, variable array)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    if (!stream)
        return strerror(errno);
    weft_status status = weft_write(array.tensor, WEFT_FILE_NPY, stream);
    bool complete = fclose(stream) == 0 && status == WEFT_OK;
    zip_source_t *source = complete ? zip_source_buffer(archive, bytes, size, true) : NULL;
    if (!source) {
        free(bytes);
        return "out of memory";
    }
    char *member_name = format_text("%s" MEMBER_SUFFIX, array.name);
    zip_int64_t index = zip_file_add(archive, member_name, source, ZIP_FL_ENC_GUESS);
    free(member_name);
    if (index < 0)
        zip_source_free(source);
    if (index < 0 || zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0) != 0)
        return remember(zip_strerror(archive));
    return NULL;
}

static const char *write_arrays(const weft_context *ctx, int count, const variable *variables,
                                const char *path)
{
    (void)ctx;
    zip_t *archive = open_archive(path, ZIP_CREATE | ZIP_TRUNCATE);
    if (!archive)
        return cause;
    const char *failure = NULL;
    for (int i = 0; i < count && !failure; i++)
        failure = add_array(archive, variables[i]);
    if (!failure && zip_close(archive) != 0)
        failure = remember(zip_strerror(archive));
    if (failure)
        zip_discard(archive);
    return failure;
}

const archive_format npz_format = {".npz",      "libzip-dev", false,
                                   list_arrays, read_array,   write_arrays};

#else

const archive_format npz_format = {.extension = ".npz", .package = "libzip-dev"};

#endif

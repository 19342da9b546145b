#include "io/replace.h"

#include "base/error.h"
#include "io/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LINK_LIMIT = 40, NAME_ATTEMPTS = 1000 };

/* The new content, in the target's folder so that it can be renamed. */
typedef struct draft {
    char target[PATH_MAX];
    int folder_length; /* with its last slash */
    char name[PATH_MAX + 64];
    bool named;
    char handle[32]; /* the path under /proc of a draft that has no name yet */
} draft;

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* A symbolic link stays, and what it points to is replaced, or made. */
static weft_status find_target(const char *path, draft *file)
{
    char link[PATH_MAX];
    size_t length = strlen(path);
    for (int links = 0, start = 0; links < LINK_LIMIT; links++) {
        errno = ENAMETOOLONG;
        if ((size_t)start + length >= PATH_MAX)
            return weft_system_failure("create the file");
        memcpy(file->target + start, path, length);
        file->target[(size_t)start + length] = '\0';
        file->folder_length = folder_length(file->target);
        ssize_t count = readlink(file->target, link, sizeof link);
        if (count < 0 && errno != EINVAL && errno != ENOENT)
            return weft_system_failure("examine the file");
        if (count <= 0)
            return WEFT_OK;
        path = link;
        length = (size_t)count;
        start = link[0] == '/' ? 0 : file->folder_length;
    }
    errno = ELOOP;
    return weft_system_failure("create the file");
}

/* A file without a name vanishes with a process that is killed. -1 where the system has none. */
static int open_nameless(draft *file, mode_t mode)
{
    int descriptor = -1;
#ifdef O_TMPFILE
    (void)snprintf(file->name, sizeof file->name, "%.*s.", file->folder_length, file->target);
    descriptor = open(file->name, O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
#else
    (void)mode;
#endif
    (void)snprintf(file->handle, sizeof file->handle, "/proc/self/fd/%d", descriptor);
    if (descriptor >= 0 && access(file->handle, F_OK) != 0) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

/* Under a name that nothing has, links the nameless draft, or else creates one and returns its
 * descriptor. Negative on failure. */
static int claim_name(draft *file, bool nameless, mode_t mode)
{
    static atomic_uint serial;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        (void)snprintf(file->name, sizeof file->name, "%.*s.weft-%ld-%u.tmp", file->folder_length,
                       file->target, (long)getpid(), atomic_fetch_add(&serial, 1));
        int result = nameless
                         ? linkat(AT_FDCWD, file->handle, AT_FDCWD, file->name, AT_SYMLINK_FOLLOW)
                         : open(file->name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        file->named = result >= 0;
        if (file->named || errno != EEXIST)
            return result;
    }
    return -1;
}

/* As far as the file system and this process's rights allow. */
static void inherit_access(int descriptor, const struct stat *old)
{
    bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                      fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    (void)fchmod(descriptor, old->st_mode & (same_group ? 0777 : 0707));
}

static weft_status fill(FILE *stream, weft_writer writer, void *user)
{
    WEFT_TRY(writer(stream, user));
    return weft_stream_flush(stream);
}

static weft_status close_stream(FILE *stream, weft_status status)
{
    return fclose(stream) != 0 && status == WEFT_OK ? weft_system_failure("write") : status;
}

static weft_status write_draft(draft *file, const struct stat *old, weft_writer writer, void *user)
{
    mode_t mode = old ? 0600 : 0666;
    int descriptor = open_nameless(file, mode);
    if (descriptor < 0)
        descriptor = claim_name(file, false, mode);
    if (descriptor < 0)
        return weft_system_failure("create a file in that folder");
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) {
        weft_status status = weft_system_failure("open the file");
        close(descriptor);
        return status;
    }
    weft_status status = fill(stream, writer, user);
    if (status == WEFT_OK && old)
        inherit_access(descriptor, old);
    /* Without this a power cut could leave the new name on data that never reached the disk. */
    if (status == WEFT_OK && fsync(descriptor) != 0 && errno != EINVAL)
        status = weft_system_failure("write");
    if (status == WEFT_OK && !file->named && claim_name(file, true, mode) < 0)
        status = weft_system_failure("create a file in that folder");
    return close_stream(stream, status);
}

/* These stand for a descriptor that is open already, even if that is on a regular file. */
static bool names_descriptor(const char *path)
{
    return strcmp(path, "/dev/stdout") == 0 || strcmp(path, "/dev/stderr") == 0 ||
           strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 ||
           strncmp(path, "/proc/self/fd/", strlen("/proc/self/fd/")) == 0;
}

weft_status weft_replace_file(const char *path, weft_writer writer, void *user)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT)
        return weft_system_failure("examine the file");
    if (exists && (!S_ISREG(old.st_mode) || names_descriptor(path))) {
        FILE *stream = fopen(path, "abe");
        return stream ? close_stream(stream, fill(stream, writer, user))
                      : weft_system_failure("open the file");
    }
    if (exists && faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0)
        return weft_system_failure("replace the file");

    draft file = {.named = false};
    WEFT_TRY(find_target(path, &file));
    weft_status status = write_draft(&file, exists ? &old : NULL, writer, user);
    if (status == WEFT_OK && rename(file.name, file.target) != 0)
        status = weft_system_failure("replace the file");
    if (status != WEFT_OK && file.named)
        (void)unlink(file.name);
    return status;
}

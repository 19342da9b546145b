#include "folder.h"

#include "fail.h"
#include "interrupt.h"
#include "progress.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void folder_check(const char *folder)
{
    char *copy = format_text("%s", folder), *nearest = copy;
    struct stat status;
    int outcome;
    while ((outcome = stat(nearest, &status)) != 0 && errno == ENOENT && strcmp(nearest, ".") != 0)
        nearest = dirname(nearest);
    if (outcome == 0 && !S_ISDIR(status.st_mode))
        fail("%s is not a folder", nearest);
    if (outcome != 0 || access(nearest, W_OK | X_OK) != 0)
        fail("cannot write into %s: %s", folder, strerror(errno));
    free(copy);
}

static void make_folders(const char *folder)
{
    char *path = format_text("%s/", folder);
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            fail("cannot make the folder %s: %s", path, strerror(errno));
    }
    free(path);
}

/* Renaming would pass over write protection, and would stop halfway at a folder. */
static void check_replaceable(const char *folder, const char *name)
{
    char *path = format_text("%s/%s.npy", folder, name);
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        fail("%s is no regular file", path);
    if (exists ? access(path, W_OK) != 0 : errno != ENOENT)
        fail("cannot write %s: %s", path, strerror(errno));
    free(path);
}

/* Returns the cause of a failure, or NULL. */
static const char *save_all(const char *scratch, int count, const variable *results)
{
    const char *failure = NULL;
    for (int i = 0; i < count && !failure; i++) {
        char *path = format_text("%s/%s.npy", scratch, results[i].name);
        if (weft_save(results[i].tensor, path) != WEFT_OK)
            failure = weft_last_error();
        else if (interrupted())
            failure = "interrupted";
        free(path);
    }
    return failure;
}

void folder_write(const char *folder, int count, const variable *results)
{
    for (int i = 0; i < count; i++)
        check_replaceable(folder, results[i].name);
    make_folders(folder);
    progress_start("writing", folder);
    interrupts_defer();
    char *scratch = format_text("%s/.weft-XXXXXX", folder);
    const char *failure = mkdtemp(scratch) ? save_all(scratch, count, results) : strerror(errno);
    for (int i = 0; i < count; i++) {
        char *from = format_text("%s/%s.npy", scratch, results[i].name);
        char *to = format_text("%s/%s.npy", folder, results[i].name);
        struct stat old;
        if (!failure && stat(to, &old) == 0)
            (void)chmod(from, old.st_mode & 0777);
        if (!failure && rename(from, to) != 0)
            failure = strerror(errno);
        (void)unlink(from);
        free(from);
        free(to);
    }
    (void)rmdir(scratch);
    free(scratch);
    progress_stop();
    interrupts_resume();
    if (failure)
        fail("%s: %s", folder, failure);
}

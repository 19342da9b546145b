#include "parts.h"

#include "folder.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool names_archive(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".npz") == 0 || strcasecmp(dot, ".mat") == 0 ||
                   strcasecmp(dot, ".m") == 0);
}

parts_output parts_prepare(const call *given)
{
    const char *path = option_text(given, "output");
    if (!path)
        return (parts_output){0};
    if (names_archive(path))
        return (parts_output){.file = output_prepare(given, path, true)};
    if (!path[0] || strcmp(path, "-") == 0 || weft_file_format_of(path) != WEFT_FILE_UNKNOWN)
        fail_usage(given->command->name,
                   "the model has several parts, so -o takes a folder or a .npz, .mat or .m file, "
                   "not '%s'",
                   path);
    folder_check(path);
    return (parts_output){.folder = path};
}

static bool has_part(const char *name, int count, const variable *parts)
{
    for (int i = 0; i < count; i++)
        if (strcmp(parts[i].name, name) == 0)
            return true;
    return false;
}

static void warn_if_left(const char *folder, const char *name, int count, const variable *parts)
{
    char *path = format_text("%s/%s.npy", folder, name);
    if (!has_part(name, count, parts) && access(path, F_OK) == 0)
        warn("%s was there before, and is no part of this model", path);
    free(path);
}

/* Parts of an earlier model that stayed behind would pass for parts of this one. Of those with
 * numbers, the first is named. */
static void warn_of_leftovers(const char *folder, int count, const variable *parts)
{
    static const char *const series[] = {"factor", "core", NULL};
    static const char *const singles[] = {"core", "weights", "u", "s", "v", "q", "r", NULL};
    for (int i = 0; singles[i]; i++)
        warn_if_left(folder, singles[i], count, parts);
    for (int i = 0; series[i]; i++) {
        char name[24];
        int number = 0;
        do
            (void)snprintf(name, sizeof name, "%s%d", series[i], number++);
        while (has_part(name, count, parts));
        warn_if_left(folder, name, count, parts);
    }
}

void parts_write(parts_output *target, int count, const variable *parts)
{
    if (target->folder) {
        folder_write(target->folder, count, parts);
        warn_of_leftovers(target->folder, count, parts);
    } else if (target->file.given) {
        output_write(&target->file, count, parts);
    }
}

#include "runtime/quota.h"

#include "base/arithmetic.h"
#include "runtime/system_files.h"

#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A line of /proc/self/mountinfo; see proc(5). */
typedef struct mount {
    char *group; /* the control group that appears at the mount point */
    char *point;
    char *type;
    char *options;
} mount;

static int quota_of_group(const char *directory, bool unified)
{
    int64_t quota = weft_read_number(directory, unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
    int64_t period = unified ? weft_read_number(directory, "cpu.max", 1)
                             : weft_read_number(directory, "cpu.cfs_period_us", 0);
    return quota > 0 && period > 0 ? (int)weft_min((quota - 1) / period + 1, INT_MAX) : 0;
}

static int tighter(int a, int b)
{
    return a && (!b || a < b) ? a : b;
}

/* Whether a comma-separated list names the CPU controller, which "cpuset" does not. */
static bool lists_cpu(char *list)
{
    for (const char *item; (item = strsep(&list, ","));)
        if (strcmp(item, "cpu") == 0)
            return true;
    return false;
}

/* Copies the process's group in one hierarchy, from lines "number:controllers:group". */
static bool find_group(const char *root, bool unified, char *group)
{
    FILE *file = weft_open_in(root, "proc/self/cgroup");
    if (!file)
        return false;
    bool found = false;
    char line[WEFT_PATH_SIZE];
    while (!found && fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        found = rest && (unified ? *controllers == '\0' : lists_cpu(controllers));
        if (found)
            snprintf(group, WEFT_PATH_SIZE, "%s", strsep(&rest, "\n"));
    }
    fclose(file);
    return found;
}

/* The kernel writes spaces and backslashes in a mount's paths as three octal digits. */
static void unescape(char *path)
{
    char *to = path;
    for (const char *from = path; *from; from++) {
        if (*from == '\\' && strspn(from + 1, "01234567") >= 3) {
            *to++ = (char)((from[1] - '0') * 64 + (from[2] - '0') * 8 + (from[3] - '0'));
            from += 3;
        } else {
            *to++ = *from;
        }
    }
    *to = '\0';
}

static bool parse_mount(char *line, mount *entry)
{
    char *rest = strstr(line, " - ");
    if (!rest)
        return false;
    *rest = '\0';
    rest += strlen(" - ");
    for (int field = 0; field < 4; field++)
        entry->group = strsep(&line, " ");
    entry->point = strsep(&line, " ");
    entry->type = strsep(&rest, " ");
    strsep(&rest, " ");
    entry->options = strsep(&rest, " \n");
    if (!entry->group || !entry->point || !entry->type || !entry->options)
        return false;
    unescape(entry->group);
    unescape(entry->point);
    return true;
}

/* The part of `group` below `top`, or NULL if it lies elsewhere. A container often mounts its own
 * group rather than the whole hierarchy. */
static const char *path_below(const char *top, const char *group)
{
    size_t length = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (strncmp(group, top, length) != 0 || (group[length] != '\0' && group[length] != '/'))
        return NULL;
    return strncmp(group + length, "/../", 4) == 0 ? NULL : group + length;
}

static int quota_under_mount(const char *root, const mount *entry)
{
    bool unified = strcmp(entry->type, "cgroup2") == 0;
    if (!unified && !(strcmp(entry->type, "cgroup") == 0 && lists_cpu(entry->options)))
        return 0;
    char group[WEFT_PATH_SIZE], directory[WEFT_PATH_SIZE];
    const char *below = find_group(root, unified, group) ? path_below(entry->group, group) : NULL;
    if (!below || snprintf(directory, sizeof directory, "%s%s%s", root, entry->point, below) >=
                      WEFT_PATH_SIZE)
        return 0;

    char *top = directory + strlen(root) + strlen(entry->point);
    int quota = quota_of_group(directory, unified);
    for (char *slash; (slash = strrchr(top, '/'));) {
        *slash = '\0';
        quota = tighter(quota, quota_of_group(directory, unified));
    }
    return quota;
}

int weft_read_quota(const char *root)
{
    FILE *file = weft_open_in(root, "proc/self/mountinfo");
    if (!file)
        return 0;
    int quota = 0;
    char *line = NULL;
    size_t capacity = 0;
    for (mount entry; getline(&line, &capacity, file) > 0;)
        if (parse_mount(line, &entry))
            quota = tighter(quota, quota_under_mount(root, &entry));
    free(line);
    fclose(file);
    return quota;
}

static int machine_quota;

static void read_machine_quota(void)
{
    machine_quota = weft_read_quota("");
}

int weft_cpu_quota(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_machine_quota);
    return machine_quota;
}

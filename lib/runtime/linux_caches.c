#include "runtime/linux_caches.h"

#include "base/arithmetic.h"
#include "runtime/system_files.h"

#include <dirent.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The CPUs in a mask such as "00ff,0000000f", or 0 if there is no such file. */
static int count_cpus(const char *directory, const char *name)
{
    char line[WEFT_PATH_SIZE];
    int count = 0;
    char *rest = weft_read_line(directory, name, line, sizeof line) ? line : NULL;
    for (const char *word; (word = strsep(&rest, ","));)
        count += __builtin_popcountl(strtoul(word, NULL, 16));
    return count;
}

/* Lowers the least of each level by one CPU's caches, whose sizes the kernel gives in KiB. */
static void read_caches(const char *cpu, int siblings, weft_cache_level least[3])
{
    char cache[WEFT_PATH_SIZE], type[16];
    for (int index = 0;; index++) {
        if (snprintf(cache, sizeof cache, "%s/cache/index%d", cpu, index) >= WEFT_PATH_SIZE ||
            !weft_read_line(cache, "type", type, sizeof type))
            return;
        int64_t level = weft_read_number(cache, "level", 0);
        int64_t size = weft_read_number(cache, "size", 0) * 1024;
        int cpus = count_cpus(cache, "shared_cpu_map");
        if (strcmp(type, "Instruction\n") == 0 || level < 1 || level > 3 || size <= 0 || cpus == 0)
            continue;
        weft_cache_level *found = &least[level - 1];
        found->size = weft_min(found->size, size);
        found->per_core = weft_min(found->per_core, size / weft_max(cpus / siblings, 1));
        found->per_cpu = weft_min(found->per_cpu, size / cpus);
    }
}

void weft_read_linux_caches(const char *cpus, weft_topology *topology)
{
    DIR *entries = opendir(cpus);
    if (!entries)
        return;
    const weft_cache_level none = {INT64_MAX, INT64_MAX, INT64_MAX};
    weft_cache_level least[3] = {none, none, none};
    double cores = 0;
    for (const struct dirent *entry; (entry = readdir(entries));) {
        char cpu[WEFT_PATH_SIZE];
        bool fits = snprintf(cpu, sizeof cpu, "%s/%s", cpus, entry->d_name) < WEFT_PATH_SIZE;
        /* Only the folder of a CPU that is online has this file. */
        int siblings = fits ? count_cpus(cpu, "topology/thread_siblings") : 0;
        if (siblings > 0) {
            cores += 1.0 / siblings;
            read_caches(cpu, siblings, least);
        }
    }
    closedir(entries);
    topology->groups[WEFT_LEVEL_CORE] = (int)lround(cores);
    for (int level = 0; level < 3; level++)
        if (least[level].size != none.size)
            topology->caches[level] = least[level];
}

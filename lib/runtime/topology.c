#include "runtime/topology.h"

#include "base/arithmetic.h"
#include "runtime/cpuset.h"
#include "runtime/linux_caches.h"
#include "runtime/team.h"

#include <pthread.h>
#include <string.h>
#ifdef WEFT_HAVE_HWLOC
#include <hwloc.h>
#endif

/* Any CPU's caches hold this much. */
enum { CACHED_BYTES = 1 << 20 };

static weft_topology machine;
static const weft_machine *planned_for[WEFT_MAX_THREADS + 1];

static void assume_usual_caches(weft_topology *topology)
{
    const weft_caches usual = weft_caches_of(&weft_usual_machine);
    const int64_t sizes[] = {usual.l1, usual.l2, usual.l3};
    /* That machine has eight cores on each last-level cache. */
    for (int level = 0; level < 3; level++) {
        int64_t share = sizes[level] / (level == 2 ? 8 : 1);
        topology->caches[level] = (weft_cache_level){sizes[level], share, share};
    }
}

static int64_t clamp(int64_t value, int64_t least, int64_t most)
{
    return weft_min(weft_max(value, least), most);
}

weft_caches weft_caches_per_thread(const weft_topology *topology, int threads)
{
    bool siblings = threads > topology->groups[WEFT_LEVEL_CORE];
    /* In powers of two, so that a few machines serve all teams. */
    int64_t crowd = 1, shares[3];
    while (crowd < threads)
        crowd *= 2;
    for (int level = 0; level < 3; level++) {
        const weft_cache_level *cache = &topology->caches[level];
        shares[level] = weft_max(cache->size / crowd, siblings ? cache->per_cpu : cache->per_core);
    }
    int64_t l3 = clamp(topology->caches[2].size, 2 << 20, 32 << 20);
    return (weft_caches){clamp(shares[0], 16 << 10, 128 << 10),
                         clamp(shares[1], 128 << 10, 2 << 20), l3, clamp(shares[2], 512 << 10, l3)};
}

#ifdef WEFT_HAVE_HWLOC
static void read_cache(hwloc_topology_t source, hwloc_obj_type_t type, weft_cache_level *level)
{
    weft_cache_level least = {INT64_MAX, INT64_MAX, INT64_MAX};
    for (hwloc_obj_t cache = NULL; (cache = hwloc_get_next_obj_by_type(source, type, cache));) {
        int64_t size = (int64_t)cache->attr->cache.size;
        int cpus = hwloc_bitmap_weight(cache->cpuset);
        int cores = hwloc_get_nbobjs_inside_cpuset_by_type(source, cache->cpuset, HWLOC_OBJ_CORE);
        if (size > 0 && cpus > 0)
            least = (weft_cache_level){weft_min(least.size, size),
                                       weft_min(least.per_core, size / (cores > 0 ? cores : cpus)),
                                       weft_min(least.per_cpu, size / cpus)};
    }
    if (least.size != INT64_MAX)
        *level = least;
}

/* Finds the object that stands for each of a CPU's groups, or NULL. NUMA nodes hang beside the
 * tree: CPUs are on one node when the nearest object that has memory is the same. */
static void find_groups(hwloc_obj_t cpu, hwloc_obj_t *groups)
{
    groups[WEFT_LEVEL_CORE] = cpu;
    for (hwloc_obj_t object = cpu; object; object = object->parent) {
        if (object->type == HWLOC_OBJ_CORE)
            groups[WEFT_LEVEL_CORE] = object;
        if (hwloc_obj_type_is_dcache(object->type))
            groups[WEFT_LEVEL_CACHE] = object;
        if (object->memory_arity > 0 && !groups[WEFT_LEVEL_NODE])
            groups[WEFT_LEVEL_NODE] = object;
        if (object->type == HWLOC_OBJ_PACKAGE)
            groups[WEFT_LEVEL_PACKAGE] = object;
    }
}

/* hwloc numbers the kinds of core from the slowest, and gives no efficiency if it cannot tell. */
static int slowness(hwloc_topology_t source, hwloc_obj_t cpu)
{
#if HWLOC_API_VERSION >= 0x00020400
    int kind = hwloc_cpukinds_get_by_cpuset(source, cpu->cpuset, 0), efficiency = -1;
    if (kind >= 0 &&
        hwloc_cpukinds_get_info(source, (unsigned)kind, NULL, &efficiency, NULL, NULL, 0) == 0 &&
        efficiency >= 0)
        return hwloc_cpukinds_get_nr(source, 0) - 1 - kind;
#else
    (void)source;
    (void)cpu;
#endif
    return 0;
}

static void read_cpus(hwloc_topology_t source, weft_topology *topology)
{
    hwloc_obj_t previous[WEFT_LEVELS] = {NULL};
    for (hwloc_obj_t cpu = NULL; (cpu = hwloc_get_next_obj_by_type(source, HWLOC_OBJ_PU, cpu));) {
        if (topology->count == WEFT_MAX_CPUS || cpu->os_index >= WEFT_CPUSET_SIZE) {
            topology->bindable = false;
            return;
        }
        hwloc_obj_t groups[WEFT_LEVELS] = {NULL};
        find_groups(cpu, groups);
        weft_cpu *entry = &topology->cpus[topology->count];
        entry->number = (int16_t)cpu->os_index;
        entry->slowness = (int16_t)slowness(source, cpu);
        for (int level = 0; level < WEFT_LEVELS; level++) {
            topology->groups[level] += topology->count == 0 || groups[level] != previous[level];
            entry->group[level] = (int16_t)(topology->groups[level] - 1);
            previous[level] = groups[level];
        }
        topology->count++;
    }
}

void weft_topology_from_hwloc(struct hwloc_topology *source, weft_topology *topology)
{
    memset(topology, 0, sizeof *topology);
    assume_usual_caches(topology);
    read_cache(source, HWLOC_OBJ_L1CACHE, &topology->caches[0]);
    read_cache(source, HWLOC_OBJ_L2CACHE, &topology->caches[1]);
    read_cache(source, HWLOC_OBJ_L3CACHE, &topology->caches[2]);
    topology->bindable = hwloc_topology_is_thissystem(source);
    read_cpus(source, topology);
}
#endif

static bool ask_hwloc(void)
{
    bool loaded = false;
#ifdef WEFT_HAVE_HWLOC
    hwloc_topology_t source;
    if (hwloc_topology_init(&source) != 0)
        return false;
#if HWLOC_API_VERSION >= 0x00020500
    /* Otherwise hwloc visits every CPU, also those that the process was not given. */
    hwloc_topology_set_flags(source, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
#endif
    loaded = hwloc_topology_load(source) == 0;
    if (loaded)
        weft_topology_from_hwloc(source, &machine);
    hwloc_topology_destroy(source);
#endif
    return loaded;
}

static void load_machine(void)
{
    /* The caches change at each power of two, and where the siblings begin. */
    static weft_machine rooms[12];
    _Static_assert(WEFT_MAX_THREADS <= 1 << 10, "every team needs a room");
    if (!ask_hwloc()) {
        assume_usual_caches(&machine);
        weft_read_linux_caches("/sys/devices/system/cpu", &machine);
    }
    for (int threads = 1, used = 0; threads <= WEFT_MAX_THREADS; threads++) {
        int fewer = threads - 1;
        bool changes = (fewer & (fewer - 1)) == 0 || fewer == machine.groups[WEFT_LEVEL_CORE];
        planned_for[threads] =
            changes ? weft_machine_with(weft_caches_per_thread(&machine, threads), &rooms[used++])
                    : planned_for[fewer];
    }
}

const weft_topology *weft_machine_topology(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_machine);
    return &machine;
}

const weft_machine *weft_machine_for(const weft_context *ctx, double bytes)
{
    if (ctx->machine)
        return ctx->machine;
    if (bytes <= CACHED_BYTES)
        return &weft_usual_machine;
    (void)weft_machine_topology();
    return planned_for[weft_choose_team_size(ctx, false).threads];
}

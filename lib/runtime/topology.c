#include "runtime/topology.h"

#include "base/arithmetic.h"

#include <pthread.h>
#ifdef WEFT_HAVE_HWLOC
#include <hwloc.h>
#endif

static weft_caches caches = {32 << 10, 512 << 10, 16 << 20};

#ifdef WEFT_HAVE_HWLOC
static void read_cache(hwloc_topology_t topology, hwloc_obj_type_t type, int64_t least,
                       int64_t most, int64_t *size)
{
    hwloc_obj_t cache = hwloc_get_obj_by_type(topology, type, 0);
    if (cache && cache->attr->cache.size > 0)
        *size = weft_min(weft_max((int64_t)cache->attr->cache.size, least), most);
}
#endif

static void load(void)
{
#ifdef WEFT_HAVE_HWLOC
    hwloc_topology_t topology;
    if (hwloc_topology_init(&topology) != 0)
        return;
    if (hwloc_topology_load(topology) == 0) {
        read_cache(topology, HWLOC_OBJ_L1CACHE, 16 << 10, 128 << 10, &caches.l1);
        read_cache(topology, HWLOC_OBJ_L2CACHE, 256 << 10, 2 << 20, &caches.l2);
        read_cache(topology, HWLOC_OBJ_L3CACHE, 2 << 20, 32 << 20, &caches.l3);
    }
    hwloc_topology_destroy(topology);
#endif
}

const weft_caches *weft_machine_caches(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return &caches;
}

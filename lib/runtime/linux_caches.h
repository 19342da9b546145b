/* The caches as Linux lists them, for when there is no hwloc to ask. */
#ifndef WEFT_RUNTIME_LINUX_CACHES_H
#define WEFT_RUNTIME_LINUX_CACHES_H

#include "runtime/topology.h"

/* Sets the levels of cache that it finds under `cpus`, which is /sys/devices/system/cpu outside
 * tests, and the number of cores. It lists no CPUs, so threads are still not placed. */
void weft_read_linux_caches(const char *cpus, weft_topology *topology);

#endif

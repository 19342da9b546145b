/* What the library knows about the machine. */
#ifndef WEFT_RUNTIME_TOPOLOGY_H
#define WEFT_RUNTIME_TOPOLOGY_H

#include "runtime/context.h"

/* What CPUs can have in common, from the nearest to the farthest. */
typedef enum weft_level {
    WEFT_LEVEL_CORE,
    WEFT_LEVEL_CACHE, /* the last-level cache */
    WEFT_LEVEL_NODE,
    WEFT_LEVEL_PACKAGE,
    WEFT_LEVELS
} weft_level;

enum { WEFT_MAX_CPUS = 2048 };

/* One hardware thread. */
typedef struct weft_cpu {
    int16_t number;             /* the operating system's */
    int16_t slowness;           /* 0 on the fastest kind of core, 1 on the next, and so on */
    int16_t group[WEFT_LEVELS]; /* which core, cache, node and package, each counted from 0 */
} weft_cpu;

/* The bytes of one level of data cache. Each is the least on the machine, since any kind of core
 * may run any block. */
typedef struct weft_cache_level {
    int64_t size;
    int64_t per_core, per_cpu; /* if it is divided among all that use it */
} weft_cache_level;

typedef struct weft_topology {
    weft_cache_level caches[3];
    bool bindable;                /* it describes the machine that the process runs on */
    int groups[WEFT_LEVELS];      /* how many cores, caches, nodes and packages there are */
    int count;                    /* 0 if the topology is unknown */
    weft_cpu cpus[WEFT_MAX_CPUS]; /* neighbours next to each other */
} weft_topology;

#ifdef WEFT_HAVE_HWLOC
struct hwloc_topology;

/* Reads a loaded hwloc topology. Without cores, each CPU is one; any other level that is missing
 * is one group; caches that are missing get common sizes. */
void weft_topology_from_hwloc(struct hwloc_topology *source, weft_topology *topology);
#endif

/* The caches that each thread of a team has to itself. It takes the team to crowd together, as it
 * may if it is not bound, but to fill the cores before their SMT siblings. */
weft_caches weft_caches_per_thread(const weft_topology *topology, int threads);

/* The first call loads the topology, which takes milliseconds: small operations do not ask. */
const weft_topology *weft_machine_topology(void);

/* The machine to plan for, as each thread of the context's team sees it. Operands of few `bytes` in
 * all are taken to be in cache, and get the usual machine without a look at this one. */
const weft_machine *weft_machine_for(const weft_context *ctx, double bytes);

#endif

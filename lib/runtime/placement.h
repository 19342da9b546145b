/* The placement policies, as a pure function of a topology. */
#ifndef WEFT_RUNTIME_PLACEMENT_H
#define WEFT_RUNTIME_PLACEMENT_H

#include "runtime/cpuset.h"
#include "runtime/topology.h"

#include <weft/context.h>

enum { WEFT_PLACEMENT_END = WEFT_PLACEMENT_CLOSE + 1 };

/* As WEFT_PLACEMENT spells it. */
const char *weft_placement_name(weft_placement policy);

/* Chooses an allowed CPU for each of `threads` threads, and returns the policy applied: spread,
 * close, or none, which leaves `cpus` alone. Fast cores are taken first, then slow ones, then SMT
 * siblings; a CPU is taken twice only when all are in use. The choice is listed in the topology's
 * order, so that neighbouring shares of the work meet in one cache. */
weft_placement weft_place(const weft_topology *topology, const weft_cpuset *allowed,
                          weft_placement policy, int threads, int16_t *cpus);

#endif

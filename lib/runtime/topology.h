/* What the library knows about the machine. */
#ifndef WEFT_RUNTIME_TOPOLOGY_H
#define WEFT_RUNTIME_TOPOLOGY_H

#include <stdint.h>

/* Bytes of data cache, clamped to plausible values. They may size blocks of free modes, but never
 * anything that decides the order of a sum. */
typedef struct weft_caches {
    int64_t l1, l2; /* of one core */
    int64_t l3;     /* of one last-level cache */
} weft_caches;

/* The first call loads the topology, which takes milliseconds: small operations do not ask. */
const weft_caches *weft_machine_caches(void);

#endif

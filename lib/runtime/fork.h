/* Surviving fork. GNU OpenMP keeps a pool for each thread that has opened a region. A forked child
 * inherits the record of the pool but not its threads, and waits for them for ever. */
#ifndef WEFT_RUNTIME_FORK_H
#define WEFT_RUNTIME_FORK_H

#include <stdbool.h>

/* Whether this process was forked from one that may have had a pool, be it Weft's or the
 * application's. A region can then be opened safely only from a new thread. */
bool weft_pool_may_be_lost(void);

#endif

/* What a CPU is like, and the rules that follow from that alone. */
#ifndef WEFT_MACHINE_MACHINE_H
#define WEFT_MACHINE_MACHINE_H

#include "machine/table.h"

#include <stdbool.h>
#include <stdint.h>

/* Bytes of data cache, clamped to plausible values. */
typedef struct weft_caches {
    int64_t l1, l2;   /* of one thread */
    int64_t l3;       /* of one last-level cache */
    int64_t l3_share; /* one thread's part of that */
} weft_caches;

#define WEFT_FIELD(name, ...) double name;

/* One column of the table. */
typedef struct weft_machine {
    WEFT_MACHINE_TABLE(WEFT_FIELD)
} weft_machine;

/* How much of each kind of work there is. The table has the meanings. */
typedef struct weft_work {
    WEFT_MACHINE_WORK(WEFT_FIELD)
} weft_work;

#undef WEFT_FIELD

/* The usual column. Whatever orders a sum is chosen for this machine, so that it is the same on
 * all.
 */
extern const weft_machine weft_usual_machine;

/* The column for the CPU that this runs on, with these caches. The result is `room`, or the usual
 * machine if there is no difference. */
const weft_machine *weft_machine_with(weft_caches caches, weft_machine *room);

static inline weft_caches weft_caches_of(const weft_machine *machine)
{
    return (weft_caches){(int64_t)machine->l1, (int64_t)machine->l2, (int64_t)machine->l3,
                         (int64_t)machine->l3};
}

/* The nanoseconds that one core takes. */
double weft_work_time(const weft_machine *machine, const weft_work *work);

/* Whether to write an output past the caches, which saves reading it first. `bytes` is the size of
 * all operands. The stores come either from microtiles, between their loads, or from a plain copy.
 */
bool weft_should_stream(const weft_machine *machine, double bytes, int threads,
                        bool from_microtiles);

#endif

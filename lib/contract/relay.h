/* A relay: the copy of a small box of an operand into another layout. It needs no tables, so it can
 * be planned for each call. */
#ifndef WEFT_CONTRACT_RELAY_H
#define WEFT_CONTRACT_RELAY_H

#include "iter/nest.h"
#include "kernels/product/kernels.h"
#include "machine/machine.h"

/* The sides, as indices of a loop's strides. */
enum { WEFT_FROM, WEFT_TO };

enum { WEFT_RELAY_LOOPS = 24 };

typedef struct weft_relay {
    weft_relay_leaf *leaf;
    weft_fibers fibers;
    double pieces, shuffles; /* that the leaf stores and does for one repeat */
    int depth;
    struct {
        int64_t count, from, to;
    } loops[WEFT_RELAY_LOOPS]; /* around the leaf, innermost first */
} weft_relay;

/* `loops` has at most WEFT_RELAY_LOOPS, with strides in bytes, and is used up. The relay will
 * follow the memory order of the side `far`. */
void weft_relay_plan(weft_relay *relay, weft_nest *loops, const weft_product_kernels *kernels,
                     int64_t element, int far);

void weft_relay_run(const weft_relay *relay, const char *from, char *to);

void weft_relay_count(const weft_relay *relay, double times, weft_work *work);

#endif

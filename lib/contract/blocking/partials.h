/* The partial sums of a product whose output is redirected.
 *
 * The chunks of the sum are the leaves of a binary tree, in which neighbours are added. That order
 * is fixed. The team only decides where the tree is cut into branches: a unit has one branch, and
 * adds its chunks as they come, on a stack of copies of C. The branches are added at the end. */
#ifndef WEFT_CONTRACT_BLOCKING_PARTIALS_H
#define WEFT_CONTRACT_BLOCKING_PARTIALS_H

#include "contract/blocking/boxes.h"

/* What a box of the sum has to do with the copies. */
typedef struct weft_partial {
    int64_t copy; /* that it goes into */
    bool opens;   /* it is the first of its chunk */
    int merges;   /* the copies that are then added, each to the one before */
} weft_partial;

/* The copies that the stack of each of so many branches has. */
static inline int64_t weft_stack_height(const weft_blocking *blocking, int64_t branches)
{
    return 1 + __builtin_ctzll((uint64_t)(blocking->chunks / branches));
}

/* The bytes of all copies, for so many branches. */
static inline double weft_partials_size(const weft_blocking *blocking, int64_t branches)
{
    return (double)(branches * weft_stack_height(blocking, branches)) *
           blocking->problem->bytes[WEFT_C];
}

/* The first box of the sum in a branch. */
int64_t weft_branch_start(const weft_blocking *blocking, int64_t branch);

weft_partial weft_partial_of(const weft_blocking *blocking, int64_t box);

/* Makes the blocking lean: there is one branch, and each worker has a stack of copies of a single
 * block of C. Its boxes must have their last extents. */
void weft_make_lean(weft_blocking *blocking);

/* The bytes of one copy. */
int64_t weft_copy_size(const weft_blocking *blocking);

/* Adds `count` contiguous elements to others. */
void weft_add_partials(const weft_blocking *blocking, char *to, const char *from, int64_t count);

/* These act on the block of C that has these boxes, and lies at `c` in one of the copies. */
void weft_clear_block(const weft_blocking *blocking, const weft_box *boxes, char *c);
void weft_merge_block(const weft_blocking *blocking, const weft_box *boxes, char *c, int merges);

/* C = alpha * sums + beta * C on this thread, over a nest with the strides of both. */
void weft_deliver(const weft_blocking *blocking, const weft_call *call, const weft_nest *nest,
                  const char *sums, char *output);

/* The end of a lean unit: its block goes into the output. */
void weft_deliver_block(const weft_blocking *blocking, const weft_call *call, const weft_box *boxes,
                        const char *c);

#endif

/* Choosing and finding the boxes of a group. */
#ifndef WEFT_CONTRACT_BLOCKING_BOXES_H
#define WEFT_CONTRACT_BLOCKING_BOXES_H

#include "contract/blocking/blocking.h"

/* One box in place. */
typedef struct weft_box {
    int64_t offset[WEFT_NEST_OPERANDS]; /* in bytes */
    uint64_t short_modes; /* a bit for each mode in which it is shorter than a whole one */
} weft_box;

/* Makes the boxes of a group single elements. */
void weft_boxes_reset(weft_blocking *blocking, int group);

/* Makes the boxes of K within its budget, and those of the other groups single elements. */
void weft_boxes_grow_sum(weft_blocking *blocking);

/* Makes the boxes of M, N and Z as large as their budgets allow, in the shape that gives the
 * operands the longest contiguous runs. */
void weft_boxes_grow_free(weft_blocking *blocking);

weft_box weft_box_at(const weft_blocking *blocking, int group, int64_t number);

/* The bytes of an operand that a whole block spans with no gap of a line or more. `gaps` is set to
 * the share of them that it skips. */
int64_t weft_block_run(const weft_blocking *blocking, int operand, double *gaps);

/* The elements that are contiguous in all of an operand. */
int64_t weft_whole_run(const weft_problem *problem, int operand);

/* The extent in one mode, and the volume, of a box with these short modes. */
int64_t weft_box_extent(const weft_blocking *blocking, int group, uint64_t short_modes, int mode);
int64_t weft_box_volume(const weft_blocking *blocking, int group, uint64_t short_modes);

#endif

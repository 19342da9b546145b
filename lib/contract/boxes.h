/* Choosing and finding the boxes of a group. */
#ifndef WEFT_CONTRACT_BOXES_H
#define WEFT_CONTRACT_BOXES_H

#include "contract/schedule.h"

/* One box in place. */
typedef struct weft_box {
    int64_t offset[WEFT_OPERANDS]; /* in bytes */
    uint64_t short_modes;          /* a bit for each mode in which it is shorter than a whole one */
} weft_box;

/* Makes the boxes of a group single elements. */
void weft_boxes_reset(weft_schedule *schedule, int group);

/* Makes one box of each group, and returns whether the budgets allow that. */
bool weft_boxes_take_all(weft_schedule *schedule);

/* Makes them as large as `budget` allows, in the shape that gives the operands the longest
 * contiguous runs, given the present boxes of the other groups. */
void weft_boxes_grow(weft_schedule *schedule, int group, int64_t budget);

/* Makes the boxes of K within its budget, and those of the other groups single elements. */
void weft_boxes_grow_sum(weft_schedule *schedule);

/* Makes the boxes of M, N and Z anew, within the schedule's budgets. */
void weft_boxes_grow_free(weft_schedule *schedule);

weft_box weft_box_at(const weft_schedule *schedule, int group, int64_t number);

/* The extent in one mode of a whole block. A staged box is done a slice at a time. */
static inline int64_t weft_block_extent(const weft_schedule *schedule, int group, int mode)
{
    return schedule->staged && group == WEFT_Z ? 1 : schedule->boxes[group].extent[mode];
}

/* The extent in one mode, and the volume, of a box with these short modes. */
int64_t weft_box_extent(const weft_schedule *schedule, int group, uint64_t short_modes, int mode);
int64_t weft_box_volume(const weft_schedule *schedule, int group, uint64_t short_modes);

#endif

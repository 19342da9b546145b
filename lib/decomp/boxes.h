/* Walks through a tensor box by box, for steps that need a copy of what they read. */
#ifndef WEFT_DECOMP_BOXES_H
#define WEFT_DECOMP_BOXES_H

#include "decomp/labelled.h"

typedef struct weft_box_walk {
    const weft_labelled *whole;
    int64_t steps[WEFT_MAX_ORDER], origin[WEFT_MAX_ORDER];
    weft_labelled box; /* the first is the largest */
} weft_box_walk;

/* Stands at the first box. The modes in `uncut` stay whole. */
void weft_box_walk_start(weft_box_walk *walk, const weft_labelled *whole, weft_mode_set uncut);

/* Moves on, and returns false after the last box. */
bool weft_box_walk_next(weft_box_walk *walk);

#endif

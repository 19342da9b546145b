#include "decomp/boxes.h"

#include "base/arithmetic.h"

/* 4 MiB of doubles stay in the last-level cache, and still repay a team of threads. */
enum { BOX_ELEMENTS = 1 << 19 };

/* A box has at least this many elements per index of its uncut modes, to be worth a contraction. */
enum { LEAST_DEPTH = 256 };

static void cut_box(weft_box_walk *walk)
{
    walk->box = *walk->whole;
    for (int mode = 0; mode < walk->box.order; mode++) {
        int64_t left = walk->whole->extents[mode] - walk->origin[mode];
        weft_labelled_cut(&walk->box, mode, walk->origin[mode], weft_min(walk->steps[mode], left));
    }
}

void weft_box_walk_start(weft_box_walk *walk, const weft_labelled *whole, weft_mode_set uncut)
{
    *walk = (weft_box_walk){.whole = whole};
    int64_t room = BOX_ELEMENTS;
    for (int mode = 0; mode < whole->order; mode++)
        if (weft_has(uncut, mode))
            room /= walk->steps[mode] = whole->extents[mode];
    room = weft_max(room, LEAST_DEPTH);

    int layout[WEFT_MAX_ORDER];
    weft_labelled_layout(whole, layout);
    for (int level = 0; level < whole->order; level++) {
        int mode = layout[level];
        if (!weft_has(uncut, mode))
            room /= walk->steps[mode] = weft_min(whole->extents[mode], room);
    }
    cut_box(walk);
}

bool weft_box_walk_next(weft_box_walk *walk)
{
    for (int mode = 0; mode < walk->whole->order; mode++) {
        walk->origin[mode] += walk->steps[mode];
        if (walk->origin[mode] < walk->whole->extents[mode]) {
            cut_box(walk);
            return true;
        }
        walk->origin[mode] = 0;
    }
    return false;
}

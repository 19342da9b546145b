#include "contract/blocking/balance.h"

#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"

#include <string.h>

void weft_blocking_units(const weft_blocking *blocking, weft_nest *units)
{
    static const int innermost_first[] = {WEFT_M, WEFT_N, WEFT_Z, WEFT_K};
    weft_nest_clear(units);
    for (int i = 0; i < WEFT_GROUPS; i++) {
        int group = innermost_first[i];
        weft_loop loop = {.extent =
                              group == WEFT_K ? blocking->chunks : blocking->boxes[group].count};
        loop.stride[group] = 1;
        units->loops[units->depth++] = loop;
    }
}

/* The share of a group's indices that lie in its first `number` boxes. */
static double share_before(const weft_blocking *blocking, int group, int64_t number)
{
    const weft_nest *nest = &blocking->problem->groups[group];
    if (number == blocking->boxes[group].count)
        return 1;
    double share = 0;
    for (int mode = 0; mode < nest->depth; mode++) {
        int64_t whole = nest->loops[mode].extent, extent = blocking->boxes[group].extent[mode];
        int64_t count = weft_divide_up(whole, extent), start = number % count * extent;
        number /= count;
        share = ((double)start + share * (double)weft_min(extent, whole - start)) / (double)whole;
    }
    return share;
}

static double work_before(const weft_blocking *blocking, const weft_nest *units, int64_t unit)
{
    double share = 0;
    for (int level = 0; level < units->depth; level++) {
        const weft_loop *loop = &units->loops[level];
        int group = 0;
        while (!loop->stride[group])
            group++;
        int64_t index = unit % loop->extent, boxes = blocking->boxes[group].count;
        unit /= loop->extent;
        double low = share_before(blocking, group, weft_part_start(boxes, loop->extent, index));
        double high =
            share_before(blocking, group, weft_part_start(boxes, loop->extent, index + 1));
        share = low + share * (high - low);
    }
    return unit ? 1 : share;
}

double weft_blocking_imbalance(const weft_blocking *blocking, int threads)
{
    weft_nest units;
    weft_blocking_units(blocking, &units);
    int64_t count = weft_nest_size(&units);
    double largest = 0, before = 0;
    for (int thread = 1; thread <= threads; thread++) {
        double after = work_before(blocking, &units, weft_part_start(count, threads, thread));
        largest = after - before > largest ? after - before : largest;
        before = after;
    }
    return largest * threads;
}

/* The group whose boxes to shrink next, or -1. A worker's consecutive boxes of M share one packed
 * B, so M can be cut much finer than N. */
static int group_to_cut(const weft_blocking *blocking)
{
    const weft_boxes *boxes = blocking->boxes;
    if (boxes[WEFT_Z].volume > blocking->least[WEFT_Z])
        return WEFT_Z;
    bool m_can = boxes[WEFT_M].volume > blocking->least[WEFT_M];
    bool n_can = boxes[WEFT_N].volume > blocking->least[WEFT_N];
    if (!m_can && !n_can)
        return -1;
    return !n_can || (m_can && 4 * boxes[WEFT_M].volume >= boxes[WEFT_N].volume) ? WEFT_M : WEFT_N;
}

/* The time of the blocks over that of their arithmetic. Fetching a block of B costs as much as a
 * few more rows, and packing one of A as much as a few more columns. */
static double overhead(const weft_blocking *blocking)
{
    enum { ROWS = 8, COLUMNS = 16 };
    double rows = blocking->form->single_rows ? 1 : ROWS;
    return (1 + rows / (double)blocking->boxes[WEFT_M].volume) *
           (1 + COLUMNS / (double)blocking->boxes[WEFT_N].volume);
}

/* The time of the slowest thread over the mean. Threads that finish help the others, which evens
 * out most of a small difference if there are many units. A large one is avoided at any price: on
 * a large machine the helpers would work on distant memory. */
static double delay(const weft_blocking *blocking, int threads)
{
    enum { MANY_UNITS = 8 };
    static const double tolerable = 1.12;
    weft_nest units;
    weft_blocking_units(blocking, &units);
    double imbalance = weft_blocking_imbalance(blocking, threads);
    if (imbalance > tolerable)
        return 2 * imbalance;
    return weft_nest_size(&units) / threads >= MANY_UNITS ? 1 + (imbalance - 1) / 4 : imbalance;
}

void weft_balance(weft_blocking *blocking, int threads)
{
    static const double even_enough = 1.03;
    int64_t best_budget[WEFT_GROUPS];
    memcpy(best_budget, blocking->budget, sizeof best_budget);
    double best = overhead(blocking) * delay(blocking, threads);
    int group;
    while (best > overhead(blocking) * even_enough && (group = group_to_cut(blocking)) >= 0) {
        blocking->budget[group] = weft_max(blocking->boxes[group].volume * 3 / 4,
                                           group == WEFT_Z ? blocking->least[WEFT_Z] : 1);
        weft_boxes_grow_free(blocking);
        double time = overhead(blocking) * delay(blocking, threads);
        if (time < best) {
            best = time;
            memcpy(best_budget, blocking->budget, sizeof best_budget);
        }
    }
    if (memcmp(blocking->budget, best_budget, sizeof best_budget) != 0) {
        memcpy(blocking->budget, best_budget, sizeof best_budget);
        weft_boxes_grow_free(blocking);
    }
}

#include "contract/balance.h"

#include "base/arithmetic.h"
#include "contract/boxes.h"

#include <string.h>

void weft_schedule_units(const weft_schedule *schedule, weft_nest *units)
{
    static const int innermost_first[] = {WEFT_M, WEFT_N, WEFT_Z, WEFT_K};
    weft_nest_clear(units);
    for (int i = 0; i < WEFT_GROUPS; i++) {
        int group = innermost_first[i];
        weft_loop loop = {.extent =
                              group == WEFT_K ? schedule->chunks : schedule->boxes[group].count};
        loop.stride[group] = 1;
        units->loops[units->depth++] = loop;
    }
}

/* The share of a group's indices that lie in its first `number` boxes. */
static double share_before(const weft_schedule *schedule, int group, int64_t number)
{
    const weft_nest *nest = &schedule->problem.groups[group];
    if (number == schedule->boxes[group].count)
        return 1;
    double share = 0;
    for (int mode = 0; mode < nest->depth; mode++) {
        int64_t whole = nest->loops[mode].extent, extent = schedule->boxes[group].extent[mode];
        int64_t count = weft_divide_up(whole, extent), start = number % count * extent;
        number /= count;
        share = ((double)start + share * (double)weft_min(extent, whole - start)) / (double)whole;
    }
    return share;
}

static double work_before(const weft_schedule *schedule, const weft_nest *units, int64_t unit)
{
    double share = 0;
    for (int level = 0; level < units->depth; level++) {
        const weft_loop *loop = &units->loops[level];
        int group = 0;
        while (!loop->stride[group])
            group++;
        int64_t index = unit % loop->extent, boxes = schedule->boxes[group].count;
        unit /= loop->extent;
        double low = share_before(schedule, group, weft_part_start(boxes, loop->extent, index));
        double high =
            share_before(schedule, group, weft_part_start(boxes, loop->extent, index + 1));
        share = low + share * (high - low);
    }
    return unit ? 1 : share;
}

double weft_schedule_imbalance(const weft_schedule *schedule, int threads)
{
    weft_nest units;
    weft_schedule_units(schedule, &units);
    int64_t count = weft_nest_size(&units);
    double largest = 0, before = 0;
    for (int thread = 1; thread <= threads; thread++) {
        double after = work_before(schedule, &units, weft_part_start(count, threads, thread));
        largest = after - before > largest ? after - before : largest;
        before = after;
    }
    return largest * threads;
}

/* The group whose boxes to shrink next, or -1. A worker's consecutive boxes of M share one packed
 * B, so M can be cut much finer than N. */
static int group_to_cut(const weft_schedule *schedule, int64_t least_batch)
{
    enum { LEAST_ROWS = 32, LEAST_COLUMNS = 24 };
    const weft_boxes *boxes = schedule->boxes;
    if (boxes[WEFT_Z].volume > least_batch)
        return WEFT_Z;
    int64_t rows = schedule->form == WEFT_FORM_DOT ? 4 : LEAST_ROWS;
    /* The slices of a stage make up for few rows. */
    rows /= schedule->staged ? 2 : 1;
    bool m_can = boxes[WEFT_M].volume > rows, n_can = boxes[WEFT_N].volume > LEAST_COLUMNS;
    if (!m_can && !n_can)
        return -1;
    return !n_can || (m_can && 4 * boxes[WEFT_M].volume >= boxes[WEFT_N].volume) ? WEFT_M : WEFT_N;
}

/* The time of the blocks over that of their arithmetic. Fetching a block of B costs as much as a
 * few more rows, and packing one of A as much as a few more columns. */
static double overhead(const weft_schedule *schedule)
{
    enum { ROWS = 8, COLUMNS = 16 };
    double rows = schedule->form == WEFT_FORM_DOT ? 1 : ROWS;
    return (1 + rows / (double)schedule->boxes[WEFT_M].volume) *
           (1 + COLUMNS / (double)schedule->boxes[WEFT_N].volume);
}

/* The time of the slowest thread over the mean. Threads that finish help the others, which evens
 * out most of a small difference if there are many units. A large one is avoided at any price: on
 * a large machine the helpers would work on distant memory. */
static double delay(const weft_schedule *schedule)
{
    enum { MANY_UNITS = 8 };
    static const double tolerable = 1.12;
    weft_nest units;
    weft_schedule_units(schedule, &units);
    double imbalance = weft_schedule_imbalance(schedule, schedule->threads);
    if (imbalance > tolerable)
        return 2 * imbalance;
    return weft_nest_size(&units) / schedule->threads >= MANY_UNITS ? 1 + (imbalance - 1) / 4
                                                                    : imbalance;
}

void weft_balance(weft_schedule *schedule)
{
    static const double even_enough = 1.03;
    int64_t least_batch = schedule->staged ? WEFT_LINE / schedule->problem.element : 1;
    int64_t best_budget[WEFT_GROUPS];
    memcpy(best_budget, schedule->budget, sizeof best_budget);
    double best = overhead(schedule) * delay(schedule);
    int group;
    while (best > overhead(schedule) * even_enough &&
           (group = group_to_cut(schedule, least_batch)) >= 0) {
        schedule->budget[group] =
            weft_max(schedule->boxes[group].volume * 3 / 4, group == WEFT_Z ? least_batch : 1);
        weft_boxes_grow_free(schedule);
        double time = overhead(schedule) * delay(schedule);
        if (time < best) {
            best = time;
            memcpy(best_budget, schedule->budget, sizeof best_budget);
        }
    }
    if (memcmp(schedule->budget, best_budget, sizeof best_budget) != 0) {
        memcpy(schedule->budget, best_budget, sizeof best_budget);
        weft_boxes_grow_free(schedule);
    }
}

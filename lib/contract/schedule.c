#include "contract/schedule.h"

#include "base/arithmetic.h"
#include "contract/boxes.h"
#include "contract/strategy.h"
#include "contract/tiling.h"
#include "runtime/tasks.h"

/* Below this, operands are taken to be in cache, and the machine's caches are not looked up. */
enum { CACHED_BYTES = 1 << 20 };

/* A chunk of a sum is worth a task from about 30 microseconds. */
enum { PARTIAL_SUM_BYTES = 8 << 20, MOST_CHUNKS = 256, CHUNK_CYCLES = 100000 };

double weft_operand_bytes(const weft_problem *problem, int operand)
{
    double bytes = (double)problem->element;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; mode < problem->groups[group].depth; mode++)
            if (problem->groups[group].loops[mode].stride[operand] != 0)
                bytes *= (double)problem->groups[group].loops[mode].extent;
    return bytes;
}

static void order_rows(weft_schedule *schedule)
{
    weft_row_order order = {0, false};
    if (schedule->form == WEFT_FORM_LANES)
        weft_problem_fold_batch(&schedule->problem);
    if (schedule->form != WEFT_FORM_DOT) {
        weft_roles roles = weft_roles_of(schedule, false);
        weft_row_cycles(&roles, schedule->form, &order);
    }
    weft_loop *rows = schedule->problem.groups[WEFT_M].loops;
    for (int mode = order.lead; mode > 0; mode--) {
        weft_loop lead = rows[mode];
        rows[mode] = rows[mode - 1];
        rows[mode - 1] = lead;
    }
    schedule->padded = order.padded;
}

/* Gives each chunk of the sum a dense C of its own. */
static void cut_sum(weft_schedule *schedule)
{
    weft_problem *problem = &schedule->problem;
    int64_t bytes =
        problem->size[WEFT_M] * problem->size[WEFT_N] * problem->size[WEFT_Z] * problem->element;
    schedule->chunks = 1;
    if (bytes > WEFT_TINY_OUTPUT_BYTES || schedule->staged || schedule->boxes[WEFT_K].count == 1)
        return;
    int64_t most =
        weft_min(weft_min(MOST_CHUNKS, PARTIAL_SUM_BYTES / bytes),
                 weft_min(schedule->boxes[WEFT_K].count, problem->size[WEFT_K] / WEFT_CHUNK_TERMS));
    while (2 * schedule->chunks <= most &&
           2.0 * (double)schedule->chunks * CHUNK_CYCLES <= schedule->cycles)
        schedule->chunks *= 2;
    if (schedule->chunks == 1)
        return;

    int64_t stride = 1, *final = schedule->final_strides;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++) {
            weft_loop *loop = &problem->groups[group].loops[mode];
            *final++ = loop->stride[WEFT_C];
            loop->stride[WEFT_C] = stride;
            stride *= loop->extent;
        }
}

/* N goes first only if it stays whole: then M can extend the runs that pass through it. */
static void grow_free_boxes(weft_schedule *schedule)
{
    const int64_t *size = schedule->problem.size, *budget = schedule->budget;
    bool n_first = size[WEFT_N] <= budget[WEFT_N];
    int order[] = {n_first ? WEFT_N : WEFT_M, n_first ? WEFT_M : WEFT_N, WEFT_Z};
    for (int i = 0; i < 3; i++)
        weft_boxes_reset(schedule, order[i]);
    if (schedule->staged)
        weft_boxes_grow(schedule, WEFT_Z, budget[WEFT_Z]);
    for (int i = 0; i < 3; i++)
        weft_boxes_grow(schedule, order[i], budget[order[i]]);
}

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

/* Shrinks the boxes until the threads get even shares, or the boxes would get too small to run
 * well. A worker's consecutive boxes of M share one packed B, so M can be cut much finer than N. */
static void balance(weft_schedule *schedule)
{
    enum { LEAST_ROWS = 32, LEAST_COLUMNS = 24 };
    const weft_boxes *boxes = schedule->boxes;
    int64_t rows = schedule->form == WEFT_FORM_DOT ? 4 : LEAST_ROWS;
    int64_t least_batch = schedule->staged ? WEFT_LINE / schedule->problem.element : 1;
    double best = weft_schedule_imbalance(schedule, schedule->threads);
    while (best > 1.04) {
        int group = WEFT_Z;
        if (boxes[WEFT_Z].volume <= least_batch) {
            bool m_can = boxes[WEFT_M].volume > rows, n_can = boxes[WEFT_N].volume > LEAST_COLUMNS;
            if (!m_can && !n_can)
                return;
            group = !n_can || (m_can && 4 * boxes[WEFT_M].volume >= boxes[WEFT_N].volume) ? WEFT_M
                                                                                          : WEFT_N;
        }
        schedule->budget[group] =
            weft_max(boxes[group].volume * 3 / 4, group == WEFT_Z ? least_batch : 1);
        grow_free_boxes(schedule);
        best = weft_schedule_imbalance(schedule, schedule->threads);
    }
}

/* Keeps the tables of a box small, and a box of M at least a line long. */
static void clamp_budgets(weft_schedule *schedule, bool eager)
{
    int64_t line = weft_divide_up(WEFT_LINE, schedule->problem.element), *budget = schedule->budget;
    budget[WEFT_M] = weft_max(weft_min(budget[WEFT_M], eager ? 5 * line : 4096), line);
    budget[WEFT_N] = weft_max(weft_min(budget[WEFT_N], eager ? 14 : 4096), 1);
    budget[WEFT_Z] =
        weft_max(weft_min(budget[WEFT_Z], eager ? (schedule->staged ? line : 3) : 4096), 1);
}

void weft_schedule_make(const weft_context *ctx, weft_schedule *schedule)
{
    const weft_problem *problem = &schedule->problem;
    weft_strategy_choose(schedule, ctx->strategy);
    order_rows(schedule);
    schedule->sequential = schedule->staged = false;
    double bytes[WEFT_OPERANDS], total = 0;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++) {
        bytes[operand] = weft_operand_bytes(problem, operand);
        total += bytes[operand];
    }
    const weft_caches *caches = total > CACHED_BYTES ? weft_machine_caches() : &weft_usual_caches;
    schedule->strategy->shape(schedule, caches);
    clamp_budgets(schedule, ctx->eager);

    for (int group = 0; group < WEFT_GROUPS; group++)
        weft_boxes_reset(schedule, group);
    weft_boxes_grow(schedule, WEFT_K, schedule->budget[WEFT_K]);
    cut_sum(schedule);
    grow_free_boxes(schedule);
    schedule->threads = weft_workers_for(ctx, INT64_MAX, weft_schedule_nanoseconds(schedule));
    if (schedule->threads > 1)
        balance(schedule);

    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        schedule->prefetch[operand] = ctx->eager || (bytes[operand] > 2.0 * (double)caches->l2);
    schedule->prefetch[WEFT_A] &= !schedule->sequential;
    weft_choose_tile(schedule, ctx->eager || (bytes[WEFT_C] > (double)caches->l3));
}

#include "contract/schedule.h"

#include "base/arithmetic.h"
#include "contract/balance.h"
#include "contract/boxes.h"
#include "contract/strategy.h"
#include "contract/tiling.h"
#include "runtime/tasks.h"

/* Below this, operands are taken to be in cache, and the machine's caches are not looked up. */
enum { CACHED_BYTES = 1 << 20 };

/* A chunk of a sum is worth a task from about 30 microseconds. */
enum { PARTIAL_SUM_BYTES = 8 << 20, MOST_CHUNKS = 256, CHUNK_CYCLES = 100000 };

static void order_rows(weft_schedule *schedule)
{
    weft_row_order order = {0, false};
    if (schedule->form == WEFT_FORM_LANES)
        weft_problem_fold_batch(&schedule->problem);
    if (schedule->form != WEFT_FORM_DOT && schedule->problem.groups[WEFT_M].depth > 1) {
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

/* Keeps the tables of a box small, and a box of M at least a line long. */
static void clamp_budgets(weft_schedule *schedule, bool eager)
{
    int64_t line = weft_divide_up(WEFT_LINE, schedule->problem.element), *budget = schedule->budget;
    budget[WEFT_M] = weft_max(weft_min(budget[WEFT_M], eager ? 5 * line : 4096), line);
    budget[WEFT_N] = weft_max(weft_min(budget[WEFT_N], eager ? 14 : 4096), 1);
    budget[WEFT_Z] =
        weft_max(weft_min(budget[WEFT_Z], eager ? (schedule->staged ? 5 * line : 3) : 4096), 1);
    if (eager && schedule->staged)
        schedule->slices = weft_min(schedule->slices, 2 * line);
}

/* Streaming saves reading C, unless that would have stayed in cache. Where it slows a core down, it
 * still pays for a stage's single lines, and for a team that is limited by memory as a whole. */
static bool worth_streaming(const weft_schedule *schedule, double bytes, const weft_caches *caches)
{
    enum { SMALL_TEAM = 8 };
    return bytes > (double)caches->l3 &&
           (schedule->staged || schedule->threads > SMALL_TEAM || !weft_has_slow_uncore());
}

void weft_schedule_make(const weft_context *ctx, weft_schedule *schedule)
{
    const weft_problem *problem = &schedule->problem;
    weft_strategy_choose(schedule, ctx->strategy);
    order_rows(schedule);
    schedule->sequential = schedule->late = schedule->shuffles = schedule->staged = false;
    double bytes[WEFT_OPERANDS], total = 0;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++) {
        bytes[operand] = weft_operand_bytes(problem, operand);
        total += bytes[operand];
    }
    const weft_caches *caches = total > CACHED_BYTES ? weft_machine_caches() : &weft_usual_caches;
    schedule->strategy->shape(schedule, caches);
    clamp_budgets(schedule, ctx->eager);

    if (weft_boxes_take_all(schedule)) {
        schedule->chunks = 1;
    } else {
        weft_boxes_grow_sum(schedule);
        cut_sum(schedule);
        weft_boxes_grow_free(schedule);
    }
    schedule->threads = weft_workers_for(ctx, INT64_MAX, weft_schedule_nanoseconds(schedule));
    if (schedule->threads > 1)
        weft_balance(schedule);

    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        schedule->prefetch[operand] = ctx->eager || bytes[operand] > 2.0 * (double)caches->l2;
    schedule->prefetch[WEFT_A] &= !schedule->sequential;
    /* A block of B that outgrows the second-level cache could only wait in the third. */
    int64_t b_block = schedule->boxes[WEFT_N].volume * schedule->boxes[WEFT_K].volume;
    if (schedule->late && b_block * problem->element > caches->l2 / 2 && weft_has_slow_uncore())
        schedule->prefetch[WEFT_B] = false;
    weft_choose_tile(schedule, ctx->eager || worth_streaming(schedule, bytes[WEFT_C], caches));
}

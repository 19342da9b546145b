#include "contract/blocking/balance.h"

#include "base/arithmetic.h"
#include "contract/blocking/partials.h"
#include "contract/blocking/sum.h"
#include "contract/blocking/walk.h"

#include <math.h>
#include <string.h>

static const int innermost_first[] = {WEFT_M, WEFT_N, WEFT_Z, WEFT_K};

void weft_blocking_units(const weft_blocking *blocking, weft_nest *units)
{
    weft_nest_clear(units);
    for (int i = 0; i < WEFT_GROUPS; i++) {
        int group = innermost_first[i];
        weft_loop loop = {.extent =
                              group == WEFT_K ? blocking->branches : blocking->boxes[group].count};
        loop.stride[group] = 1;
        units->loops[units->depth++] = loop;
    }
}

/* The best division so far. */
typedef struct search {
    weft_blocking *blocking;
    int threads;
    double share;     /* the nanoseconds of each thread's work */
    int64_t branches; /* the fewest */
    double b_cost;    /* of packing an element of B, with the present boxes */
    double time;      /* over that of the arithmetic in equal shares */
    int64_t best_budget[WEFT_GROUPS], best_branches;
    bool shrunk; /* the blocking may have other boxes than those */
} search;

static int64_t common_divisor(int64_t a, int64_t b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

/* Of an element of an operand, on its way from or to memory. */
static double moving_cost(const weft_blocking *blocking, int operand)
{
    double gaps,
        restart = blocking->may_prefetch[operand] ? WEFT_LISTED_RESTART : WEFT_STREAM_RESTART;
    return WEFT_PACKING_COST * (1 + restart / (double)weft_block_run(blocking, operand, &gaps));
}

/* What the blocks cost beside their arithmetic, over that. Smaller boxes never cost less. */
static double box_overhead(const weft_blocking *blocking)
{
    /* Fetching a block of B costs as much as so many more rows. */
    enum { PACKED_ROWS = 3, ROWS = 8 };
    double rows = blocking->form->single_rows ? 1 : weft_shares_b(blocking) ? PACKED_ROWS : ROWS;
    if (!weft_shares_b(blocking) && !blocking->form->b_has_rows &&
        blocking->problem->bytes[WEFT_B] > blocking->machine->l2)
        rows = moving_cost(blocking, WEFT_B);
    return rows / (double)blocking->boxes[WEFT_M].volume +
           moving_cost(blocking, WEFT_A) / (double)blocking->boxes[WEFT_N].volume +
           moving_cost(blocking, WEFT_C) / (double)blocking->problem->size[WEFT_K];
}

/* And what the cuts between the shares do. Each that falls within a row of units has its B packed
 * once more. */
static double share_overhead(const search *s, int64_t rows, int64_t branches)
{
    const int64_t *size = s->blocking->problem->size;
    double overhead = WEFT_BRANCH_COST * (double)(branches - 1) / (double)size[WEFT_K];
    if (!weft_shares_b(s->blocking))
        return overhead;
    double packings = (double)(rows + s->threads - common_divisor(rows, s->threads));
    return overhead + s->b_cost * packings / (double)rows / (double)size[WEFT_M];
}

/* The largest share over the mean one. Boxes at the edges are short, and a share may have none. */
static double imbalance(const search *s, double units, int64_t branches)
{
    const weft_blocking *blocking = s->blocking;
    double each = units / s->threads, ratio = ceil(each) / each, inside = 1;
    for (int i = 0; i < WEFT_GROUPS; i++) {
        int group = innermost_first[i];
        const weft_boxes *boxes = &blocking->boxes[group];
        double count = (double)(group == WEFT_K ? branches : boxes->count);
        double whole =
            group == WEFT_K
                ? (double)weft_round_up(boxes->count, branches) / (double)boxes->count
                : (double)(boxes->count * boxes->volume) / (double)blocking->problem->size[group];
        inside *= count;
        if (each < inside)
            ratio *= whole;
    }
    return ratio;
}

/* The time of the slowest thread over the mean. Threads that finish help the others, which evens
 * out most of a difference if a share has many units. What remains of one slow core is a unit. */
static double delay(const search *s, double units, int64_t branches)
{
    /* In a short share, more units would cost more than a slow core does. */
    enum { LONG_SHARE = 200000 };
    static const double slow_unit = 0.25;
    double each = units / s->threads, excess = imbalance(s, units, branches) - 1;
    return 1 + excess * fmax(fmin(2 / each, 1), 0.25) +
           (s->share > LONG_SHARE ? slow_unit / fmax(each, 1) : 0);
}

/* Tries the present boxes with each number of branches. True if smaller boxes cannot do better. */
static bool try_boxes(search *s)
{
    enum { BASE_BYTES = 32 << 20, THREAD_BYTES = 2 << 20 };
    static const double near_enough = 1.02;
    const weft_blocking *blocking = s->blocking;
    const weft_boxes *boxes = blocking->boxes;
    double overhead = 1 + box_overhead(blocking);
    s->b_cost = moving_cost(blocking, WEFT_B);
    for (int64_t branches = s->branches; branches <= blocking->chunks; branches *= 2) {
        if (branches > s->branches &&
            weft_partials_size(blocking, branches) > BASE_BYTES + (double)s->threads * THREAD_BYTES)
            break;
        int64_t rows = boxes[WEFT_N].count * boxes[WEFT_Z].count * branches;
        double time = (overhead + share_overhead(s, rows, branches)) *
                      delay(s, (double)rows * (double)boxes[WEFT_M].count, branches);
        if (time < s->time) {
            s->time = time;
            s->best_branches = branches;
            memcpy(s->best_budget, blocking->budget, sizeof s->best_budget);
        }
    }
    return s->time <= near_enough * (overhead + share_overhead(s, s->threads, s->branches));
}

/* False if the group's boxes are as small as they may be. */
static bool shrink(search *s, int group, int eighths)
{
    weft_blocking *blocking = s->blocking;
    int64_t volume = blocking->boxes[group].volume, least = blocking->least[group];
    if (volume <= least)
        return false;
    blocking->budget[group] = weft_max(volume * eighths / 8, group == WEFT_Z ? least : 1);
    weft_boxes_grow_free(blocking);
    s->shrunk = true;
    return true;
}

/* The batch is cut first, since that costs nothing. N is cut in the finest steps, since a good
 * number of its boxes lets every share begin with a row. */
static void try_all(search *s)
{
    weft_blocking *blocking = s->blocking;
    bool done;
    while (!(done = try_boxes(s)) && shrink(s, WEFT_Z, 6))
        continue;
    for (int64_t rows = blocking->budget[WEFT_M]; !done;) {
        while (shrink(s, WEFT_M, 6) && !try_boxes(s))
            continue;
        blocking->budget[WEFT_M] = rows;
        done = !shrink(s, WEFT_N, 7) || try_boxes(s);
    }
}

void weft_balance(weft_blocking *blocking, int threads, double nanoseconds)
{
    search s = {.blocking = blocking,
                .threads = threads,
                .share = nanoseconds / threads,
                .branches = blocking->branches,
                .time = INFINITY};
    try_all(&s);
    blocking->branches = s.best_branches;
    if (s.shrunk) {
        memcpy(blocking->budget, s.best_budget, sizeof s.best_budget);
        weft_boxes_grow_free(blocking);
    }
}

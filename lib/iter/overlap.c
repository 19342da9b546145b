#include "iter/overlap.h"

#include "base/arithmetic.h"
#include "iter/check.h"

/* Steps of the search before it gives up: well under a millisecond. */
enum { SEARCH_BUDGET = 50000 };

/* One unknown: a multiple of `step`, from 0 to `most` times. */
typedef struct term {
    int64_t step, most;
    int mode;
} term;

/* Terms by ascending step. */
typedef struct equation {
    int count, budget;
    term terms[2 * WEFT_MAX_ORDER];
} equation;

static void add_term(equation *sum, term added)
{
    int at = sum->count++;
    for (; at > 0 && sum->terms[at - 1].step > added.step; at--)
        sum->terms[at] = sum->terms[at - 1];
    sum->terms[at] = added;
}

static void add_modes(equation *sum, const weft_iter *iter, int64_t unit)
{
    for (int mode = 0; mode < iter->order; mode++)
        if (iter->extents[mode] > 1)
            add_term(sum, (term){weft_magnitude(iter->strides[mode]) * unit,
                                 iter->extents[mode] - 1, mode});
}

/* Joins terms of equal step and drops those of step 0. Returns the largest sum. */
static int64_t simplify(equation *sum)
{
    int64_t reach = 0;
    int kept = 0;
    for (int i = 0; i < sum->count; i++) {
        term next = sum->terms[i];
        reach += next.step * next.most;
        if (kept > 0 && sum->terms[kept - 1].step == next.step)
            sum->terms[kept - 1].most += next.most;
        else if (next.step > 0)
            sum->terms[kept++] = next;
    }
    sum->count = kept;
    return reach;
}

/* Whether the first `count` terms, whose largest sum is `reach`, can add up to between low and
 * high, both included. */
static bool solvable(equation *sum, int count, int64_t reach, int64_t low, int64_t high)
{
    if (high < 0 || low > reach)
        return false;
    if (count == 0 || --sum->budget < 0)
        return true;
    term last = sum->terms[count - 1];
    reach -= last.step * last.most;
    int64_t first = low > reach ? weft_divide_up(low - reach, last.step) : 0;
    for (int64_t n = first; n <= weft_min(last.most, high / last.step); n++)
        if (solvable(sum, count - 1, reach, low - n * last.step, high - n * last.step))
            return true;
    return false;
}

weft_span weft_span_of(const weft_iter *iter)
{
    int64_t size = weft_element_bytes(iter);
    int64_t low = 0, high = 0;
    for (int mode = 0; mode < iter->order; mode++) {
        if (iter->extents[mode] == 0)
            return (weft_span){0, 0};
        int64_t reach = iter->strides[mode] * (iter->extents[mode] - 1);
        low += weft_min(reach, 0);
        high += weft_max(reach, 0);
    }
    return (weft_span){low * size, (high + 1) * size};
}

bool weft_overlap(const weft_iter *a, const weft_iter *b)
{
    weft_span in_a = weft_span_of(a), in_b = weft_span_of(b);
    if (in_a.high == 0 || in_b.high == 0 || !weft_spans_meet(a->data, in_a, b->data, in_b))
        return false;

    /* Walk up from a's first byte and down from b's last: do they meet? */
    equation sum;
    sum.count = 0;
    sum.budget = SEARCH_BUDGET;
    add_modes(&sum, a, weft_element_bytes(a));
    add_modes(&sum, b, weft_element_bytes(b));
    int64_t reach = simplify(&sum);
    int64_t gap = (int64_t)((uintptr_t)b->data - (uintptr_t)a->data) + in_b.high - 1 - in_a.low;
    int64_t within = weft_element_bytes(a) + weft_element_bytes(b) - 2;
    return solvable(&sum, sum.count, reach, gap - within, gap);
}

int weft_self_overlap(const weft_iter *iter)
{
    if (weft_count_elements(iter) == 0)
        return -1;
    equation sum;
    sum.count = 0;
    sum.budget = SEARCH_BUDGET;
    add_modes(&sum, iter, 1);

    /* Can n > 0 steps along a mode be undone by the modes of smaller stride? Those may move either
     * way, so their terms are doubled in range and shifted by `reach`. */
    int64_t reach = 0;
    for (int i = 0; i < sum.count; i++) {
        term next = sum.terms[i];
        if (next.step == 0)
            return next.mode;
        for (int64_t n = 1; n <= next.most && n * next.step <= reach; n++)
            if (solvable(&sum, i, 2 * reach, reach + n * next.step, reach + n * next.step))
                return next.mode;
        reach += next.step * next.most;
        sum.terms[i].most *= 2;
    }
    return -1;
}

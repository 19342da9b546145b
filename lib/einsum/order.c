/* How hard to search for an order. The effort follows from the flops that are at stake, never from
 * a clock, so that a network always gets the same order and the same bits. */
#include "einsum/tree.h"

#include <math.h>

enum { QUICK_WIDTH = 8, MOST_ROUNDS = 8, MOST_TRIALS = 64 };

/* Per input, a few times the flops that a core does in the time of a trial, and of a round of
 * the widest windows. */
static const double trial_flops = 5e6, widest_flops = 1e8;

/* A trial compares every pair of inputs. This many comparisons take a fraction of a second. */
static const double most_comparisons = 1e8;

static void improve(weft_tree *tree, int width, int rounds)
{
    while (rounds-- > 0 && weft_order_improve(tree, width))
        continue;
}

static bool run_trial(weft_tree *tree, int trial)
{
    if (!weft_order_greedily(tree, trial))
        return false;
    improve(tree, QUICK_WIDTH, MOST_ROUNDS);
    return true;
}

bool weft_order(weft_tree *tree)
{
    if (tree->graph->count <= WEFT_EXACT_LEAVES)
        return weft_order_exactly(tree);

    double count = tree->graph->count, least = INFINITY, flops = INFINITY;
    int best = -1, trial = 0;
    for (; trial < MOST_TRIALS && trial * count * trial_flops < flops &&
           trial * count * count < most_comparisons;
         trial++)
        if (run_trial(tree, trial) && weft_tree_cost(tree) < least) {
            least = weft_tree_cost(tree);
            flops = weft_tree_flops(tree);
            best = trial;
        }
    if (best < 0 || (best != trial - 1 && !run_trial(tree, best)))
        return false;
    improve(tree, WEFT_EXACT_LEAVES, (int)fmin(flops / (count * widest_flops), MOST_ROUNDS));
    return true;
}

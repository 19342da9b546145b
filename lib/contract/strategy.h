/* Strategies: the ways of mapping a problem onto the leaves. Each is one file in strategies/ and
 * one row of the table in strategy.c. */
#ifndef WEFT_CONTRACT_STRATEGY_H
#define WEFT_CONTRACT_STRATEGY_H

#include "contract/cost.h"
#include "runtime/topology.h"

typedef struct weft_strategy {
    const char *name;
    weft_form form;

    /* Whether it is meant for such shapes. Every strategy is correct for all shapes, so tests can
     * force any. Neither this nor the cost may depend on the caches or the threads. */
    bool (*suits)(const weft_roles *roles);

    /* Cycles on one core. The strategies that suit are priced with either input as A, and the
     * cheapest is taken. Those of the outer form cost the same, so only the first competes. */
    double (*cost)(const weft_roles *roles);

    /* Orders the sum, and sets the schedule's `pack` and `budget`. The budget of K must not depend
     * on the caches. */
    void (*shape)(weft_schedule *schedule, const weft_caches *caches);
} weft_strategy;

extern const weft_strategy weft_strategy_small, weft_strategy_expanding, weft_strategy_staged,
    weft_strategy_streamed, weft_strategy_packed, weft_strategy_dot, weft_strategy_shuffled,
    weft_strategy_lanes;

/* Ends with NULL. */
extern const weft_strategy *const weft_strategies[];

/* Sets the strategy, form and estimate, and swaps the inputs if that is cheaper. `forced` is a
 * strategy's name, or NULL. */
void weft_strategy_choose(weft_schedule *schedule, const char *forced);

/* What the strategies of the outer form share. */
double weft_outer_cost(const weft_roles *roles);
void weft_outer_order_sum(weft_schedule *schedule);
int64_t weft_outer_depth(const weft_problem *problem);

/* Whether the leaf reads an operand in place about as fast as from a packed copy. */
bool weft_outer_in_place(const weft_schedule *schedule, int operand);

#endif

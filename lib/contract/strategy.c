#include "contract/strategy.h"

#include <string.h>

const weft_strategy *const weft_strategies[] = {
    &weft_strategy_small,    &weft_strategy_expanding, &weft_strategy_staged,
    &weft_strategy_streamed, &weft_strategy_packed,    &weft_strategy_dot,
    &weft_strategy_shuffled, &weft_strategy_lanes,     NULL,
};

/* A choice that is cheaper than this costs less than pricing the others. So the input that shares
 * C's fastest mode, which is the likelier A, is tried first. */
enum { PRICING_CYCLES = 200 };

void weft_strategy_choose(weft_schedule *schedule, const char *forced)
{
    bool swap_best = false;
    schedule->strategy = NULL;
    const weft_problem *problem = &schedule->problem;
    bool swap = !problem->unary && weft_unit_mode(&problem->groups[WEFT_N], WEFT_C) >= 0;
    for (int turn = 0; turn <= !problem->unary; turn++, swap = !swap) {
        weft_roles roles = weft_roles_of(schedule, swap);
        bool outer_priced = false;
        for (const weft_strategy *const *next = weft_strategies; *next; next++) {
            if (schedule->strategy && schedule->cycles < PRICING_CYCLES)
                break;
            const weft_strategy *strategy = *next;
            bool outer = strategy->form == WEFT_FORM_OUTER;
            if (forced ? strcmp(forced, strategy->name) != 0
                       : (outer && outer_priced) || !strategy->suits(&roles))
                continue;
            outer_priced |= outer;
            double cycles = strategy->cost(&roles);
            if (!schedule->strategy || cycles < schedule->cycles) {
                schedule->strategy = strategy;
                schedule->form = strategy->form;
                schedule->cycles = cycles;
                swap_best = swap;
            }
        }
    }
    if (!schedule->strategy)
        weft_strategy_choose(schedule, NULL);
    else if (swap_best)
        weft_problem_swap(&schedule->problem);
}

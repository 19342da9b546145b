#include "contract/strategy.h"

#include <string.h>

const weft_strategy *const weft_strategies[] = {
    &weft_strategy_small,  &weft_strategy_expanding, &weft_strategy_staged, &weft_strategy_streamed,
    &weft_strategy_packed, &weft_strategy_dot,       &weft_strategy_lanes,  NULL,
};

void weft_strategy_choose(weft_schedule *schedule, const char *forced)
{
    bool swap_best = false;
    schedule->strategy = NULL;
    for (int swap = 0; swap <= !schedule->problem.unary; swap++) {
        weft_roles roles = weft_roles_of(schedule, swap);
        bool priced[WEFT_FORM_END] = {false};
        for (const weft_strategy *const *next = weft_strategies; *next; next++) {
            const weft_strategy *strategy = *next;
            if (forced ? strcmp(forced, strategy->name) != 0
                       : priced[strategy->form] || !strategy->suits(&roles))
                continue;
            priced[strategy->form] = true;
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

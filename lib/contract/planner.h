/* The planner prices the solvers' candidates, and takes the cheapest.
 *
 * A result must not depend on the caches or the team. So the order of the sum is that of the
 * cheapest candidate on the usual machine. The real machine then chooses among those that share it.
 */
#ifndef WEFT_CONTRACT_PLANNER_H
#define WEFT_CONTRACT_PLANNER_H

#include "contract/solver.h"

/* What to plan. The planner swaps the problem's inputs back and forth. */
typedef struct weft_request {
    const weft_context *ctx;
    const weft_product_kernels *kernels;
    weft_problem problem;
} weft_request;

/* More than all solvers offer together. */
enum { WEFT_MOST_CHOICES = 128 };

/* Lists the candidates, only those of the context's solver if it has one. Returns their number. */
int weft_list_choices(weft_request *request, weft_choice choices[WEFT_MOST_CHOICES]);

/* Makes, prices and prepares one of them for this machine. `work` may be NULL. */
void weft_plan_choice(weft_request *request, weft_choice choice, weft_candidate *candidate,
                      weft_work *work);

/* Makes and prepares the cheapest. False if there is none, as can be with a forced solver. */
bool weft_plan_cheapest(weft_request *request, weft_candidate *candidate);

#endif

/* The list of solvers. The search ends once a candidate is so quick that pricing another would take
 * longer, and tiny products take the first. So those that are quick to plan and to start go first.
 */
#include "contract/solver.h"

#define EACH_SOLVER(X)                                                                             \
    X(transpose)                                                                                   \
    X(direct)                                                                                      \
    X(columns)                                                                                     \
    X(small)                                                                                       \
    X(expanding)                                                                                   \
    X(staged)                                                                                      \
    X(skinny)                                                                                      \
    X(packed)                                                                                      \
    X(dot)                                                                                         \
    X(lanes)

#define DECLARE(name) extern const weft_solver weft_solver_##name;
#define ADDRESS(name) &weft_solver_##name,

EACH_SOLVER(DECLARE)

const weft_solver *const weft_solvers[] = {EACH_SOLVER(ADDRESS) NULL};

/* Running a contraction through the solvers' candidates, and not only the chosen one. */
#ifndef TESTS_SUPPORT_CANDIDATES_H
#define TESTS_SUPPORT_CANDIDATES_H

#include "contract/product.h"
#include "support/contraction.h"

/* A set of solvers has the bits of a trace. Fails for a name that no solver has. */
unsigned solver_bit(const char *name);

/* Those that take two inputs. */
unsigned multiplying_solvers(void);

/* Runs every candidate that the named solver, or with NULL any solver, has for the contraction.
 * Fails unless each is right; keeps its bits when cut small for `threads` threads on a machine with
 * other caches; and has the bits of all others that order the sum alike. Returns the solvers that
 * ran. */
unsigned verify_candidates(contraction *made, weft_isa isa, const char *solver, int threads);

#endif

/* Validation of the modes that callers name. */
#ifndef WEFT_ITER_MODES_H
#define WEFT_ITER_MODES_H

#include <weft/status.h>

/* Refuses a mode that `operand`, of this order, lacks. */
weft_status weft_check_mode(const char *operation, int mode, const char *operand, int order);

/* Checks that the list called `name` holds `count` different modes of `operand`. With as many as
 * the order, it is a permutation. */
weft_status weft_check_modes(const char *operation, const char *name, int count, const int *modes,
                             const char *operand, int order);

#endif

/* Checks of the arguments that go with checked operands. */
#ifndef WEFT_ITER_AGREEMENT_H
#define WEFT_ITER_AGREEMENT_H

#include <weft/iter_fibers.h>

weft_status weft_check_extents(const char *operation, const char *a_name, const weft_iter *a,
                               const char *b_name, const weft_iter *b);

/* Refuses a callback, called `name`, that is not `given`, and a value that is no weft_execution. */
weft_status weft_check_callback(const char *operation, const char *name, bool given,
                                weft_execution execution);

#endif

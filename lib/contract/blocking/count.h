/* The work of a product in blocks, in the parts that weft_blocking_count adds up. */
#ifndef WEFT_CONTRACT_BLOCKING_COUNT_H
#define WEFT_CONTRACT_BLOCKING_COUNT_H

#include "contract/blocking/blocking.h"

/* The microtiles and the packing, without their stores. It shapes the blocking, unless it can tell
 * beforehand that the work exceeds `bound`. Then it returns false. */
bool weft_count_microtiles(weft_blocking *blocking, double bound, weft_work *work);

/* For a shaped blocking: setting up and starting the blocks, and fetching their inputs. */
void weft_count_blocks(const weft_blocking *blocking, weft_work *work);

/* For a shaped blocking: the traffic of C. */
void weft_count_output(const weft_blocking *blocking, weft_work *work);

#endif

/* What ttt, ttv and ttm share: two files, some paired modes, one result. */
#ifndef TOOLS_PRODUCT_H
#define TOOLS_PRODUCT_H

#include "output.h"

typedef struct product {
    const call *given;
    output target;
    weft_tensor *factors[2];
    int pairs;
    int modes[2][WEFT_MAX_ORDER];
    bool in_place; /* B's free mode takes the place of A's paired one, as in ttm */
} product;

/* Prepares the output and reads the two operands, the second as by input_read's `matrix`. */
void product_read(product *job, bool matrix);

/* The value of --mode, which must be given. */
int product_mode(const call *given);

/* Checks the pairs and settles the type. Then it explains the product, or has `compute` compute it
 * and writes the result. */
void product_finish(product *job, weft_status (*compute)(const product *job, weft_tensor **result));

#endif

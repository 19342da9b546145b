/* The size of the microtile. */
#include "base/arithmetic.h"
#include "contract/counts.h"
#include "contract/solvers/direct/direct.h"

#include <math.h>

double weft_direct_term_cycles(const weft_candidate *candidate, double height, double width)
{
    /* The instructions that a core looks ahead, among which it finds the next microtile's. */
    static const double window = 200;
    const weft_direct *self = weft_state_of(candidate);
    double columns = width * weft_parts_of(&candidate->problem), products = height * columns;
    double loads = height + (weft_has_batch_rows(self->kind) ? products : columns);
    if (weft_windows_of(self->kind)) {
        /* Each window takes a permutation, for which there are as many ports as for multiplying. */
        loads = weft_windows_of(self->kind) *
                (height + (weft_has_batch_rows(self->kind) ? height : width));
        products = fmax(products, loads);
    } else if (weft_has_paired_rows(self->kind)) {
        loads++;
    }
    double waits = (double)self->steps * (products + loads + 4) / window;
    return weft_term_cycles(products, loads, waits < 1 ? waits : 1);
}

void weft_direct_choose_microtile(weft_candidate *candidate)
{
    weft_direct *self = weft_state_of(candidate);
    const weft_machine *costs = candidate->machine;
    int64_t elements = self->joined * self->modes[0].extent;
    int64_t rows = weft_divide_up(elements, self->lanes), n = self->modes[1].extent;
    /* A last vector that steps back must be in one microtile with the vector that it overlaps. */
    bool steps_back = self->joined > 1 ? self->joined % self->lanes : rows * self->lanes > elements;
    int least = steps_back && rows > 1 && weft_has_vector_rows(self->kind) ? 2 : 1;
    double best = INFINITY;
    /* Spread rows of the batch are two streams each. */
    int most = self->spread && weft_has_batch_rows(self->kind) ? 2 : WEFT_STRIDED_ROWS;
    for (int height = (int)weft_min(rows, most); height >= least; height--) {
        weft_strided_leaf *const *leaves =
            candidate->kernels->strided->leaf[self->kind][height - 1];
        int width = (int)weft_min(n, WEFT_STRIDED_COLUMNS);
        while (width > 0 && !leaves[width - 1])
            width--;
        if (width == 0)
            continue;
        if (height == rows && width == n) {
            self->height = height;
            self->width = width;
            return;
        }
        double down = (double)weft_divide_up(rows, height),
               across = (double)weft_divide_up(n, width);
        double term = weft_direct_term_cycles(candidate, (double)rows / down, (double)n / across) +
                      costs->strided_term;
        double cycles = down * across * ((double)self->steps * term + costs->strided_microtile);
        if (cycles < best) {
            best = cycles;
            self->height = height;
            self->width = width;
        }
    }
}

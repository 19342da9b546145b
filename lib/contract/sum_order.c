#include "contract/sum_order.h"

#include <string.h>

void weft_sum_order_set(weft_sum_order *order, const weft_problem *problem, const int64_t *box)
{
    const weft_nest *sum = &problem->groups[WEFT_K];
    order->depth = sum->depth;
    for (int mode = 0; mode < sum->depth; mode++) {
        order->modes[mode].box = box ? box[mode] : sum->loops[mode].extent;
        order->modes[mode].stride[problem->swapped] = sum->loops[mode].stride[WEFT_A];
        order->modes[mode].stride[!problem->swapped] = sum->loops[mode].stride[WEFT_B];
    }
    order->chunks = 1;
    order->lane_terms = order->streams = 0;
    order->adds_c_last = order->scales_last = order->signs_first = order->copies = false;
}

bool weft_sum_orders_equal(const weft_sum_order *a, const weft_sum_order *b)
{
    return a->depth == b->depth && a->chunks == b->chunks && a->lane_terms == b->lane_terms &&
           a->streams == b->streams && a->adds_c_last == b->adds_c_last &&
           a->scales_last == b->scales_last && a->signs_first == b->signs_first &&
           a->copies == b->copies &&
           memcmp(a->modes, b->modes, (size_t)a->depth * sizeof *a->modes) == 0;
}

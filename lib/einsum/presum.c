/* When to sum over the labels that one input alone has, in a step of its own. The engine would
 * multiply each of those elements by the whole of the other input. */
#include "einsum/steps.h"

/* A product of two inputs makes no temporary that is large. */
enum { SMALL_BYTES = 4 << 20 };

/* Fewer terms take about as long as planning a network does. */
enum { LEAST_TERMS = 1 << 16 };

/* A sum reads memory for each term, where a product mostly does not. */
enum { SUM_WEIGHT = 2 };

static bool pays_for_two(weft_dtype dtype, double whole, double kept, double terms)
{
    return kept * (double)weft_dtype_size(dtype) <= SMALL_BYTES &&
           SUM_WEIGHT * whole + terms / whole * kept < terms;
}

bool weft_presum_pays(const weft_graph *graph, double whole, double kept, double terms)
{
    /* It never adds flops, and the order of more inputs was chosen as if it were done. */
    return graph->count > 2 || pays_for_two(graph->dtype, whole, kept, terms);
}

static bool runs_along(const weft_operand *operand, int label)
{
    int mode = weft_find_label(operand->iter.order, operand->labels, label);
    return mode >= 0 && operand->iter.extents[mode] > 1;
}

static bool input_pays(const weft_product *product, int input, double terms)
{
    const weft_operand *operands = product->operands, *own = &operands[input];
    double whole = 1, kept = 1;
    for (int mode = 0; mode < own->iter.order; mode++) {
        int label = own->labels[mode];
        if (weft_find_label(mode, own->labels, label) >= 0)
            continue;
        whole *= (double)own->iter.extents[mode];
        if (runs_along(&operands[!input], label) || runs_along(&operands[WEFT_C], label))
            kept *= (double)own->iter.extents[mode];
    }
    return kept < whole && pays_for_two(own->iter.dtype, whole, kept, terms);
}

bool weft_network_is_better(const weft_product *product)
{
    int64_t terms = product->terms;
    return terms >= LEAST_TERMS && !product->unary &&
           (input_pays(product, WEFT_A, (double)terms) ||
            input_pays(product, WEFT_B, (double)terms));
}

/* The best order of a few operands, by dynamic programming over their subsets. The operands are all
 * the inputs, or the nodes at which a window onto the top of a subtree ends. */
#include "einsum/tree.h"

#include <math.h>

typedef struct window {
    int count; /* of operands; there is one product fewer */
    int operands[WEFT_EXACT_LEAVES];
    int products[WEFT_EXACT_LEAVES]; /* the top one first */
} window;

/* Gives each label's extent to the set of operands that have it. */
static void place_labels(weft_tree *tree, const window *part)
{
    for (int operand = 0; operand < part->count; operand++) {
        const weft_node *node = &tree->nodes[part->operands[operand]];
        for (int mode = 0; mode < node->order; mode++) {
            tree->presence[node->labels[mode]].leaves |= 1U << operand;
            tree->presence[node->labels[mode]].uses += node->uses[mode];
        }
    }
    for (int operand = 0; operand < part->count; operand++) {
        const weft_node *node = &tree->nodes[part->operands[operand]];
        for (int mode = 0; mode < node->order; mode++) {
            struct weft_presence *presence = &tree->presence[node->labels[mode]];
            const weft_label *label = &tree->graph->labels[node->labels[mode]];
            if (presence->leaves)
                tree->subsets[presence->leaves].within *= (double)label->extent;
            if (presence->uses == label->uses)
                tree->subsets[presence->leaves].summed *= (double)label->extent;
            *presence = (struct weft_presence){0, 0};
        }
    }
}

/* From these volumes the cost of any product follows in constant time, however many labels there
 * are. Twelve operands of under 2^60 elements keep them within the range of a double. */
static void measure_subsets(weft_tree *tree, const window *part)
{
    weft_subset *subsets = tree->subsets;
    unsigned end = 1U << part->count;
    for (unsigned set = 0; set < end; set++)
        subsets[set] = (weft_subset){1, 1, 0, 0};
    place_labels(tree, part);
    for (unsigned bit = 1; bit < end; bit *= 2)
        for (unsigned set = bit; set < end; set = (set + 1) | bit) {
            subsets[set].within *= subsets[set ^ bit].within;
            subsets[set].summed *= subsets[set ^ bit].summed;
        }
}

/* `volume` is that of all the labels of the set's operands. */
static void split_best(weft_subset *subsets, unsigned set, double volume)
{
    double size = volume / subsets[set].summed, best = INFINITY;
    unsigned rest = set & (set - 1);
    for (unsigned part = rest; part; part = (part - 1) & rest) {
        const weft_subset *a = &subsets[part], *b = &subsets[set ^ part];
        double cost = a->cost + b->cost;
        if (cost + size >= best)
            continue;
        /* The quotients are rounded, but a sum has at least two terms. */
        double terms = volume / (a->summed * b->summed);
        cost += weft_flops(terms, terms > 1.5 * size);
        if (cost < best && weft_is_computable(2 * size, 2 * terms)) {
            best = cost;
            subsets[set].split = part;
        }
    }
    subsets[set].cost = best;
}

/* The least cost of the window's products and of holding all but the top one. */
static double search(weft_tree *tree, const window *part)
{
    weft_subset *subsets = tree->subsets;
    unsigned all = (1U << part->count) - 1;
    measure_subsets(tree, part);
    for (unsigned set = 3; set <= all; set++) {
        if ((set & (set - 1)) == 0)
            continue;
        double volume = subsets[all].within / subsets[all ^ set].within;
        split_best(subsets, set, volume);
        if (set != all)
            subsets[set].cost += weft_holding_cost(tree, volume / subsets[set].summed);
    }
    return subsets[all].cost;
}

/* Makes the nodes of the order that the search found, and returns the top one. */
static int build(weft_tree *tree, const window *part, unsigned set, int *used)
{
    if ((set & (set - 1)) == 0)
        return part->operands[__builtin_ctz(set)];
    int node = part->products[(*used)++];
    int first = build(tree, part, set ^ tree->subsets[set].split, used);
    int second = build(tree, part, tree->subsets[set].split, used);
    (void)weft_tree_join(tree, first, second, &tree->nodes[node]);
    return node;
}

/* Reorders the window if that costs less than `cost` by more than rounding. */
static bool reorder(weft_tree *tree, const window *part, double cost)
{
    if (search(tree, part) >= cost * (1 - 1e-9))
        return false;
    int used = 0;
    build(tree, part, (1U << part->count) - 1, &used);
    return true;
}

bool weft_order_exactly(weft_tree *tree)
{
    window whole = {.count = tree->graph->count};
    for (int input = 0; input < whole.count; input++) {
        whole.operands[input] = input;
        whole.products[input] = tree->root - input;
    }
    return reorder(tree, &whole, INFINITY);
}

static double cost_of(const weft_tree *tree, int node)
{
    return tree->nodes[node].flops + weft_holding_cost(tree, tree->nodes[node].size);
}

/* The window's operand that is the dearest product, or -1 if all are inputs. */
static int dearest_operand(const weft_tree *tree, const window *part)
{
    int dearest = -1;
    for (int operand = 0; operand < part->count; operand++)
        if (!weft_tree_is_leaf(tree, part->operands[operand]) &&
            (dearest < 0 ||
             cost_of(tree, part->operands[operand]) > cost_of(tree, part->operands[dearest])))
            dearest = operand;
    return dearest;
}

static bool improve_below(weft_tree *tree, int top, int width)
{
    window part = {.count = 1, .operands = {top}};
    double cost = 0;
    for (int operand = 0; operand >= 0 && part.count < width;
         operand = dearest_operand(tree, &part)) {
        int node = part.operands[operand];
        cost += node == top ? tree->nodes[node].flops : cost_of(tree, node);
        part.products[part.count - 1] = node;
        part.operands[operand] = tree->nodes[node].children[0];
        part.operands[part.count++] = tree->nodes[node].children[1];
    }
    return part.count > 2 && reorder(tree, &part, cost);
}

bool weft_order_improve(weft_tree *tree, int width)
{
    bool changed = false;
    for (int node = tree->graph->count; node <= tree->root; node++)
        changed |= improve_below(tree, node, width);
    return changed;
}

#include "einsum/tree.h"

#include "base/error.h"
#include "base/memory.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static void append_label(const weft_graph *graph, int label, int uses, weft_node *node)
{
    node->labels[node->order] = label;
    node->uses[node->order++] = uses;
    node->signature |= UINT64_C(1) << label % 64;
    node->size *= (double)graph->labels[label].extent;
}

static void make_leaf(const weft_graph *graph, const weft_term *term, weft_node *leaf)
{
    *leaf = (weft_node){.size = 1};
    for (int mode = 0; mode < term->order; mode++) {
        int label = term->labels[mode], place = leaf->order;
        if (graph->labels[label].uses == 1)
            continue;
        append_label(graph, label, 1, leaf);
        for (; place > 0 && leaf->labels[place - 1] > label; place--)
            leaf->labels[place] = leaf->labels[place - 1];
        leaf->labels[place] = label;
    }
}

weft_status weft_tree_make(const weft_graph *graph, weft_tree *tree)
{
    size_t nodes = 2 * (size_t)graph->count - 1;
    size_t subsets =
        (size_t)1 << (graph->count < WEFT_EXACT_LEAVES ? graph->count : WEFT_EXACT_LEAVES);
    size_t presence_bytes = (size_t)graph->label_count * sizeof *tree->presence;
    *tree = (weft_tree){.graph = graph, .root = (int)nodes - 1, .cap = INFINITY};
    tree->bytes = nodes * (sizeof(weft_node) + sizeof(weft_pairing) + sizeof(int)) +
                  subsets * sizeof(weft_subset) + presence_bytes;
    void *memory;
    WEFT_TRY(weft_allocate(graph->operation, graph->allocator, tree->bytes, &memory));
    tree->nodes = memory;
    tree->subsets = (void *)(tree->nodes + nodes);
    tree->pairings = (void *)(tree->subsets + subsets);
    tree->sequence = (void *)(tree->pairings + nodes);
    tree->presence = memset(tree->sequence + nodes, 0, presence_bytes);
    for (int input = 0; input < graph->count; input++)
        make_leaf(graph, &graph->terms[input], &tree->nodes[input]);
    return WEFT_OK;
}

void weft_tree_free(const weft_tree *tree)
{
    weft_release(tree->graph->allocator, tree->nodes, tree->bytes);
}

bool weft_tree_join(const weft_tree *tree, int first, int second, weft_node *joined)
{
    const weft_node *a = &tree->nodes[first], *b = &tree->nodes[second];
    joined->children[0] = first;
    joined->children[1] = second;
    joined->order = 0;
    joined->signature = 0;
    joined->size = joined->terms = 1;
    for (int i = 0, j = 0; i < a->order || j < b->order;) {
        int in_a = i < a->order ? a->labels[i] : INT_MAX;
        int in_b = j < b->order ? b->labels[j] : INT_MAX;
        int label = in_a < in_b ? in_a : in_b;
        int uses = (in_a == label ? a->uses[i++] : 0) + (in_b == label ? b->uses[j++] : 0);
        joined->terms *= (double)tree->graph->labels[label].extent;
        if (uses == tree->graph->labels[label].uses)
            continue;
        if (joined->order == WEFT_MAX_ORDER)
            return false;
        append_label(tree->graph, label, uses, joined);
    }
    joined->flops = weft_flops(joined->terms, joined->terms > joined->size);
    return weft_is_computable(joined->size, joined->terms);
}

/* The list fills from its end, and its start serves as the stack of nodes yet to visit. */
void weft_tree_sequence(weft_tree *tree)
{
    int pending = 0;
    tree->sequence[pending++] = tree->root;
    for (int place = tree->root; place >= 0; place--) {
        int node = tree->sequence[--pending];
        tree->sequence[place] = node;
        for (int child = 0; child < 2 && !weft_tree_is_leaf(tree, node); child++)
            tree->sequence[pending++] = tree->nodes[node].children[child];
    }
}

double weft_tree_flops(const weft_tree *tree)
{
    double flops = 0;
    for (int node = tree->graph->count; node <= tree->root; node++)
        flops += tree->nodes[node].flops;
    return flops;
}

double weft_tree_cost(const weft_tree *tree)
{
    double cost = weft_tree_flops(tree);
    for (int node = tree->graph->count; node < tree->root; node++)
        cost += weft_holding_cost(tree, tree->nodes[node].size);
    return cost;
}

double weft_tree_largest(const weft_tree *tree)
{
    double largest = 0;
    for (int node = tree->graph->count; node < tree->root; node++)
        largest = fmax(largest, tree->nodes[node].size);
    return largest;
}

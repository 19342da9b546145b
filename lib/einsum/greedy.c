/* A quick order: always multiply the two operands with a common label whose product frees the most
 * memory. Each node remembers its best partner among the nodes before it. */
#include "einsum/tree.h"

#include <math.h>

enum { NOBODY = -1 };

/* From 0 to 1, and the same for the same arguments. */
static double noise(int trial, int first, int second)
{
    uint64_t bits = (uint64_t)trial << 40 | (uint64_t)first << 20 | (uint64_t)second;
    for (int round = 0; round < 3; round++)
        bits = (bits ^ bits >> 31) * UINT64_C(0x9E3779B97F4A7C15);
    return (double)(bits >> 11) * 0x1p-53;
}

/* Lower is better, and flops break ties. The trials weigh the operands differently, and later ones
 * add noise. */
static double score_of(const weft_tree *tree, const weft_node *product, int trial)
{
    static const double weights[] = {1, 0, 4, 0.25};
    const int *pair = product->children;
    double freed = tree->nodes[pair[0]].size + tree->nodes[pair[1]].size;
    double score = product->size - weights[trial % 4] * freed + product->flops * 0x1p-16;
    return trial < 4 ? score : score * exp2(3 * noise(trial, pair[0], pair[1]));
}

static void find_partner(weft_tree *tree, int node, int trial)
{
    const weft_node *own = &tree->nodes[node];
    weft_pairing best = {NOBODY, false, INFINITY};
    for (int other = node - 1; other >= 0; other--) {
        weft_node product;
        if (tree->pairings[other].used || !(own->signature & tree->nodes[other].signature) ||
            !weft_tree_join(tree, other, node, &product))
            continue;
        bool connected = 1.5 * product.terms < own->size * tree->nodes[other].size;
        double score = score_of(tree, &product, trial);
        if (connected && score < best.score)
            best = (weft_pairing){other, false, score};
    }
    tree->pairings[node] = best;
}

/* The node before `end` with the best pairing. A pairing whose partner is gone is renewed only when
 * it leads, since the new one cannot be better. */
static int best_paired(weft_tree *tree, int end, int trial)
{
    const weft_pairing *pairings = tree->pairings;
    for (;;) {
        int best = NOBODY;
        for (int node = end - 1; node > 0; node--)
            if (!pairings[node].used && pairings[node].partner != NOBODY &&
                (best == NOBODY || pairings[node].score < pairings[best].score))
                best = node;
        if (best == NOBODY || !pairings[pairings[best].partner].used)
            return best;
        find_partner(tree, best, trial);
    }
}

static int take_smallest(weft_tree *tree, int end)
{
    int smallest = 0;
    for (int node = 1; node < end; node++)
        if (!tree->pairings[node].used &&
            (tree->pairings[smallest].used || tree->nodes[node].size < tree->nodes[smallest].size))
            smallest = node;
    tree->pairings[smallest].used = true;
    return smallest;
}

bool weft_order_greedily(weft_tree *tree, int trial)
{
    for (int input = 0; input < tree->graph->count; input++)
        find_partner(tree, input, trial);
    for (int node = tree->graph->count; node <= tree->root; node++) {
        int first, second = best_paired(tree, node, trial);
        if (second == NOBODY) {
            first = take_smallest(tree, node);
            second = take_smallest(tree, node);
        } else {
            first = tree->pairings[second].partner;
            tree->pairings[first].used = tree->pairings[second].used = true;
        }
        if (!weft_tree_join(tree, first, second, &tree->nodes[node]))
            return false;
        find_partner(tree, node, trial);
    }
    return true;
}

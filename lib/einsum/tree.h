/* An order of contraction: a binary tree whose leaves are the inputs of a graph that is not empty.
 *
 * Nodes 0 to count - 1 are the leaves, and the last node is the root. A leaf lacks the labels that
 * only its input has, since they can be summed first whatever the order. */
#ifndef WEFT_EINSUM_TREE_H
#define WEFT_EINSUM_TREE_H

#include "einsum/graph.h"

/* The most leaves whose best order is found exactly. That takes 3^n / 2 comparisons: a millisecond
 * for 12. */
enum { WEFT_EXACT_LEAVES = 12 };

typedef struct weft_node {
    int children[2];
    int order;
    int labels[WEFT_MAX_ORDER]; /* those needed outside the subtree, ascending */
    int uses[WEFT_MAX_ORDER];   /* of each, by the subtree's leaves */
    uint64_t signature;         /* bit (label % 64) of each */
    double size;                /* in elements */
    double terms, flops;        /* of the product of the children */
} weft_node;

/* For the exact search: one set of leaves. */
typedef struct weft_subset {
    double within; /* the volume of the labels that no other leaf has */
    double summed; /* of those of them that are not needed outside either */
    double cost;
    unsigned split; /* one part of its best last product */
} weft_subset;

/* For the greedy search: a node's best partner. */
typedef struct weft_pairing {
    int partner;
    bool used;
    double score;
} weft_pairing;

typedef struct weft_tree {
    const weft_graph *graph;
    int root;
    double cap; /* intermediates of more elements are avoided at any price */
    weft_node *nodes;
    int *sequence; /* set by weft_tree_sequence */

    /* Room for the searches. */
    weft_subset *subsets;
    weft_pairing *pairings;
    struct weft_presence {
        unsigned leaves;
        int uses;
    } * presence; /* per label; zero between searches */
    size_t bytes;
} weft_tree;

/* Makes the leaves, of which there are at least two. */
weft_status weft_tree_make(const weft_graph *graph, weft_tree *tree);

void weft_tree_free(const weft_tree *tree);

static inline bool weft_tree_is_leaf(const weft_tree *tree, int node)
{
    return node < tree->graph->count;
}

/* A multiplication per term, and an addition too if there is a sum. */
static inline double weft_flops(double terms, bool sums)
{
    return sums ? 2 * terms : terms;
}

/* Whether the engine can index a result and count the terms of its product. */
static inline bool weft_is_computable(double size, double terms)
{
    return size <= 0x1p56 && terms <= 0x1p62;
}

/* What an intermediate adds to the cost: within the cap, only enough to break ties. */
static inline double weft_holding_cost(const weft_tree *tree, double size)
{
    return size * (size > tree->cap ? 0x1p30 : 0x1p-10);
}

/* The product of two nodes. False if it is not computable. */
bool weft_tree_join(const weft_tree *tree, int first, int second, weft_node *joined);

/* Lists all nodes in `sequence`: a first child's subtree, the second's, then their parent. */
void weft_tree_sequence(weft_tree *tree);

double weft_tree_flops(const weft_tree *tree);

/* The flops and the holding costs. */
double weft_tree_cost(const weft_tree *tree);

/* The elements of the largest product below the root. */
double weft_tree_largest(const weft_tree *tree);

/* These build the inner nodes, and return false if they find no computable order. */

/* The best order, for at most WEFT_EXACT_LEAVES leaves. */
bool weft_order_exactly(weft_tree *tree);

/* A quick order. Each `trial` gives another. */
bool weft_order_greedily(weft_tree *tree, int trial);

/* The best order that is worth the search. The same graph and cap always give the same. */
bool weft_order(weft_tree *tree);

/* Reorders, exactly, the top of each subtree down to `width` operands. Returns whether any changed.
 */
bool weft_order_improve(weft_tree *tree, int width);

#endif

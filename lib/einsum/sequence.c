/* From a tree to a list of steps, in the sequence that keeps the least memory in use. */
#include "base/error.h"
#include "base/memory.h"
#include "einsum/steps.h"

#include <math.h>
#include <string.h>

typedef struct visit {
    bool computed; /* by a step, as all but the plain inputs are */
    double peak;   /* the most elements held while computing it */
    int parent, stack;
    int source; /* its number as an operand */
} visit;

static double held(const weft_tree *tree, const visit *visits, int node)
{
    return visits[node].computed ? tree->nodes[node].size : 0;
}

/* Decides which inputs of a product are summed first. */
static void choose_presums(const weft_network *network, const weft_tree *tree, int node,
                           visit *visits)
{
    const int *children = tree->nodes[node].children;
    double terms = tree->nodes[node].terms, whole[2] = {0, 0};
    const weft_term *output = &network->graph.terms[network->graph.count];
    for (int mode = 0; node == tree->root && mode < output->order; mode++)
        if (network->graph.labels[output->labels[mode]].uses == 1)
            terms *= (double)network->widths[output->labels[mode]];
    for (int i = 0; i < 2; i++)
        if (weft_tree_is_leaf(tree, children[i])) {
            whole[i] = weft_term_size(network, &network->graph.terms[children[i]]);
            terms *= whole[i] / tree->nodes[children[i]].size;
        }
    for (int i = 0; i < 2; i++) {
        double kept = tree->nodes[children[i]].size;
        if (whole[i] > 1.5 * kept && weft_presum_pays(&network->graph, whole[i], kept, terms)) {
            visits[children[i]] = (visit){.computed = true, .peak = kept};
            terms *= kept / whole[i];
        }
    }
}

/* The child that needs more room beyond its result goes first. */
static void order_children(weft_tree *tree, int node, visit *visits)
{
    int *children = tree->nodes[node].children, a = children[0], b = children[1];
    if (visits[b].peak - held(tree, visits, b) > visits[a].peak - held(tree, visits, a)) {
        children[1] = a;
        a = children[0] = b;
        b = children[1];
    }
    double last = fmax(visits[b].peak, held(tree, visits, b) + tree->nodes[node].size);
    visits[node].computed = true;
    visits[node].peak = fmax(visits[a].peak, held(tree, visits, a) + last);
    visits[a].parent = visits[b].parent = node;
}

static void add_step(weft_network *network, const weft_tree *tree, int node, visit *visits)
{
    const weft_node *own = &tree->nodes[node];
    weft_step *step = &network->steps[network->step_count];
    bool sums_input = weft_tree_is_leaf(tree, node);
    step->count = sums_input ? 1 : 2;
    for (int i = 0; i < 2; i++)
        step->sources[i] = sums_input ? node : visits[own->children[i]].source;
    step->stack = visits[node].stack;
    visits[node].source = network->graph.count + network->step_count++;
    if (node == tree->root) {
        step->result = network->graph.terms[network->graph.count];
        return;
    }
    step->result = (weft_term){.order = own->order};
    memcpy(step->result.labels, own->labels, (size_t)own->order * sizeof *own->labels);
    const weft_node *parent = &tree->nodes[visits[node].parent];
    weft_step_lay_out(network, &tree->nodes[parent->children[parent->children[0] == node]], parent,
                      step);
}

static void list_steps(weft_network *network, weft_tree *tree, visit *visits)
{
    weft_tree_sequence(tree);
    for (int place = 0; place <= tree->root; place++)
        if (!weft_tree_is_leaf(tree, tree->sequence[place])) {
            choose_presums(network, tree, tree->sequence[place], visits);
            order_children(tree, tree->sequence[place], visits);
        }
    weft_tree_sequence(tree);
    for (int place = tree->root - 1; place >= 0; place--) {
        visit *own = &visits[tree->sequence[place]];
        own->stack = !visits[own->parent].stack;
    }
    network->step_count = 0;
    for (int place = 0; place <= tree->root; place++) {
        int node = tree->sequence[place];
        visits[node].source = node;
        if (visits[node].computed)
            add_step(network, tree, node, visits);
    }
}

weft_status weft_steps_sequence(weft_network *network, weft_tree *tree)
{
    const weft_graph *graph = &network->graph;
    for (int label = 0; label < graph->label_count; label++)
        network->widths[label] = graph->labels[label].extent;
    size_t bytes = (size_t)(tree->root + 1) * sizeof(visit);
    void *visits;
    WEFT_TRY(weft_allocate(graph->operation, graph->allocator, bytes, &visits));
    list_steps(network, tree, memset(visits, 0, bytes));
    weft_release(graph->allocator, visits, bytes);
    return WEFT_OK;
}

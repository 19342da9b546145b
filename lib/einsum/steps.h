/* The parts of planning a network, from an order to steps that are ready to run. */
#ifndef WEFT_EINSUM_STEPS_H
#define WEFT_EINSUM_STEPS_H

#include "einsum/network.h"
#include "einsum/tree.h"

/* A term as the engine takes it. */
typedef struct weft_described {
    weft_operand operand;
    int64_t extents[WEFT_MAX_ORDER];
} weft_described;

static inline const weft_term *weft_source_term(const weft_network *network, int source)
{
    int count = network->graph.count;
    return source < count ? &network->graph.terms[source] : &network->steps[source - count].result;
}

typedef struct weft_stacks {
    char *start, *end;
} weft_stacks;

/* Where a step's result lies. */
static inline char *weft_step_place(const weft_step *step, weft_stacks stacks)
{
    return step->stack ? stacks.end - step->top[1] : stacks.start + step->top[0] - step->bytes;
}

/* The workspace of its product. */
static inline weft_buffer weft_step_room(const weft_step *step, weft_stacks stacks)
{
    return (weft_buffer){stacks.start + step->top[0],
                         (size_t)(stacks.end - stacks.start) - step->top[0] - step->top[1]};
}

/* Whether to sum an input of `whole` elements down to `kept` ahead of a product of `terms` terms.
 */
bool weft_presum_pays(const weft_graph *graph, double whole, double kept, double terms);

/* Sets the steps' sources, stacks and labels from an ordered tree, and undoes all cuts. */
weft_status weft_steps_sequence(weft_network *network, weft_tree *tree);

/* Orders the labels of a step's result. `sibling` is the other operand of `parent`, which takes it.
 */
void weft_step_lay_out(const weft_network *network, const weft_node *sibling,
                       const weft_node *parent, weft_step *step);

/* Sets the rest of every step from the widths, for running under `ctx`. */
weft_status weft_steps_plan(weft_network *network, const weft_context *ctx);

/* Plans the steps for an order and cuts that stay within the workspace limit. */
weft_status weft_steps_fit(weft_network *network, weft_tree *tree);

/* Plans a step's product with `result` in place of its own. */
weft_status weft_step_product(const weft_network *network, const weft_context *ctx,
                              const weft_step *step, const weft_term *result,
                              weft_product *product);

/* The workspace for one step, done by `product` on one thread or on all. */
size_t weft_step_workspace(const weft_step *step, const weft_product *product, bool all_threads);

/* The most of that over the steps. */
size_t weft_steps_workspace(const weft_network *network, bool all_threads);

/* The combinations of slices. */
double weft_network_slices(const weft_network *network);

/* Over all steps and slices. */
double weft_network_flops(const weft_network *network);

/* The nanoseconds of all steps in one slice, on one core. */
double weft_network_price(const weft_network *network);

/* The elements of a term in one slice. */
double weft_term_size(const weft_network *network, const weft_term *term);

/* Describes a term in one slice or, if `whole`, in all. */
void weft_term_describe(const weft_network *network, const weft_term *term, bool whole,
                        weft_described *described);

/* Gives a term dense strides for those extents, and returns its bytes in whole lines. */
size_t weft_term_make_dense(const weft_network *network, bool whole, weft_term *term);

#endif

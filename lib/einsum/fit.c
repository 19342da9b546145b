/* Staying within the workspace limit, by orders with smaller intermediates and by slices.
 *
 * The candidates are judged on one thread, so the choice and the bits do not depend on the team.
 * Which are tried does not depend on the limit, so the size that a refusal names is enough. */
#include "base/error.h"
#include "einsum/steps.h"

#include <math.h>

enum { MOST_ORDERS = 6, MOST_PARTS = 1024 };

/* What starting a step costs, in flops. */
static const double step_flops = 2000;

/* A plan is refused if it takes this many times the flops of the best, and is not brief anyway. */
static const double most_slowdown = 64, brief_flops = 1e8;

typedef struct candidate {
    double cap;
    int cuts;
} candidate;

typedef struct search {
    weft_network *network;
    weft_tree *tree;
    weft_context serial;
    double budget; /* the cost to beat */
    bool found;
    candidate best;
    size_t least; /* of the workspaces seen */
} search;

static double cost_of(const weft_network *network)
{
    return weft_network_flops(network) +
           weft_network_slices(network) * network->step_count * step_flops;
}

static bool step_has(const weft_network *network, const weft_step *step, int label)
{
    return weft_term_mode(weft_source_term(network, step->sources[0]), label) >= 0 ||
           weft_term_mode(weft_source_term(network, step->sources[1]), label) >= 0;
}

/* The memory that shrinks with a label, over the share of the work that is repeated per slice. */
static double merit_of(const weft_network *network, int label)
{
    double bytes = 0, repeated = 0, all = 0;
    for (int number = 0; number < network->step_count; number++) {
        const weft_step *step = &network->steps[number];
        all += step->flops + step_flops;
        if (weft_term_mode(&step->result, label) >= 0)
            bytes += (double)step->bytes;
        /* A step's own workspace shrinks too, but only once the slices are narrow. */
        if (step_has(network, step, label))
            bytes += (double)weft_product_least_workspace(&step->product) *
                     log2((double)network->widths[label]) / 16;
        else
            repeated += step->flops;
    }
    return bytes / (repeated / all + 0.1);
}

static const weft_step *fullest_step(const weft_network *network)
{
    size_t most = weft_steps_workspace(network, false);
    const weft_step *step = network->steps;
    while (weft_step_workspace(step, &step->product, false) < most)
        step++;
    return step;
}

/* The widest equal slices. */
static int64_t narrower(int64_t width)
{
    for (int64_t parts = 2; parts <= MOST_PARTS; parts++)
        if (width % parts == 0)
            return width / parts;
    return 1;
}

/* Narrows a label of the step that needs the most memory. False if none would help. */
static bool cut(weft_network *network)
{
    const weft_step *step = fullest_step(network);
    int best = -1;
    double most = 0;
    for (int i = 0; i < step->count; i++) {
        const weft_term *term = weft_source_term(network, step->sources[i]);
        for (int mode = 0; mode < term->order; mode++) {
            int label = term->labels[mode];
            double merit = network->widths[label] > 1 ? merit_of(network, label) : 0;
            if (merit > most) {
                most = merit;
                best = label;
            }
        }
    }
    if (best >= 0)
        network->widths[best] = narrower(network->widths[best]);
    return best >= 0;
}

static weft_status plan_uncut(weft_network *network, weft_tree *tree, const weft_context *ctx)
{
    if (!weft_order(tree))
        return WEFT_FAIL(WEFT_ERROR_LIMIT,
                         "%s: in every order tried, the size of an intermediate or the number of "
                         "its terms overflows",
                         network->graph.operation);
    WEFT_TRY(weft_steps_sequence(network, tree));
    return weft_steps_plan(network, ctx);
}

/* Cuts the present order until it fits or costs too much. */
static weft_status try_cuts(search *state)
{
    weft_network *network = state->network;
    for (int cuts = 0; cuts <= WEFT_MAX_CUTS && cost_of(network) < state->budget; cuts++) {
        size_t size = weft_steps_workspace(network, false);
        state->least = size < state->least ? size : state->least;
        if (size <= network->ctx.workspace_limit) {
            state->found = true;
            state->best = (candidate){state->tree->cap, cuts};
            state->budget = cost_of(network);
            break;
        }
        /* A limit never changes the bits of a product of two inputs. */
        if (network->graph.count == 2 || !cut(network))
            break;
        WEFT_TRY(weft_steps_plan(network, &state->serial));
    }
    return WEFT_OK;
}

/* Starts from the planned best order, and leaves the best candidate planned. */
static weft_status try_orders(search *state)
{
    weft_network *network = state->network;
    weft_tree *tree = state->tree;
    state->budget = most_slowdown * cost_of(network) + brief_flops;
    WEFT_TRY(try_cuts(state));
    for (int orders = 1; orders < MOST_ORDERS; orders++) {
        double largest = weft_tree_largest(tree);
        if (largest <= 1 || largest > tree->cap)
            break;
        tree->cap = largest / 2;
        WEFT_TRY(plan_uncut(network, tree, &state->serial));
        WEFT_TRY(try_cuts(state));
    }
    if (!state->found)
        return WEFT_FAIL(WEFT_ERROR_WORKSPACE,
                         "%s: needs %zu bytes of workspace, but the limit is %zu",
                         network->graph.operation, state->least, network->ctx.workspace_limit);
    tree->cap = state->best.cap;
    WEFT_TRY(plan_uncut(network, tree, &state->serial));
    for (int cuts = 0; cuts < state->best.cuts && cut(network); cuts++)
        WEFT_TRY(weft_steps_plan(network, &state->serial));
    return WEFT_OK;
}

weft_status weft_steps_fit(weft_network *network, weft_tree *tree)
{
    size_t limit = network->ctx.workspace_limit;
    if (limit == SIZE_MAX)
        return plan_uncut(network, tree, &network->ctx);

    search state = {.network = network, .tree = tree, .serial = network->ctx, .least = SIZE_MAX};
    state.serial.threads = 1;
    WEFT_TRY(plan_uncut(network, tree, &state.serial));
    if (weft_steps_workspace(network, false) > limit)
        WEFT_TRY(try_orders(&state));
    /* Blocks that are balanced for a team can need a little more than those of one thread. */
    WEFT_TRY(weft_steps_plan(network, &network->ctx));
    if (weft_steps_workspace(network, false) > limit)
        return weft_steps_plan(network, &state.serial);
    return WEFT_OK;
}

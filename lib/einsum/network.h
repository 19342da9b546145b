/* A contraction done as a sequence of products of one or two operands.
 *
 * The intermediates lie in two stacks that grow towards each other from the ends of one workspace.
 * A step takes its operands from the top of one stack and puts its result on the other, so no gaps
 * form, and the room between the stacks is the step's own workspace.
 *
 * Under a workspace limit, labels may be cut into slices of equal width. All the steps then run
 * once for each combination of slices. */
#ifndef WEFT_EINSUM_NETWORK_H
#define WEFT_EINSUM_NETWORK_H

#include "contract/product.h"
#include "einsum/graph.h"

/* How often labels are narrowed. Each time at least doubles the number of slices. */
enum { WEFT_MAX_CUTS = 48 };

/* Operands are numbered: the inputs, and then the result of each step. */
typedef struct weft_step {
    int count;      /* of sources */
    int sources[2]; /* a single one is there twice */
    weft_term result;
    int stack;     /* 0 is at the start of the workspace, 1 at its end */
    size_t bytes;  /* of the result, in whole lines; 0 for the output */
    size_t top[2]; /* the heights of the stacks during the step, its result included */
    double flops;  /* in one slice */
    weft_product product;
} weft_step;

enum { WEFT_FUSED_CUTS = 8 };

/* See fusion.h. */
typedef struct weft_fusion {
    struct weft_network *whole, *last; /* for a slice, and for a narrower last one; or NULL */
    bool fine;
    int cuts;
    int labels[WEFT_FUSED_CUTS]; /* a slice has `width` indices of the first, and one of the others
                                  */
    int64_t width, slices;
} weft_fusion;

/* Does a whole network without steps. The arguments have been checked, and the output overlaps no
 * input. */
typedef weft_status weft_single_pass(const struct weft_network *network, weft_scalar alpha,
                                     const void *const *inputs, weft_scalar beta, void *output);

typedef struct weft_network {
    weft_context ctx;
    weft_graph graph;
    weft_product scaling; /* the whole work if the sum is empty or alpha is 0 */
    int step_count;
    weft_step *steps; /* the last writes the output */
    int64_t *widths;  /* per label, its extent in one slice */
    size_t bytes;     /* of the allocation that holds both */
    /* If either is set, the steps serve only an output that overlaps an input. */
    weft_fusion fusion;
    weft_single_pass *single_pass;
} weft_network;

/* Checks and plans two or more inputs. `operation` outlives the network. */
weft_status weft_network_create(const char *operation, const weft_context *ctx, int count,
                                const weft_operand *inputs, weft_operand output,
                                weft_network **network);

void weft_network_free(weft_network *network);

/* Whether a product is better done as a network, which first sums over the labels that one input
 * alone has. */
bool weft_network_is_better(const weft_product *product);

/* The workspace for running on all threads, within the limit, when no operands overlap. */
size_t weft_network_workspace(const weft_network *network);

/* Measures each step, with a share of the time that is in proportion to its price. */
weft_status weft_network_measure(weft_network *network, double seconds);

/* As weft_product_execute(). */
weft_status weft_network_execute(const weft_network *network, const weft_buffer *supplied,
                                 weft_scalar alpha, const void *const *inputs, weft_scalar beta,
                                 void *output);

/* Errors are left in the stream. */
void weft_network_print(const weft_network *network, FILE *stream);

#endif

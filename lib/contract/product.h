/* A planned contraction of one or two inputs. Public plans and one-off calls are made of these. */
#ifndef WEFT_CONTRACT_PRODUCT_H
#define WEFT_CONTRACT_PRODUCT_H

#include "contract/planner.h"
#include "iter/overlap.h"
#include "runtime/workspace.h"

/* It points into itself, so it cannot be moved. It holds no resources. */
typedef struct weft_product {
    const char *operation; /* for messages; outlives the product */
    weft_context ctx;
    bool unary;
    weft_element one;         /* also the second input of a product that has only one */
    int64_t terms, sum_terms; /* in all, and in the sum for one element */

    /* As the caller gave them, without data. B repeats A for one input. */
    weft_operand operands[WEFT_OPERANDS];
    weft_span spans[WEFT_OPERANDS];
    struct {
        int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
        int labels[WEFT_MAX_ORDER];
    } modes[WEFT_OPERANDS];

    weft_candidate chosen; /* if there are no terms, it has no solver and needs no memory */
} weft_product;

/* Checks and plans. `count` is 1 or 2, and no data is read. Allocates nothing. */
weft_status weft_product_make(const char *operation, const weft_context *ctx, int count,
                              const weft_operand *inputs, weft_operand output,
                              weft_product *product);

/* What the product was planned from, for trying other candidates. */
void weft_product_request(const weft_product *product, weft_request *request);

/* The workspace for running on `workers` threads when no operands overlap. */
size_t weft_product_workspace(const weft_product *product, int workers);

/* The least in which it can run. A sum in chunks is planned again for that, with less room for its
 * partial results. */
size_t weft_product_least_workspace(const weft_product *product);

/* `supplied` is the caller's workspace, or NULL to allocate it. */
weft_status weft_product_execute(const weft_product *product, const weft_buffer *supplied,
                                 const weft_scalar *alpha, const void *const *inputs,
                                 const weft_scalar *beta, void *output);

/* Checks alpha and beta for weft_product_repeat. They serve every product of this type. */
weft_status weft_product_scaling(const weft_product *product, const weft_scalar *alpha,
                                 const weft_scalar *beta, weft_scaling *scaling);

/* An execution without checks. There are terms, alpha is not 0, the output overlaps no input, and
 * `room` has the product's workspace. `wanted` is as in weft_call. */
void weft_product_repeat(const weft_product *product, const weft_buffer *room,
                         const weft_scaling *scaling, const void *const *inputs, void *output,
                         const weft_wanted *wanted);

/* Errors are left in the stream. */
void weft_product_print(const weft_product *product, FILE *stream);

#endif

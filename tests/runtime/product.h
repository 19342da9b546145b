/* One contraction and its serial result, for tests that run it in many ways. */
#ifndef TESTS_RUNTIME_PRODUCT_H
#define TESTS_RUNTIME_PRODUCT_H

#include <weft/weft.h>

/* C[i,j,l] = sum over k of A[i,k,j] * B[l,k], with every extent equal. */
typedef struct product {
    int64_t extents[3], strides[3];
    double *a, *b, *serial;
    size_t bytes; /* of A and of C */
} product;

/* Exits if it fails. */
product *product_create(int64_t extent);
void product_free(product *made);

/* Exits if it fails. */
weft_plan *product_plan(const product *made, const weft_context *ctx);

weft_status product_compute(const product *made, const weft_context *ctx, double *c);

/* Whether a direct call, or an execution of the plan, gives the serial bits in a new output. */
bool call_matches(const product *made, const weft_context *ctx);
bool plan_matches(const product *made, const weft_plan *plan);

#endif

#include "runtime/product.h"

#include "runtime/context.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool success, const char *message)
{
    if (success)
        return;
    fprintf(stderr, "%s\n", message);
    exit(EXIT_FAILURE);
}

static void *allocate(size_t bytes)
{
    void *memory = calloc(1, bytes);
    require(memory != NULL, "out of memory");
    return memory;
}

static weft_iter iter_of(const product *made, int order, double *data)
{
    return (weft_iter){data, WEFT_F64, order, made->extents, made->strides, 0};
}

weft_status product_compute(const product *made, const weft_context *ctx, double *c)
{
    weft_iter inputs[] = {iter_of(made, 3, made->a), iter_of(made, 2, made->b)};
    return weft_iter_einsum(ctx, "ikj,lk->ijl", 2, inputs, iter_of(made, 3, c));
}

product *product_create(int64_t extent)
{
    int64_t size = extent * extent * extent;
    size_t bytes = (size_t)size * sizeof(double);
    product *made = allocate(sizeof *made);
    *made = (product){{extent, extent, extent}, {1, extent, extent * extent},
                      allocate(bytes),          allocate(bytes / (size_t)extent),
                      allocate(bytes),          bytes};
    /* Fractions that round, so that any other order of summation shows. */
    for (int64_t i = 0; i < size; i++)
        made->a[i] = 1.0 / (double)(3 + i % 101) - 0.05;
    for (int64_t i = 0; i < extent * extent; i++)
        made->b[i] = 1.0 / (double)(7 + i % 89);
    weft_context one_thread = *weft_context_resolve(NULL);
    one_thread.threads = 1;
    require(product_compute(made, &one_thread, made->serial) == WEFT_OK, weft_last_error());
    return made;
}

void product_free(product *made)
{
    free(made->a);
    free(made->b);
    free(made->serial);
    free(made);
}

weft_plan *product_plan(const product *made, const weft_context *ctx)
{
    weft_operand inputs[] = {{iter_of(made, 3, NULL), (const int[]){'i', 'k', 'j'}, false},
                             {iter_of(made, 2, NULL), (const int[]){'l', 'k'}, false}};
    weft_operand output = {iter_of(made, 3, NULL), (const int[]){'i', 'j', 'l'}, false};
    weft_plan *plan = NULL;
    require(weft_plan_create(ctx, 2, inputs, output, &plan) == WEFT_OK, weft_last_error());
    return plan;
}

static bool check_and_free(const product *made, weft_status status, double *c)
{
    bool same = status == WEFT_OK && memcmp(c, made->serial, made->bytes) == 0;
    free(c);
    return same;
}

bool call_matches(const product *made, const weft_context *ctx)
{
    double *c = allocate(made->bytes);
    return check_and_free(made, product_compute(made, ctx, c), c);
}

bool plan_matches(const product *made, const weft_plan *plan)
{
    double *c = allocate(made->bytes);
    const void *inputs[] = {made->a, made->b};
    return check_and_free(made, weft_plan_execute(plan, weft_int(1), inputs, weft_int(0), c), c);
}

/* A batch of matrix products under `omp parallel for`. All threads share one plan, and each has its
 * own workspace, so the loop allocates nothing. */
#include <stdio.h>
#include <stdlib.h>
#include <weft/weft.h>

enum { BATCH = 64, N = 96 };

static double a[BATCH][N][N], b[N][N], c[BATCH][N][N];

static weft_status plan_product(weft_plan **plan)
{
    static const int64_t extents[] = {N, N}, strides[] = {N, 1};
    weft_iter matrix = {NULL, WEFT_F64, 2, extents, strides, 0};
    weft_operand inputs[] = {{matrix, (const int[]){'i', 'k'}, false},
                             {matrix, (const int[]){'k', 'j'}, false}};
    weft_operand output = {matrix, (const int[]){'i', 'j'}, false};

    /* The loop already keeps every thread busy, so each product needs only one. */
    weft_context *ctx = NULL;
    weft_status status = weft_context_create(&ctx);
    if (status == WEFT_OK)
        status = weft_context_set_threads(ctx, 1);
    if (status == WEFT_OK)
        status = weft_plan_create(ctx, 2, inputs, output, plan);
    weft_context_free(ctx);
    return status;
}

/* Returns the number of products that failed. */
static int multiply_all(const weft_plan *plan)
{
    size_t size = weft_plan_workspace_size(plan);
    int failures = 0;
#pragma omp parallel reduction(+ : failures)
    {
        void *workspace = malloc(size);
#pragma omp for
        for (int item = 0; item < BATCH; item++) {
            const void *inputs[] = {a[item], b};
            if (weft_plan_execute_in(plan, workspace, size, weft_real(1), inputs, weft_real(0),
                                     c[item]) != WEFT_OK) {
                fprintf(stderr, "%s\n", weft_last_error()); /* each thread has its own message */
                failures++;
            }
        }
        free(workspace);
    }
    return failures;
}

int main(void)
{
    for (int i = 0; i < N; i++) {
        for (int item = 0; item < BATCH; item++)
            a[item][i][i] = item;
        for (int j = 0; j < N; j++)
            b[i][j] = i - j;
    }
    weft_plan *plan = NULL;
    if (plan_product(&plan) != WEFT_OK) {
        fprintf(stderr, "%s\n", weft_last_error());
        return EXIT_FAILURE;
    }
    int failures = multiply_all(plan), wrong = 0;
    weft_plan_free(plan);

    for (int item = 0; item < BATCH; item++)
        for (int i = 0; i < N; i++)
            for (int j = 0; j < N; j++)
                wrong += c[item][i][j] != item * b[i][j];
    printf("%d products, %d wrong elements\n", BATCH - failures, wrong);
    return failures == 0 && wrong == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* A graph of contractions as OpenMP tasks: the trace of (A B)(C D), where the two inner products
 * are independent. Threads that have no task of the graph help with those that are running. */
#include <stdio.h>
#include <stdlib.h>
#include <weft/weft.h>

enum { N = 256 };

static void check(weft_status status)
{
    if (status == WEFT_OK)
        return;
    fprintf(stderr, "%s\n", weft_last_error());
    exit(EXIT_FAILURE);
}

static weft_tensor *constant_matrix(double value)
{
    weft_tensor *matrix = NULL;
    check(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(N, N), NULL, &matrix));
    check(weft_fill(NULL, weft_real(value), matrix));
    return matrix;
}

/* Frees its inputs. */
static weft_tensor *contract(weft_tensor *a, weft_tensor *b, int pairs)
{
    weft_tensor *result = NULL;
    check(weft_ttt(NULL, a, b, pairs, (const int[]){1, 0}, (const int[]){0, 1}, &result));
    weft_tensor_free(a);
    weft_tensor_free(b);
    return result;
}

int main(void)
{
    weft_tensor *left = NULL, *right = NULL, *trace = NULL;
#pragma omp parallel
#pragma omp single
    {
#pragma omp task depend(out : left)
        left = contract(constant_matrix(1), constant_matrix(2), 1);
#pragma omp task depend(out : right)
        right = contract(constant_matrix(3), constant_matrix(4), 1);
#pragma omp task depend(in : left, right)
        trace = contract(left, right, 2);
    }

    double value = *(const double *)weft_tensor_data(trace);
    weft_tensor_free(trace);
    printf("trace = %.0f\n", value);
    return value == 24.0 * N * N * N * N ? EXIT_SUCCESS : EXIT_FAILURE;
}

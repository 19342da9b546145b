/* What ./quickstart shows: one large tensor product on one thread and on all of them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <weft/weft.h>

enum { N = 40, REPEATS = 5 };

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void check(weft_status status)
{
    if (status == WEFT_OK)
        return;
    fprintf(stderr, "%s\n", weft_last_error());
    exit(EXIT_FAILURE);
}

/* An N x N x N x N tensor over an ordinary C array. */
static weft_iter describe(double *data)
{
    static const int64_t extents[] = {N, N, N, N}, strides[] = {N * N * N, N * N, N, 1};
    return (weft_iter){data, WEFT_F64, 4, extents, strides, 0};
}

/* Contracts modes 1 and 3 of A with modes 2 and 0 of B, and returns the best rate in GFLOP/s. */
static double contract(const weft_context *ctx, double *a, double *b, double *c)
{
    double best = 0;
    for (int i = 0; i < REPEATS; i++) {
        double start = now();
        check(weft_iter_ttt(ctx, describe(a), describe(b), 2, (const int[]){1, 3},
                            (const int[]){2, 0}, describe(c)));
        double rate = 2e-9 * N * N * N * N * N * N / (now() - start);
        best = rate > best ? rate : best;
    }
    return best;
}

int main(void)
{
    size_t size = (size_t)N * N * N * N;
    double *a = calloc(4 * size, sizeof *a);
    if (!a) {
        fputs("out of memory\n", stderr);
        return EXIT_FAILURE;
    }
    double *b = a + size, *serial = b + size, *threaded = serial + size;
    for (size_t i = 0; i < size; i++) {
        a[i] = 1.0 / (double)(1 + i % 97);
        b[i] = 0.1 * (double)(i % 89) - 4;
    }

    printf(
        "Weft %s: C[i,j,k,l] = sum over p, q of A[i,p,j,q] * B[q,k,p,l], in double, extents %d\n",
        weft_version(), N);
    check(weft_context_print(NULL, stdout));
    weft_context *one_thread;
    check(weft_context_create(&one_thread));
    check(weft_context_set_threads(one_thread, 1));
    double serial_rate = contract(one_thread, a, b, serial);
    double rate = contract(NULL, a, b, threaded);
    bool same = memcmp(serial, threaded, size * sizeof *a) == 0;

    printf("speed:     %.1f GFLOP/s\n", rate);
    printf("speed-up:  %.2f over one thread (%.1f GFLOP/s)\n", rate / serial_rate, serial_rate);
    printf("check:     %s\n", same ? "passed, the same bits as the serial result"
                                   : "FAILED, the result differs from the serial one");
    weft_context_free(one_thread);
    free(a);
    return same ? EXIT_SUCCESS : EXIT_FAILURE;
}

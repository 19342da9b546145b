/* The part of a Tucker decomposition that only the calling thread can do, which caps its speed-up.
 * It is a program of its own, so that the other benchmarks do not load LAPACK. */
#include "rehearsal.h"

#include <stdlib.h>
#include <weft/decomp.h>

enum { EXTENT = 300, RANK = 20, SWEEPS = 5, THREADS = 8 };

/* bench_randomise repeats itself, which would give the data a structure. */
static weft_tensor *noise(int order, int64_t first, int64_t others)
{
    static uint64_t state = 1;
    weft_tensor *made;
    bench_check(
        weft_tensor_create(NULL, WEFT_F64, order, (int64_t[]){first, others, others}, NULL, &made));
    double *data = weft_tensor_data(made);
    for (int64_t at = 0; at < weft_tensor_size(made); at++) {
        state = state * UINT64_C(6364136223846793005) + 1;
        data[at] = (double)(state >> 40) * 0x1p-23 - 1;
    }
    return made;
}

static void free_model(weft_tensor **parts)
{
    for (int part = 0; part < 4; part++)
        weft_tensor_free(parts[part]);
}

static void decompose(const weft_context *ctx, void *a)
{
    weft_tensor *parts[4] = {NULL};
    bench_check(weft_tucker(ctx, a, (int64_t[]){RANK, RANK, RANK},
                            &(weft_decomp_options){.sweeps = SWEEPS}, parts, parts + 1, NULL));
    free_model(parts);
}

static void report(const char *name, weft_tensor *a)
{
    bench_rehearsal run = bench_rehearse(THREADS, decompose, a);
    for (int round = 0; round < 2; round++)
        bench_rehearse_again(&run, decompose, a);
    printf("Serial share of %d Tucker sweeps on %d cubed at ranks %d, %s: %.1f%% of %.0f ms on one "
           "core.\n",
           SWEEPS, EXTENT, RANK, name, 100 * run.serial / (run.serial + run.work),
           1e3 * (run.serial + run.work));
    bench_rehearsal_free(&run);
}

int main(void)
{
    weft_tensor *a = noise(3, EXTENT, EXTENT), *signal = NULL, *parts[4] = {noise(3, RANK, RANK)};
    report("pure noise", a);
    for (int part = 1; part < 4; part++)
        parts[part] = noise(2, EXTENT, RANK);
    bench_check(weft_tucker_reconstruct(NULL, parts[0], parts + 1, &signal));
    bench_check(weft_add(NULL, a, signal, &a));
    report("a model plus noise", a);
    free_model(parts);
    weft_tensor_free(signal);
    weft_tensor_free(a);
    return EXIT_SUCCESS;
}

#include "probe.h"

#include "base/arithmetic.h"
#include "kernels/vector.h"

/* Enough independent chains for two pipes of latency six. */
enum { CHAINS = 12, PER_LINE = WEFT_LINE / WEFT_VECTOR_BYTES };

static double arithmetic(int64_t rounds)
{
    volatile double seed = 0.5;
    weft_vector_f64 factor = seed + (weft_vector_f64){0}, sums[CHAINS];
    WEFT_UNROLL
    for (int i = 0; i < CHAINS; i++)
        sums[i] = factor * (double)(i + 1);
    for (int64_t round = 0; round < rounds; round++) {
        WEFT_UNROLL
        for (int i = 0; i < CHAINS; i++)
            sums[i] = weft_fma_f64(sums[i], factor, factor);
    }
    WEFT_UNROLL
    for (int i = 1; i < CHAINS; i++)
        sums[0] += sums[i];
    volatile weft_vector_f64 kept = sums[0];
    (void)kept;
    return (double)rounds * CHAINS * 2 * WEFT_VECTOR_BYTES / sizeof(double);
}

static void read_lines(const char *from, int64_t bytes, int streams)
{
    int64_t part = bytes / streams;
    weft_vector seen[PER_LINE] = {{0}};
    for (int64_t at = 0; at < part; at += WEFT_LINE)
        for (const char *line = from + at; line < from + bytes; line += part) {
            WEFT_UNROLL
            for (int64_t i = 0; i < PER_LINE; i++)
                seen[i] ^= weft_load(line + i * WEFT_VECTOR_BYTES);
        }
    for (int i = 0; i < PER_LINE; i++) {
        volatile weft_vector kept = seen[i];
        (void)kept;
    }
}

static void copy_lines(const char *from, char *to, int64_t bytes, int streams, bool streaming)
{
    int64_t part = bytes / streams;
    for (int64_t at = 0; at < part; at += WEFT_LINE)
        for (int64_t line = at; line < bytes; line += part) {
            WEFT_UNROLL
            for (int64_t i = 0; i < PER_LINE; i++) {
                int64_t offset = line + i * WEFT_VECTOR_BYTES;
                if (streaming)
                    weft_stream(to + offset, weft_load(from + offset));
                else
                    weft_store(to + offset, weft_load(from + offset));
            }
        }
    weft_stream_fence();
}

const bench_probes WEFT_TARGET_NAME(bench_probes) = {arithmetic, read_lines, copy_lines};

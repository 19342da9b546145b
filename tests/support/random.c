#include "support/random.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static uint64_t state;

void random_start(int stream)
{
    static bool printed;
    const char *text = getenv("WEFT_TEST_SEED");
    unsigned long long seed = text ? strtoull(text, NULL, 10) : 1;
    if (!printed) {
        printf("WEFT_TEST_SEED=%llu, stream %d\n", seed, stream);
        (void)fflush(stdout);
        printed = true;
    }
    state = seed << 32 ^ (uint64_t)stream;
}

int random_rounds(int usual)
{
    const char *text = getenv("WEFT_TEST_PERCENT");
    long rounds = text ? usual * strtol(text, NULL, 10) / 100 : usual;
    return rounds > 0 ? (int)rounds : 1;
}

/* SplitMix64. */
uint64_t random_bits(void)
{
    uint64_t bits = state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

int64_t random_between(int64_t low, int64_t high)
{
    return low + (int64_t)(random_bits() % (uint64_t)(high - low + 1));
}

double random_real(void)
{
    return (double)(random_bits() >> 11) * 0x1p-52 - 1;
}

void random_permutation(int count, int *permutation)
{
    for (int i = 0; i < count; i++) {
        int other = (int)random_between(0, i);
        permutation[i] = other == i ? i : permutation[other];
        permutation[other] = i;
    }
}

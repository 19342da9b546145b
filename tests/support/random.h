/* Seeded random numbers, the same on every machine. */
#ifndef TESTS_SUPPORT_RANDOM_H
#define TESTS_SUPPORT_RANDOM_H

#include <stdint.h>

/* Starts the sequence numbered `stream` of the seed in WEFT_TEST_SEED (default 1), and prints the
 * seed the first time. */
void random_start(int stream);

/* The usual number of rounds, times WEFT_TEST_PERCENT if that is set; at least 1. */
int random_rounds(int usual);

uint64_t random_bits(void);

/* From low to high, both included. */
int64_t random_between(int64_t low, int64_t high);

/* From -1 to 1. */
double random_real(void);

/* A permutation of 0 to count - 1. */
void random_permutation(int count, int *permutation);

#endif

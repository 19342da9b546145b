/* A contraction in normal form, C[m, n, z] = sum over k of A[m, k, z] * B[k, n, z], where each of
 * m, n, k and z is a nest of modes. */
#ifndef WEFT_CONTRACT_PROBLEM_H
#define WEFT_CONTRACT_PROBLEM_H

#include "iter/nest.h"

#include <weft/plan.h>

/* Operands, as indices of a loop's strides. */
enum { WEFT_A, WEFT_B, WEFT_C, WEFT_OPERANDS };

/* Groups of modes. A mode that is summed in one operand alone is in K, with stride 0 in the other;
 * one that only C has is in M. */
enum { WEFT_M, WEFT_N, WEFT_K, WEFT_Z, WEFT_GROUPS };

typedef struct weft_problem {
    weft_dtype dtype;
    int64_t element; /* bytes */
    bool conjugate[2];
    bool unary;   /* B is the constant 1 */
    bool swapped; /* A is the caller's second input */
    int64_t origin[WEFT_OPERANDS];
    int64_t size[WEFT_GROUPS];
    weft_nest groups[WEFT_GROUPS]; /* the free ones at first in C's order; origins unused */
} weft_problem;

/* Checks the operands (not their data) and normalises. `operands` is A, B and C; B is ignored if
 * `unary`. */
weft_status weft_problem_make(const char *operation, const weft_operand *operands, bool unary,
                              weft_problem *problem);

/* Exchanges the roles of A and B. */
void weft_problem_swap(weft_problem *problem);

/* Moves the batch modes into M, whose strides in B are then no longer 0. */
void weft_problem_fold_batch(weft_problem *problem);

/* The same for the modes of N whose stride in C is less than `below`. */
void weft_problem_fold_columns(weft_problem *problem, int64_t below);

/* Moves a mode of M to the front of Z, and orders the rest of M for reading A in memory order. With
 * -1 it only does the latter. */
void weft_problem_batch_row(weft_problem *problem, int mode);

/* Orders and merges the modes of the sum for reading `operand` in memory order. */
void weft_problem_order_sum(weft_problem *problem, int operand);

/* The bytes that an operand's own modes span if dense. */
double weft_operand_bytes(const weft_problem *problem, int operand);

/* The mode of a group that has stride 1 in an operand, or -1. */
int weft_unit_mode(const weft_nest *group, int operand);

/* "A", "B" or "C". */
const char *weft_operand_name(int operand);

#endif

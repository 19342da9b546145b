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
    bool brief;   /* it is done before a search for the best solver could be */
    int64_t origin[WEFT_OPERANDS];
    int64_t size[WEFT_GROUPS];
    double bytes[WEFT_OPERANDS];   /* that an operand's own modes span if dense */
    weft_nest groups[WEFT_GROUPS]; /* the free ones at first in C's order; origins unused */
} weft_problem;

/* Checks the operands (not their data) and normalises. `operands` is A, B and C; B is ignored if
 * `unary`. */
weft_status weft_problem_make(const char *operation, const weft_operand *operands, bool unary,
                              weft_problem *problem);

/* Exchanges the roles of A and B. */
void weft_problem_swap(weft_problem *problem);

/* Copies only the modes that are in use. */
void weft_problem_copy(weft_problem *to, const weft_problem *from);

/* Reverses, sorts and merges the modes of a group, so that they run through `operand` in memory
 * order. */
void weft_problem_order(weft_problem *problem, int group, int operand);

/* Orders the sum for the input that is contiguous along it, with B first since its packed columns
 * run along the sum. If there is none, or one input is far larger, it is for the larger. */
void weft_problem_order_sum(weft_problem *problem);

/* Makes a mode the last one of another group. */
void weft_problem_move(weft_problem *problem, int group, int mode, int to);

static inline int64_t weft_problem_terms(const weft_problem *problem)
{
    const int64_t *size = problem->size;
    return size[WEFT_M] * size[WEFT_N] * size[WEFT_K] * size[WEFT_Z];
}

/* 2 for complex elements, or else 1. */
static inline int weft_parts_of(const weft_problem *problem)
{
    return problem->dtype == WEFT_C64 || problem->dtype == WEFT_C128 ? 2 : 1;
}

static inline double weft_problem_bytes(const weft_problem *problem)
{
    return problem->bytes[WEFT_A] + problem->bytes[WEFT_B] + problem->bytes[WEFT_C];
}

/* Room for a multi-iterator's arrays. */
typedef struct weft_iter_room {
    int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
} weft_iter_room;

/* An operand over the modes of M, N and Z, in that order. `data` is at the problem's origin. */
weft_iter weft_over_free_modes(const weft_problem *problem, int operand, const char *data,
                               weft_iter_room *room);

/* The mode of a group that has stride 1 in an operand, or -1. */
static inline int weft_unit_mode(const weft_nest *group, int operand)
{
    for (int level = 0; level < group->depth; level++)
        if (group->loops[level].stride[operand] == 1)
            return level;
    return -1;
}

/* "A", "B" or "C". */
const char *weft_operand_name(int operand);

#endif

/* A model of the cycles that one core spends on a problem, from its shapes alone. It has only to
 * rank the choices, so it counts instructions and leaves out the memory traffic that all share. */
#ifndef WEFT_CONTRACT_COST_H
#define WEFT_CONTRACT_COST_H

#include "contract/schedule.h"

/* The depth of a box of the sum in the outer form. Each box is another pass over C, but a deeper
 * one leaves room for fewer rows of A in cache. Depths of 2 to 4 KiB run about equally fast. */
enum { WEFT_DEPTH_BYTES = 3072 };

/* An input whose elements are each used more often than this is worth packing in any case. */
enum { WEFT_FEW_USES = 96 };

/* A problem as it would be with either input in the role of A. */
typedef struct weft_roles {
    const weft_problem *problem;
    const weft_product_kernels *kernels;
    int a, b;              /* the operands in the roles of A and B */
    const weft_nest *rows; /* the group in the role of M, or Z for the lanes form */
    double m, n, k, z;
} weft_roles;

weft_roles weft_roles_of(const weft_schedule *schedule, bool swap);

/* To start and finish a tile. */
enum { WEFT_TILE_CYCLES = 25 };

/* Per term of the sum, for a tile of this size. */
double weft_tile_cycles(weft_form form, int parts, int rows, int columns);

/* How vectors are laid along the rows. */
typedef struct weft_row_order {
    int lead;    /* the mode that runs along the lanes */
    bool padded; /* each of its fibers begins a new vector */
} weft_row_order;

/* The whole problem with vectors along `roles->rows`, in the cheapest order. */
double weft_row_cycles(const weft_roles *roles, weft_form form, weft_row_order *order);

/* Per element of an operand, to pack it into vectors along `lead`, which may be NULL. */
double weft_pack_cycles(const weft_roles *roles, int operand, const weft_loop *lead, bool padded);

static inline int weft_parts_of(const weft_problem *problem)
{
    return problem->dtype == WEFT_C64 || problem->dtype == WEFT_C128 ? 2 : 1;
}

/* The elements from the start of the rows that are contiguous in C. */
int64_t weft_output_fiber(const weft_nest *rows);

#endif

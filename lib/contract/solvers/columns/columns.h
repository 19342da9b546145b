/* The columns solver: a tensor times one or a few vectors, where the tensor is contiguous along
 * free modes. Its elements are used so seldom that all that counts is to read them in a few long
 * streams.
 *
 * Those contiguous modes form a column, which is cut into pieces for the first-level cache. The
 * terms, in A's order, are cut into one part for each stream, and a round takes a term from each.
 * The rounds are cut into chunks, which are the leaves of a fixed tree as in blocking/partials.h. A
 * unit is one piece of one column, with one branch of that tree.
 *
 * In the second variant, the tensor is contiguous along a summed mode first, which is called the
 * lead. An element of a column is then a whole fiber of it. */
#ifndef WEFT_CONTRACT_SOLVERS_COLUMNS_COLUMNS_H
#define WEFT_CONTRACT_SOLVERS_COLUMNS_COLUMNS_H

#include "contract/solver.h"

/* The loops of the units, which count in the strides of these operands. */
enum { WEFT_BY_PIECE, WEFT_BY_COLUMN, WEFT_BY_BRANCH };

typedef struct weft_column_plan {
    weft_loop lead;        /* its extent is 1 if there is none */
    weft_nest sum;         /* the other summed modes */
    weft_nest column;      /* with strides in A that count its elements */
    weft_loop across;      /* the mode of N that the leaf has; its extent is 1 if there is none */
    weft_nest others;      /* the other free modes */
    int64_t length, count; /* the elements of a column, and the number of columns */
    int64_t terms, rounds, chunks;
    int64_t pieces, branches;
    int64_t piece_bytes; /* the room for its sums, for one index of `across` */
    weft_element one;
} weft_column_plan;

/* The bytes of a lead that B need not have contiguous. */
enum { WEFT_LONGEST_SPELLED = 512 };

/* Whether the factors of a segment are not in B as they are needed. */
static inline bool weft_is_spelled_out(const weft_candidate *candidate)
{
    const weft_column_plan *self = weft_state_of(candidate);
    return self->lead.stride[WEFT_B] != 1 || 2 * self->lead.extent <= candidate->kernels->lanes;
}

/* segments.c: the bytes of the lanes' sums, for so many elements of a column with a lead. */
int64_t weft_segment_bytes(const weft_candidate *candidate, int64_t elements);

/* As the leaf of columns would. */
void weft_add_segments(const weft_candidate *candidate, const weft_scaling *scaling,
                       const weft_columns *columns, char *lanes);

/* Adds up the lanes of each element. It may write less than a vector more. */
void weft_fold_segments(const weft_candidate *candidate, const char *lanes, int64_t elements,
                        char *sums);

/* count.c */
void weft_columns_count(weft_candidate *candidate, double bound, weft_work *work);

/* worker.c */
void weft_columns_run(const weft_candidate *candidate, const weft_call *call, void *memory,
                      const weft_run *units);
void weft_columns_finish(const weft_candidate *candidate, const weft_call *call);

#endif

/* The columns solver: a tensor times one or a few vectors, where the tensor is contiguous along
 * free modes. Its elements are used so seldom that all that counts is to read them in a few long
 * streams.
 *
 * Those contiguous modes form a column, which is cut into pieces for the first-level cache. The
 * terms, in A's order, are cut into one part for each stream, and a round takes a term from each.
 * The rounds are cut into chunks, which are the leaves of a fixed tree as in blocking/partials.h. A
 * unit is one piece of one column, with one branch of that tree. */
#ifndef WEFT_CONTRACT_SOLVERS_COLUMNS_COLUMNS_H
#define WEFT_CONTRACT_SOLVERS_COLUMNS_COLUMNS_H

#include "contract/solver.h"

/* The loops of the units, which count in the strides of these operands. */
enum { WEFT_BY_PIECE, WEFT_BY_COLUMN, WEFT_BY_BRANCH };

typedef struct weft_column_plan {
    weft_nest column;
    weft_loop across;      /* the mode of N that the leaf has; its extent is 1 if there is none */
    weft_nest others;      /* the other free modes */
    int64_t length, count; /* the elements of a column, and the number of columns */
    int64_t rounds, chunks;
    int64_t pieces, branches;
    int64_t piece_bytes; /* the room for its sums, for one index of `across` */
} weft_column_plan;

/* worker.c */
void weft_columns_run(const weft_candidate *candidate, const weft_call *call, void *memory,
                      const weft_run *units);
void weft_columns_finish(const weft_candidate *candidate, const weft_call *call);

#endif

/* The tables that describe the blocks of one shape to the leaves. */
#ifndef WEFT_CONTRACT_BLOCKING_TABLES_H
#define WEFT_CONTRACT_BLOCKING_TABLES_H

#include "contract/problem.h"
#include "kernels/product/kernels.h"
#include "machine/machine.h"

typedef struct weft_blocking weft_blocking;

/* What decides a block's tables. */
typedef struct weft_block_shape {
    uint64_t short_modes[WEFT_GROUPS];
    bool may_overread; /* a partial vector of A can be loaded whole: elements of A follow it */
} weft_block_shape;

typedef struct weft_tables {
    weft_block block;
    int64_t prefetch_rounds; /* that the leaf makes */
    bool packed[2];
    weft_packing packing[2];
    const int64_t *b_columns; /* if not NULL, each column of B is packed by itself, from here */
    const int64_t *c_columns; /* in C */
    int64_t batch_count;
    const int64_t *batch[WEFT_OPERANDS];
} weft_tables;

/* Tables in the making. contract/blocking/builder.h has the tools. */
typedef struct weft_builder {
    const weft_blocking *blocking;
    const weft_block_shape *shape;
    int64_t lanes, element;
    char *free;
    weft_tables *tables;
} weft_builder;

/* How a family of microtiles wants a block laid out. */
typedef struct weft_block_form {
    weft_form microtile;
    const char *along; /* what the vectors run along, in words */
    bool single_rows;  /* a row of a microtile is one element of M, and not a vector of them */
    bool b_has_rows;   /* B differs from row to row */
    bool has_panels;   /* a packed B may be in panels */
    /* Sets the rows, the columns and the stretches. */
    void (*build)(weft_builder *builder);
    /* An upper bound for every block, in whole lines. */
    size_t (*packed_size)(const weft_blocking *blocking, int input);
    /* Counts packing all of an input so many times, if it is packed. */
    void (*count_packing)(const weft_blocking *blocking, int input, double times, weft_work *work);
} weft_block_form;

/* An upper bound for every block, in whole lines. */
size_t weft_tables_size(const weft_blocking *blocking);

/* `memory` has weft_tables_size bytes, aligned for int64_t. */
void weft_tables_build(const weft_blocking *blocking, const weft_block_shape *shape, void *memory,
                       weft_tables *tables);

#endif

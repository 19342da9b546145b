/* Tables for one call of each leaf that reads them, on dense operands. The tests check the results
 * by the layouts that the comments give, and the benchmark times the same calls. */
#ifndef TESTS_SUPPORT_LEAF_BLOCKS_H
#define TESTS_SUPPORT_LEAF_BLOCKS_H

#include "base/arithmetic.h"
#include "kernels/product/kernels.h"

#include <string.h>

enum { LEAF_LANES = 16, LEAF_COLUMNS = 16, LEAF_ROWS = 8, LEAF_TERMS = 16 };

/* It points into itself. */
typedef struct leaf_tables {
    weft_block block;
    weft_row rows[LEAF_ROWS];
    weft_column columns[LEAF_COLUMNS];
    weft_stretch stretches[LEAF_TERMS];
    int64_t lanes[LEAF_ROWS * LEAF_LANES], offsets[LEAF_COLUMNS];
    uint8_t contiguous[LEAF_ROWS];
    weft_packing packing;
    weft_unstaging unstaging;
} leaf_tables;

/* The size of a microtile and of its sum, in a type of `size` bytes. */
typedef struct leaf_shape {
    weft_form form;
    int rows, columns;
    bool panel;
    int64_t terms, size, lanes;
} leaf_shape;

/* The elements of M in such a microtile. */
static inline int64_t leaf_height(leaf_shape is)
{
    return is.form == WEFT_FORM_DOT ? is.rows : is.rows * is.lanes;
}

/* The element of A, and of B, for row i, column j and term k. C has element i + j * height. */
static inline int64_t leaf_in_a(leaf_shape is, int64_t i, int64_t k)
{
    return is.form == WEFT_FORM_DOT ? i * is.terms + k : i + k * leaf_height(is);
}

static inline int64_t leaf_in_b(leaf_shape is, int64_t i, int64_t j, int64_t k)
{
    if (is.form == WEFT_FORM_LANES)
        return i + (k + j * is.terms) * leaf_height(is);
    return is.panel ? j + k * is.lanes : k + j * is.terms;
}

static inline void leaf_microtile(leaf_shape is, leaf_tables *t)
{
    int64_t each = leaf_height(is) / is.rows;
    for (int64_t i = 0; i < is.rows; i++)
        t->rows[i] = (weft_row){leaf_in_a(is, i * each, 0) * is.size,
                                leaf_in_b(is, i * each, 0, 0) * is.size, i * each * is.size,
                                (int)each, false};
    for (int64_t j = 0; j < is.columns; j++)
        t->columns[j] =
            (weft_column){leaf_in_b(is, 0, j, 0) * is.size, j * leaf_height(is) * is.size};
    t->stretches[0] = (weft_stretch){0, 0, is.terms};
    t->block = (weft_block){.form = is.form,
                            .row_count = is.rows,
                            .column_count = is.columns,
                            .stretch_count = 1,
                            .rows = t->rows,
                            .columns = t->columns,
                            .stretches = t->stretches,
                            .a_step = leaf_in_a(is, 0, 1) * is.size,
                            .b_step = leaf_in_b(is, 0, 0, 1) * is.size,
                            .heights = {is.rows, 0, is.rows},
                            .microtile_columns = is.columns,
                            .panels = is.panel,
                            .regular = is.form != WEFT_FORM_DOT};
}

/* Calls `visit` for every microtile that the kernels have. `is` has the terms and the size. */
static inline void leaf_each_microtile(const weft_product_kernels *kernels, int parts,
                                       leaf_shape is, void (*visit)(leaf_shape, void *),
                                       void *argument)
{
    is.lanes = kernels->lanes;
    for (is.form = 0; is.form < WEFT_FORM_END; is.form++)
        for (is.rows = 1; is.rows <= WEFT_MICROTILE_ROWS; is.rows++)
            for (is.columns = 1;
                 WEFT_MICROTILE_EXISTS(is.form, kernels->registers, parts, is.rows, is.columns);
                 is.columns++)
                visit(is, argument);
    is.form = WEFT_FORM_OUTER;
    is.columns = kernels->panel;
    is.panel = true;
    for (is.rows = 1; kernels->panel > 0 && is.rows <= WEFT_PANEL_ROWS; is.rows++)
        visit(is, argument);
}

/* The ways of packing. Lane i, counted over all vectors, of column j is element i * lane + j *
 * column of the source, and goes to i + j * LEAF_ROWS * lanes. */
typedef struct leaf_source {
    const char *name;
    int64_t lane, column;
} leaf_source;

static const leaf_source leaf_sources[] = {{"contiguous", 1, (int64_t)LEAF_ROWS *LEAF_LANES},
                                           {"transposed", LEAF_COLUMNS, 1},
                                           {"strided", 2, 2 * (int64_t)LEAF_ROWS *LEAF_LANES}};

static inline void leaf_packing(leaf_source from, int64_t size, int64_t lanes, leaf_tables *t)
{
    for (int64_t i = 0; i < LEAF_ROWS * lanes; i++)
        t->lanes[i] = i * from.lane * size;
    for (int64_t j = 0; j < LEAF_COLUMNS; j++)
        t->offsets[j] = j * from.column * size;
    memset(t->contiguous, from.lane == 1 ? (int)lanes : 0, sizeof t->contiguous);
    t->packing =
        (weft_packing){.vector_count = LEAF_ROWS,
                       .column_count = LEAF_COLUMNS,
                       .lanes = t->lanes,
                       .contiguous = t->contiguous,
                       .piece = from.lane == 1 ? (int)lanes : 1,
                       .columns = t->offsets,
                       .vector_step = lanes * size,
                       .column_step = LEAF_ROWS * lanes * size,
                       .adjacency = from.column == 1 ? WEFT_ADJACENT_COLUMNS : WEFT_ADJACENT_NONE,
                       .distance = 1,
                       .length = LEAF_COLUMNS};
}

/* Element i of slice s is i + s * LEAF_ROWS * lanes in the stage, and s + i * LEAF_TERMS in C. */
static inline void leaf_unstaging(int64_t size, int64_t lanes, void *kept, leaf_tables *t)
{
    for (int64_t i = 0; i < LEAF_ROWS * lanes; i++)
        t->lanes[i] = i * LEAF_TERMS * size;
    for (int64_t v = 0; v < LEAF_ROWS; v++)
        t->rows[v] = (weft_row){.c = v * lanes * size, .lanes = (int)lanes};
    t->columns[0] = (weft_column){0, 0};
    t->offsets[0] = 0;
    t->block = (weft_block){.row_count = LEAF_ROWS,
                            .column_count = 1,
                            .rows = t->rows,
                            .c_lanes = t->lanes,
                            .columns = t->columns};
    t->unstaging =
        (weft_unstaging){&t->block, t->offsets, LEAF_TERMS, LEAF_ROWS * lanes * size, 0, 0, kept};
}

/* Lane i of a picked row is element `step` * i of an input's windows, or i / 2 if `step` is 0. */
static inline weft_picking leaf_picking(int64_t size, int64_t lanes, int64_t step, uint32_t *index)
{
    weft_picking picking = {index, 0};
    for (int64_t words = size / 4, w = 0; w < WEFT_MOST_WORDS; w++) {
        int64_t lane = w / words < lanes ? w / words : 0;
        index[w] = (uint32_t)((step ? step * lane : lane / 2) * words + w % words);
        picking.taken |= UINT32_C(1) << index[w];
    }
    return picking;
}

/* The bytes that are loaded at once in a kind of row. */
static inline int64_t leaf_piece(weft_row_kind kind, int64_t size, int64_t lanes)
{
    return kind == WEFT_ROWS_GATHERED    ? 2 * size
           : weft_has_paired_rows(kind)  ? 8 << (kind - WEFT_ROWS_PAIR_8)
           : weft_has_element_rows(kind) ? size
                                         : lanes * size;
}

#endif

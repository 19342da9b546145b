/* Strokes in place of microtiles, for sums of a few terms. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"

unsigned weft_direct_stroke_variants(const weft_problem *problem,
                                     const weft_product_kernels *kernels, unsigned variants)
{
    enum { RELAID_ALONG_M = 0xf << WEFT_DIRECT_RELAID };
    const int64_t terms = problem->size[WEFT_K];
    if (problem->unary || terms > WEFT_STROKE_TERMS ||
        !kernels->strokes->leaf[WEFT_ROWS_VECTORS][0][terms - 1])
        return 0;
    const weft_nest *rows = &problem->groups[WEFT_M];
    variants &= 1 << WEFT_DIRECT_IN_PLACE | 1 << WEFT_DIRECT_COPIED | RELAID_ALONG_M;
    if (rows->depth > 0 && rows->loops[0].stride[WEFT_C] == 1 && rows->loops[0].extent <= 4 &&
        rows->loops[0].stride[WEFT_A] != 1 &&
        kernels->strokes->leaf[WEFT_ROWS_GATHERED][1][terms - 1])
        variants |= 1 << WEFT_DIRECT_GATHERED;
    if (problem->size[WEFT_M] <= WEFT_STRIDED_ROWS && problem->groups[WEFT_M].depth <= 1 &&
        kernels->strokes->leaf[WEFT_ROWS_ELEMENTS][problem->size[WEFT_M]][terms - 1])
        variants |= 1 << WEFT_DIRECT_ELEMENTS;
    return variants << WEFT_DIRECT_STROKES;
}

/* The innermost loop gives the columns, if A stays the same in it. */
static void list_loops(const weft_direct *self, const int64_t *extents, weft_strided *strokes)
{
    strokes->columns = 1;
    strokes->column = (weft_offsets){0, 0, 0};
    strokes->loops[0] = (weft_repeat){.count = 1};
    int depth = 0;
    for (int mode = 0; mode < self->depth; mode++) {
        weft_repeat loop = {weft_extent_in_box(self, extents, mode), self->modes[mode].held};
        if (loop.count == 1 || mode == self->rows || weft_is_joined(self, mode))
            continue;
        if (depth == 0 && strokes->columns == 1 && loop.step.a == 0) {
            strokes->columns = loop.count;
            strokes->column = loop.step;
        } else {
            strokes->loops[depth++] = loop;
        }
    }
    strokes->depth = depth > 0 ? depth : 1;
}

void weft_direct_cover_with_strokes(const weft_candidate *candidate, const int64_t *extents,
                                    weft_direct_part *part)
{
    const weft_direct *self = weft_state_of(candidate);
    const int64_t element = candidate->problem.element, terms = self->hop_count;
    const int64_t elements = self->joined * weft_extent_in_box(self, extents, self->rows);
    const int64_t rows = weft_divide_up(elements, self->lanes);
    const int64_t last = (elements - self->lanes) * element;
    weft_strided_leaf *const(*leaves)[WEFT_STROKE_TERMS] =
        candidate->kernels->strokes->leaf[self->kind];
    part->height = rows <= WEFT_STRIDED_ROWS && leaves[rows][terms - 1] ? (int)rows : 0;
    part->plain_leaf = part->leaf = leaves[part->height][terms - 1];
    weft_strided *strokes = &part->microtiles;
    strokes->start = (weft_offsets){0, 0, 0};
    strokes->row = weft_has_paired_rows(self->kind) ? self->pair : (weft_offsets){last, 0, last};
    strokes->bytes = elements * element;
    const int64_t apart = self->modes[self->rows].step.a;
    if (self->kind == WEFT_ROWS_GATHERED) {
        strokes->row = (weft_offsets){(elements - 2) * apart, 0, (elements - 2) * element};
        strokes->bytes = apart;
    }
    if (self->kind == WEFT_ROWS_ELEMENTS)
        strokes->row = self->modes[self->rows].step;
    strokes->hops = self->hops;
    list_loops(self, extents, strokes);
    part->width = strokes->columns;
}

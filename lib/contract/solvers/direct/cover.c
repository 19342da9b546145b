/* Covering a box with microtiles. */
#include "base/arithmetic.h"
#include "contract/solvers/direct/direct.h"

/* Microtiles of one size that follow each other along a mode. */
typedef struct series {
    int size;
    int64_t count, start; /* the start is in rows or columns of microtiles */
} series;

/* Sizes differ by at most one, since a small microtile would run slowly. The larger ones come last.
 */
static int cut_evenly(int64_t total, int most, series *cuts)
{
    if (total <= most) {
        cuts[0] = (series){(int)total, 1, 0};
        return 1;
    }
    int64_t microtiles = weft_divide_up(total, most), size = weft_divide_up(total, microtiles);
    int64_t smaller = microtiles * size - total;
    cuts[0] = (series){(int)size - 1, smaller, 0};
    cuts[smaller > 0] = (series){(int)size, microtiles - smaller, smaller * (size - 1)};
    return 1 + (smaller > 0);
}

/* A row that is not whole comes last, in a series of one microtile. A picked one is alone in it. */
static int cut_rows(const weft_direct *self, int64_t rows, bool broken, series *cuts)
{
    if (broken && weft_windows_of(self->kind)) {
        int count = rows > 1 ? cut_evenly(rows - 1, self->height, cuts) : 0;
        cuts[count] = (series){1, 1, rows - 1};
        return count + 1;
    }
    int count = cut_evenly(rows, self->height, cuts);
    series *last = &cuts[count - 1];
    if (broken && last->count > 1) {
        last->count--;
        cuts[count++] = (series){last->size, 1, rows - last->size};
    }
    return count;
}

static weft_offsets times(weft_offsets offsets, int64_t factor)
{
    return (weft_offsets){offsets.a * factor, offsets.b * factor, offsets.c * factor};
}

/* From one row to the next. Joined modes come only with vectors. */
static weft_offsets row_step(const weft_candidate *candidate)
{
    const weft_direct *self = weft_state_of(candidate);
    const int64_t element = candidate->problem.element;
    if (self->joined == 1)
        return self->modes[self->rows].held;
    return (weft_offsets){element, self->kind == WEFT_ROWS_BATCH_VECTORS ? element : 0, element};
}

/* The quicker form of a part's leaf, or NULL. */
static weft_strided_leaf *quicker_leaf(const weft_candidate *candidate,
                                       const weft_direct_part *part)
{
    const weft_direct *self = weft_state_of(candidate);
    const weft_strided_leaves *leaves = candidate->kernels->strided;
    const weft_strided *microtiles = &part->microtiles;
    const int64_t lanes = candidate->kernels->lanes;
    const bool batch = weft_has_batch_rows(self->kind);
    if (candidate->problem.unary)
        return NULL;
    if (weft_has_dots(self->kind)) {
        bool suits = self->hop_count == 1 && part->height == WEFT_STRIDED_ROWS &&
                     part->width == 1 && microtiles->row.c == candidate->problem.element &&
                     self->hop_terms < (WEFT_SHORT_DOT_VECTORS + 1) * lanes;
        return suits ? leaves->short_dots[batch][self->hop_terms / lanes] : NULL;
    }
    bool suits = self->hop_count <= WEFT_STEADY_TERMS && part->width <= WEFT_STEADY_COLUMNS &&
                 (batch || microtiles->loops[0].step.b == 0) &&
                 (!weft_windows_of(self->kind) || microtiles->loose);
    return suits ? leaves->steady[self->kind][self->hop_count - 1][part->width - 1] : NULL;
}

/* `spare` is the lanes by which the last vector of each microtile steps back, or that a picked one
 * lacks. */
static void make_part(const weft_candidate *candidate, const int64_t *extents, series down,
                      series across, int64_t spare, weft_direct_part *part)
{
    const weft_direct *self = weft_state_of(candidate);
    weft_offsets row = row_step(candidate), column = self->modes[self->columns].held;
    weft_offsets top = times(row, down.start * self->lanes), left = times(column, across.start);
    weft_strided *microtiles = &part->microtiles;
    part->leaf = candidate->kernels->strided->leaf[self->kind][down.size - 1][across.size - 1];
    part->height = down.size;
    part->width = across.size;
    microtiles->start = (weft_offsets){top.a + left.a, top.b + left.b, top.c + left.c};
    microtiles->row = weft_has_vector_rows(self->kind)
                          ? times(row, (down.size - 1) * self->lanes - spare)
                      : weft_has_element_rows(self->kind) ? row
                                                          : self->pair;
    microtiles->bytes = self->hop_terms * candidate->problem.element;
    weft_offsets down_step = times(row, down.size * self->lanes);
    if (weft_windows_of(self->kind)) {
        microtiles->row = times(row, self->lanes);
        weft_direct_set_picking(candidate, self->lanes - spare, self->loose && !extents,
                                microtiles);
    } else if (self->spread) {
        microtiles->row = times(row, down.count);
        down_step = row;
    }
    microtiles->rows = down.size;
    microtiles->column = column;
    microtiles->hops = self->hops;
    microtiles->hops_end = self->hops + self->hop_count;
    microtiles->loops[0] = (weft_repeat){.count = 1};
    int depth = 0;
    for (int mode = 0; mode < self->depth; mode++) {
        weft_repeat loop = {weft_extent_in_box(self, extents, mode), self->modes[mode].held};
        if (mode == self->rows)
            loop = (weft_repeat){down.count, down_step};
        else if (mode == self->columns)
            loop = (weft_repeat){across.count, times(column, across.size)};
        if (loop.count > 1 && !weft_is_joined(self, mode))
            microtiles->loops[depth++] = loop;
    }
    microtiles->depth = depth > 0 ? depth : 1;
    weft_strided_leaf *quicker = quicker_leaf(candidate, part);
    part->plain_leaf = quicker ? quicker : part->leaf;
}

void weft_direct_cover(const weft_candidate *candidate, const int64_t *extents,
                       weft_direct_parts *cover)
{
    const weft_direct *self = weft_state_of(candidate);
    if (self->strokes) {
        cover->count = 1;
        weft_direct_cover_with_strokes(candidate, extents, cover->parts);
        cover->microtiles = weft_direct_microtiles(cover->parts) *
                            weft_divide_up(cover->parts->microtiles.columns,
                                           cover->parts->height ? WEFT_PACED_COLUMNS : 1);
        return;
    }
    int64_t elements = self->joined * weft_extent_in_box(self, extents, self->rows);
    int64_t rows = weft_divide_up(elements, self->lanes), spare = rows * self->lanes - elements;
    series down[3], across[2];
    int heights = cut_rows(self, rows, spare > 0, down);
    int widths = cut_evenly(weft_extent_in_box(self, extents, self->columns), self->width, across);
    cover->count = 0;
    for (int j = 0; j < widths; j++)
        for (int i = 0; i < heights; i++)
            make_part(candidate, extents, down[i], across[j], i == heights - 1 ? spare : 0,
                      &cover->parts[cover->count++]);
    cover->microtiles = 0;
    for (int part = 0; part < cover->count; part++)
        cover->microtiles += weft_direct_microtiles(&cover->parts[part]);
}

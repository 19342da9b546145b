#include "contract/blocking/builder.h"

#include "base/arithmetic.h"
#include "contract/blocking/boxes.h"

/* The offsets of a box's elements in one operand, as whole vectors. */
typedef struct lane_table {
    int64_t vectors;
    int64_t *offsets;
    int64_t fiber, padded_fiber; /* lanes in use, and in all, between two paddings */
    bool adjacent; /* so are the lanes of every vector, and only the first of each is listed */
} lane_table;

void *weft_builder_take(weft_builder *b, int64_t count, size_t size)
{
    void *memory = b->free;
    b->free += ((size_t)count * size + 7) / 8 * 8;
    return memory;
}

static int64_t extent_of(const weft_builder *b, int group, int mode)
{
    return weft_box_extent(b->blocking, group, b->shape->short_modes[group], mode);
}

/* Spare lanes repeat those from the start of their vector, so they are safe to read in pieces. */
static int64_t pad(int64_t *offsets, int64_t count, int64_t lanes)
{
    for (int64_t used = count & (lanes - 1); count & (lanes - 1); count++)
        offsets[count] = offsets[count - used];
    return count;
}

/* For a box whose first mode is contiguous, and which has no vector with parts of two fibers. */
static lane_table list_vectors(weft_builder *b, int group, int operand, int64_t fiber)
{
    const weft_nest *nest = &b->blocking->problem->groups[group];
    const int64_t lanes = b->lanes, padded = (fiber + lanes - 1) & -lanes, element = b->element;
    int64_t *offsets = (int64_t *)(void *)b->free, count = padded;
    for (int64_t i = 0; i < count; i += lanes)
        offsets[i] = i * element;
    for (int mode = 1; mode < nest->depth; mode++) {
        int64_t total = count * extent_of(b, group, mode);
        int64_t stride = nest->loops[mode].stride[operand] * element;
        for (int64_t i = count; i < total; i += lanes)
            offsets[i] = offsets[i - count] + stride;
        count = total;
    }
    weft_builder_take(b, count, sizeof *offsets);
    return (lane_table){count >> __builtin_ctzll((unsigned long long)lanes), offsets, fiber, padded,
                        true};
}

/* Lists a box with its first mode fastest, in vectors of `lanes`, a power of two. */
static lane_table list_box(weft_builder *b, int group, int operand, int64_t lanes)
{
    const weft_nest *nest = &b->blocking->problem->groups[group];
    bool padded = group == WEFT_M && b->blocking->padded;
    int64_t fiber = nest->depth > 0 ? extent_of(b, group, 0) : 1;
    int64_t step = nest->depth > 0 ? nest->loops[0].stride[operand] * b->element : 0;
    if (lanes > 1 && fiber > 1 && step == b->element &&
        (padded || nest->depth == 1 || (fiber & (lanes - 1)) == 0))
        return list_vectors(b, group, operand, fiber);

    int64_t *offsets = (int64_t *)(void *)b->free;
    for (int64_t i = 0; i < fiber; i++)
        offsets[i] = i * step;
    int64_t count = padded ? pad(offsets, fiber, lanes) : fiber, padded_fiber = count;
    for (int mode = 1; mode < nest->depth; mode++) {
        int64_t total = count * extent_of(b, group, mode);
        int64_t stride = nest->loops[mode].stride[operand] * b->element;
        for (int64_t i = count; i < total; i++)
            offsets[i] = offsets[i - count] + stride;
        count = total;
    }
    if (!padded) {
        fiber = count;
        padded_fiber = count = pad(offsets, count, lanes);
    }
    weft_builder_take(b, count, sizeof *offsets);
    return (lane_table){count >> __builtin_ctzll((unsigned long long)lanes), offsets, fiber,
                        padded_fiber, false};
}

const int64_t *weft_list_offsets(weft_builder *b, int group, int operand)
{
    return list_box(b, group, operand, 1).offsets;
}

/* The largest power of two, up to a vector, in whose groups all lanes are adjacent in memory. */
static int find_piece(const weft_builder *b, const lane_table *table)
{
    int64_t breaks = b->lanes;
    for (int64_t i = 1; !table->adjacent && i < table->vectors * b->lanes && !(breaks & 1); i++)
        if (table->offsets[i] != table->offsets[i - 1] + b->element)
            breaks |= i;
    return (int)(breaks & -breaks);
}

/* Per vector, the lanes in use if they are adjacent in memory, or else 0. */
static uint8_t *find_contiguous(weft_builder *b, const lane_table *table)
{
    uint8_t *contiguous = weft_builder_take(b, table->vectors, 1);
    const int64_t *offsets = table->offsets;
    for (int64_t v = 0, at = 0; v < table->vectors; v++, offsets += b->lanes) {
        int64_t used = weft_min(table->fiber - at, b->lanes), lane = table->adjacent ? used : 1;
        while (lane < used && offsets[lane] == offsets[0] + lane * b->element)
            lane++;
        contiguous[v] = (uint8_t)(lane == used ? used : 0);
        at = at + b->lanes == table->padded_fiber ? 0 : at + b->lanes;
    }
    return contiguous;
}

/* Finds the operand's unit stride in a box that is listed in vectors of `lanes`. */
static bool find_adjacency(const weft_builder *b, int group, int operand, int64_t lanes,
                           weft_packing *packing)
{
    int unit = weft_unit_mode(&b->blocking->problem->groups[group], operand);
    if (unit < 0)
        return false;
    int64_t distance = 1;
    for (int mode = 0; mode < unit; mode++) {
        distance *= extent_of(b, group, mode);
        if (mode == 0 && group == WEFT_M && b->blocking->padded)
            distance = weft_round_up(distance, lanes);
    }
    packing->distance = distance / lanes;
    packing->length = extent_of(b, group, unit);
    return distance % lanes == 0 && weft_transposition_pays(packing->length, b->lanes);
}

/* An odd number of lines, so that neighbouring strips fall into different cache sets; but not
 * for the shortest, where padding would double the buffer. */
static int64_t strip_bytes(const weft_blocking *blocking, int64_t bytes)
{
    int64_t vector = blocking->kernels->lanes * blocking->problem->element;
    int64_t lines = weft_divide_up(bytes, WEFT_LINE);
    return lines <= 2 ? weft_round_up(bytes, vector) : (lines | 1) * WEFT_LINE;
}

size_t weft_strips_size(const weft_blocking *blocking, int64_t strips, int64_t bytes)
{
    return (size_t)weft_round_up(strips * strip_bytes(blocking, bytes), WEFT_LINE);
}

/* Completes a packing whose lanes are set, with vectors along one group and columns along another.
 * The sum is always the contiguous direction of the buffer. */
static void plan_packing(weft_builder *b, int operand, int along, int across, weft_packing *packing)
{
    int64_t vector = b->lanes * b->element;
    lane_table columns = list_box(b, across, operand, 1);
    packing->column_count = columns.vectors;
    packing->columns = columns.offsets;
    packing->vector_step =
        along == WEFT_K ? vector : strip_bytes(b->blocking, columns.vectors * vector);
    packing->column_step =
        along == WEFT_K ? strip_bytes(b->blocking, packing->vector_count * vector) : vector;
    packing->adjacency = WEFT_ADJACENT_NONE;
    if (b->lanes == 1 || packing->contiguous[0] > 1 || packing->piece > 1)
        return;
    if (find_adjacency(b, across, operand, 1, packing))
        packing->adjacency = WEFT_ADJACENT_COLUMNS;
    else if (find_adjacency(b, along, operand, b->lanes, packing))
        packing->adjacency = WEFT_ADJACENT_VECTORS;
}

static void list_lanes(weft_builder *b, int operand, int group, weft_packing *packing)
{
    lane_table table = list_box(b, group, operand, b->lanes);
    packing->vector_count = table.vectors;
    packing->lanes = table.offsets;
    packing->contiguous = find_contiguous(b, &table);
    packing->piece = find_piece(b, &table);
}

void weft_pack_along(weft_builder *b, int input, int along, int across)
{
    b->tables->packed[input] = true;
    list_lanes(b, input, along, &b->tables->packing[input]);
    plan_packing(b, input, along, across, &b->tables->packing[input]);
}

const int64_t *weft_place_by_rows(weft_builder *b, int input, bool masked)
{
    weft_packing *packing = &b->tables->packing[input];
    list_lanes(b, input, WEFT_M, packing);
    masked &= packing->vector_count == 1;
    int64_t least = input == WEFT_A && (b->shape->may_overread || masked) ? 1 : b->lanes;
    bool packed = b->blocking->pack[input];
    for (int64_t v = 0; v < packing->vector_count; v++)
        packed |= packing->contiguous[v] < least;
    if ((b->tables->packed[input] = packed))
        plan_packing(b, input, WEFT_M, WEFT_K, packing);
    return packed ? NULL : packing->lanes;
}

const int64_t *weft_place_by_sum(weft_builder *b, int input, int group)
{
    if (!(b->tables->packed[input] = b->blocking->pack[input]))
        return weft_list_offsets(b, group, input);
    weft_pack_along(b, input, WEFT_K, group);
    return NULL;
}

void weft_build_rows(weft_builder *b, const int64_t *in_a, const int64_t *in_b)
{
    weft_tables *tables = b->tables;
    int64_t b_step =
        !in_b && b->blocking->form->b_has_rows ? tables->packing[WEFT_B].vector_step : 0;
    lane_table c = list_box(b, WEFT_M, WEFT_C, b->lanes);
    const uint8_t *contiguous = find_contiguous(b, &c);
    weft_row *rows = weft_builder_take(b, c.vectors, sizeof *rows);
    tables->block.regular = true;
    for (int64_t v = 0, at = 0; v < c.vectors; v++) {
        rows[v].a = in_a ? in_a[v * b->lanes] : v * tables->packing[WEFT_A].vector_step;
        rows[v].b = in_b ? in_b[v * b->lanes] : v * b_step;
        rows[v].c = c.offsets[v * b->lanes];
        rows[v].lanes = (int)weft_min(c.fiber - at, b->lanes);
        rows[v].scattered = contiguous[v] == 0;
        tables->block.regular &= contiguous[v] == b->lanes;
        at = at + b->lanes == c.padded_fiber ? 0 : at + b->lanes;
    }
    tables->block.rows = rows;
    tables->block.row_count = c.vectors;
    tables->block.c_lanes = c.offsets;
    tables->block.c_piece = tables->block.regular ? 1 : find_piece(b, &c);
}

void weft_build_columns(weft_builder *b, const int64_t *in_b, int64_t step, int64_t together)
{
    lane_table c = list_box(b, WEFT_N, WEFT_C, 1);
    weft_column *columns = weft_builder_take(b, c.vectors, sizeof *columns);
    for (int64_t j = 0, start = 0, lane = 0; j < c.vectors; j++) {
        columns[j] = (weft_column){in_b ? in_b[j] : start + lane * b->element, c.offsets[j]};
        lane = (lane + 1) & (together - 1);
        start += lane ? 0 : step;
    }
    b->tables->c_columns = c.offsets;
    b->tables->block.columns = columns;
    b->tables->block.column_count = c.vectors;
}

/* An input in place advances evenly only within the first mode of the sum. */
void weft_build_stretches(weft_builder *b, const int64_t packed_steps[2], int64_t most,
                          int64_t unit)
{
    weft_block *block = &b->tables->block;
    const weft_nest *sum = &b->blocking->problem->groups[WEFT_K];
    int64_t depth = weft_box_volume(b->blocking, WEFT_K, b->shape->short_modes[WEFT_K]);
    int64_t fiber = depth, step[2] = {packed_steps[WEFT_A], packed_steps[WEFT_B]};
    const int64_t *offsets[2] = {NULL, NULL};
    for (int input = WEFT_A; input <= WEFT_B; input++) {
        if (b->tables->packed[input] || sum->depth == 0)
            continue;
        step[input] = sum->loops[0].stride[input] * b->element;
        fiber = extent_of(b, WEFT_K, 0);
        offsets[input] = fiber < depth ? weft_list_offsets(b, WEFT_K, input) : NULL;
    }

    int64_t length = fiber;
    if (fiber > most * 3 / 2)
        length = weft_round_up(weft_divide_up(fiber, weft_divide_up(fiber, most)), unit);
    weft_stretch *stretches = (weft_stretch *)(void *)b->free, *next = stretches;
    for (int64_t start = 0; start < depth; start += fiber)
        for (int64_t k = start; k < start + fiber; k += length)
            *next++ = (weft_stretch){offsets[WEFT_A] ? offsets[WEFT_A][k] : k * step[WEFT_A],
                                     offsets[WEFT_B] ? offsets[WEFT_B][k] : k * step[WEFT_B],
                                     weft_min(length, start + fiber - k)};
    block->stretches = weft_builder_take(b, next - stretches, sizeof *stretches);
    block->stretch_count = next - stretches;
    block->a_step = step[WEFT_A];
    block->b_step = step[WEFT_B];
}

#include "contract/tables.h"

#include "base/arithmetic.h"
#include "contract/boxes.h"
#include "contract/bundles.h"
#include "contract/tiling.h"

/* In bytes: with eight streams, enough lines in flight to cover the latency of memory. */
enum { STREAM_LEAD = 512 };

typedef struct builder {
    const weft_schedule *schedule;
    const weft_block_shape *shape;
    int64_t lanes, element;
    char *free;
} builder;

/* The offsets of a box's elements in one operand, as whole vectors. */
typedef struct lane_table {
    int64_t vectors;
    int64_t *offsets;
    int64_t fiber, padded_fiber; /* lanes in use, and in all, between two paddings */
    bool adjacent; /* so are the lanes of every vector, and only the first of each is listed */
} lane_table;

static void *take(builder *b, int64_t count, size_t size)
{
    void *memory = b->free;
    b->free += ((size_t)count * size + 7) / 8 * 8;
    return memory;
}

static int64_t extent_of(const builder *b, int group, int mode)
{
    return weft_box_extent(b->schedule, group, b->shape->short_modes[group], mode);
}

/* Spare lanes repeat those from the start of their vector, so they are safe to read in pieces. */
static int64_t pad(int64_t *offsets, int64_t count, int64_t lanes)
{
    for (int64_t used = count & (lanes - 1); count & (lanes - 1); count++)
        offsets[count] = offsets[count - used];
    return count;
}

/* For a box whose first mode is contiguous, and which has no vector with parts of two fibers. */
static lane_table list_vectors(builder *b, int group, int operand, int64_t fiber)
{
    const weft_nest *nest = &b->schedule->problem.groups[group];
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
    take(b, count, sizeof *offsets);
    return (lane_table){count >> __builtin_ctzll((unsigned long long)lanes), offsets, fiber, padded,
                        true};
}

/* Lists a box with its first mode fastest, in vectors of `lanes`, a power of two. */
static lane_table list_box(builder *b, int group, int operand, int64_t lanes)
{
    const weft_nest *nest = &b->schedule->problem.groups[group];
    bool padded = group == WEFT_M && b->schedule->padded;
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
    take(b, count, sizeof *offsets);
    return (lane_table){count >> __builtin_ctzll((unsigned long long)lanes), offsets, fiber,
                        padded_fiber, false};
}

/* The largest power of two, up to a vector, in whose groups all lanes are adjacent in memory. */
static int find_piece(const builder *b, const lane_table *table)
{
    int64_t breaks = b->lanes;
    for (int64_t i = 1; !table->adjacent && i < table->vectors * b->lanes && !(breaks & 1); i++)
        if (table->offsets[i] != table->offsets[i - 1] + b->element)
            breaks |= i;
    return (int)(breaks & -breaks);
}

/* Per vector, the lanes in use if they are adjacent in memory, or else 0. */
static uint8_t *find_contiguous(builder *b, const lane_table *table)
{
    uint8_t *contiguous = take(b, table->vectors, 1);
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
static bool find_grain(const builder *b, int group, int operand, int64_t lanes,
                       weft_packing *packing)
{
    int unit = weft_unit_mode(&b->schedule->problem.groups[group], operand);
    if (unit < 0)
        return false;
    int64_t distance = 1;
    for (int mode = 0; mode < unit; mode++) {
        distance *= extent_of(b, group, mode);
        if (mode == 0 && group == WEFT_M && b->schedule->padded)
            distance = weft_round_up(distance, lanes);
    }
    packing->distance = distance / lanes;
    packing->length = extent_of(b, group, unit);
    /* A square that is mostly empty is slower than moving single elements. */
    return distance % lanes == 0 && packing->length > 1 && 4 * packing->length >= b->lanes;
}

/* An odd number of lines, so that neighbouring strips fall into different cache sets; but not
 * for the shortest, where padding would double the buffer. */
static int64_t strip_bytes(const weft_schedule *schedule, int64_t bytes)
{
    int64_t vector = schedule->kernels->lanes * schedule->problem.element;
    int64_t lines = weft_divide_up(bytes, WEFT_LINE);
    return lines <= 2 ? weft_round_up(bytes, vector) : (lines | 1) * WEFT_LINE;
}

/* Completes a packing whose lanes are set, with vectors along one group and columns along another.
 * The sum is always the contiguous direction of the buffer. */
static void plan_packing(builder *b, int operand, int along, int across, weft_packing *packing)
{
    int64_t vector = b->lanes * b->element;
    lane_table columns = list_box(b, across, operand, 1);
    packing->column_count = columns.vectors;
    packing->columns = columns.offsets;
    packing->vector_step =
        along == WEFT_K ? vector : strip_bytes(b->schedule, columns.vectors * vector);
    packing->column_step =
        along == WEFT_K ? strip_bytes(b->schedule, packing->vector_count * vector) : vector;
    packing->grain = WEFT_GRAIN_NONE;
    if (b->lanes == 1 || packing->contiguous[0] > 1 || packing->piece > 1)
        return;
    if (find_grain(b, across, operand, 1, packing))
        packing->grain = WEFT_GRAIN_COLUMNS;
    else if (find_grain(b, along, operand, b->lanes, packing))
        packing->grain = WEFT_GRAIN_VECTORS;
}

static void list_lanes(builder *b, int operand, int group, weft_packing *packing)
{
    lane_table table = list_box(b, group, operand, b->lanes);
    packing->vector_count = table.vectors;
    packing->lanes = table.offsets;
    packing->contiguous = find_contiguous(b, &table);
    packing->piece = find_piece(b, &table);
}

/* For an operand whose vectors run along the rows. Returns the offsets of its vectors, which lie
 * `b->lanes` entries apart, or NULL if it is packed. */
static const int64_t *place_by_rows(builder *b, int operand, weft_tables *tables)
{
    weft_packing *packing = &tables->packing[operand];
    list_lanes(b, operand, WEFT_M, packing);
    bool masked = b->schedule->kernels->masks && b->schedule->form == WEFT_FORM_OUTER &&
                  packing->vector_count == 1;
    int64_t least = operand == WEFT_A && (b->shape->may_overread || masked) ? 1 : b->lanes;
    bool packed = b->schedule->pack[operand];
    for (int64_t v = 0; v < packing->vector_count; v++)
        packed |= packing->contiguous[v] < least;
    if ((tables->packed[operand] = packed))
        plan_packing(b, operand, WEFT_M, WEFT_K, packing);
    return packed ? NULL : packing->lanes;
}

/* For an operand that is read along the sum. Returns the offset of each index of its free group. */
static const int64_t *place_by_sum(builder *b, int operand, int group, weft_tables *tables)
{
    weft_packing *packing = &tables->packing[operand];
    if (!(tables->packed[operand] = b->schedule->pack[operand]))
        return list_box(b, group, operand, 1).offsets;
    list_lanes(b, operand, WEFT_K, packing);
    plan_packing(b, operand, WEFT_K, group, packing);
    return NULL;
}

static void build_single_rows(builder *b, weft_tables *tables)
{
    const int64_t *a = place_by_sum(b, WEFT_A, WEFT_M, tables);
    lane_table c = list_box(b, WEFT_M, WEFT_C, 1);
    weft_row *rows = take(b, c.vectors, sizeof *rows);
    /* The rows of a tile come from far apart, so that each continues a long stream. */
    int64_t height = b->schedule->tile_rows, tiles = c.vectors / height;
    for (int64_t row = 0, i = 0; row <= height; row++)
        for (int64_t tile = 0; i < c.vectors && (tile < tiles || row == height); tile++, i++)
            rows[row < height ? tile * height + row : i] = (weft_row){
                a ? a[i] : i * tables->packing[WEFT_A].column_step, 0, c.offsets[i], 1, false};
    tables->block.rows = rows;
    tables->block.row_count = c.vectors;
    tables->block.regular = false;
}

static void build_vector_rows(builder *b, weft_tables *tables)
{
    bool b_has_rows = b->schedule->form == WEFT_FORM_LANES;
    const int64_t *in_a = place_by_rows(b, WEFT_A, tables);
    const int64_t *in_b = b_has_rows ? place_by_rows(b, WEFT_B, tables) : NULL;
    lane_table c = list_box(b, WEFT_M, WEFT_C, b->lanes);
    const uint8_t *contiguous = find_contiguous(b, &c);
    weft_row *rows = take(b, c.vectors, sizeof *rows);
    tables->block.regular = true;
    for (int64_t v = 0, at = 0; v < c.vectors; v++) {
        rows[v].a = in_a ? in_a[v * b->lanes] : v * tables->packing[WEFT_A].vector_step;
        rows[v].b = in_b         ? in_b[v * b->lanes]
                    : b_has_rows ? v * tables->packing[WEFT_B].vector_step
                                 : 0;
        rows[v].c = c.offsets[v * b->lanes];
        rows[v].lanes = (int)weft_min(c.fiber - at, b->lanes);
        rows[v].scattered = contiguous[v] == 0;
        if (b->schedule->staged)
            rows[v].c = v * b->lanes * b->element;
        else
            tables->block.regular &= contiguous[v] == b->lanes;
        at = at + b->lanes == c.padded_fiber ? 0 : at + b->lanes;
    }
    tables->block.rows = rows;
    tables->block.row_count = c.vectors;
    tables->block.c_lanes = c.offsets;
    tables->block.c_piece = tables->block.regular ? 1 : find_piece(b, &c);
}

/* Returns whether the rows are regular enough. Their lists are not kept. */
static bool build_bundles(builder *b, weft_tables *tables)
{
    void *memory = take(b, 1, weft_bundles_size(b->schedule));
    builder scratch = *b;
    const int64_t *offsets[WEFT_OPERANDS];
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        offsets[operand] = list_box(&scratch, WEFT_M, operand, 1).offsets;
    int64_t count = weft_box_volume(b->schedule, WEFT_M, b->shape->short_modes[WEFT_M]);
    weft_bundles_build(b->schedule, offsets, count, memory, &tables->block);
    tables->block.row_count = weft_divide_up(count, b->lanes);
    tables->packed[WEFT_A] = tables->packed[WEFT_B] = false;
    return tables->block.bundles != NULL;
}

static void build_columns(builder *b, weft_tables *tables)
{
    weft_packing *packing = &tables->packing[WEFT_B];
    const int64_t *in_b;
    int64_t step = 0, together = 1; /* packed, so many neighbouring columns lie a step apart */
    if (b->schedule->form == WEFT_FORM_LANES) {
        tables->b_columns = list_box(b, WEFT_N, WEFT_B, 1).offsets;
        in_b = tables->packed[WEFT_B] ? NULL : tables->b_columns;
        step = in_b ? 0 : packing->vector_count * packing->vector_step;
    } else if (b->schedule->panels) {
        tables->b_columns = in_b = NULL;
        tables->packed[WEFT_B] = true;
        list_lanes(b, WEFT_B, WEFT_N, packing);
        plan_packing(b, WEFT_B, WEFT_N, WEFT_K, packing);
        step = packing->vector_step;
        together = b->lanes;
    } else {
        tables->b_columns = NULL;
        in_b = place_by_sum(b, WEFT_B, WEFT_N, tables);
        step = in_b ? 0 : packing->column_step;
    }
    lane_table c = list_box(b, WEFT_N, WEFT_C, 1);
    weft_column *columns = take(b, c.vectors, sizeof *columns);
    int64_t pitch = tables->block.row_count * b->lanes * b->element;
    for (int64_t j = 0, start = 0, lane = 0; j < c.vectors; j++) {
        columns[j].b = in_b ? in_b[j] : start + lane * b->element;
        columns[j].c = b->schedule->staged ? j * pitch : c.offsets[j];
        lane = (lane + 1) & (together - 1);
        start += lane ? 0 : step;
    }
    tables->c_columns = c.offsets;
    tables->block.columns = columns;
    tables->block.column_count = c.vectors;
}

/* An operand in place advances evenly only within the first mode of the sum. */
static void build_stretches(builder *b, weft_tables *tables)
{
    const weft_schedule *schedule = b->schedule;
    const weft_nest *sum = &schedule->problem.groups[WEFT_K];
    int64_t depth = weft_box_volume(schedule, WEFT_K, b->shape->short_modes[WEFT_K]);
    int64_t fiber = depth, step[2];
    const int64_t *offsets[2] = {NULL, NULL};
    for (int operand = WEFT_A; operand <= WEFT_B; operand++) {
        bool by_rows =
            schedule->form == WEFT_FORM_LANES ||
            (schedule->form == WEFT_FORM_OUTER && (operand == WEFT_A || schedule->panels));
        step[operand] = by_rows ? b->lanes * b->element : b->element;
        if (tables->packed[operand] || sum->depth == 0)
            continue;
        step[operand] = sum->loops[0].stride[operand] * b->element;
        fiber = extent_of(b, WEFT_K, 0);
        offsets[operand] = fiber < depth ? list_box(b, WEFT_K, operand, 1).offsets : NULL;
    }

    /* The dot form's lanes each sum their own terms, so there the cuts must not move any term to
     * another lane: they fall at whole vectors. */
    int64_t unit = schedule->form == WEFT_FORM_DOT ? b->lanes : 1;
    int64_t most = tables->block.bundles ? 1 : unit * schedule->stretch, length = fiber;
    if (fiber > most * 3 / 2)
        length = weft_round_up(weft_divide_up(fiber, weft_divide_up(fiber, most)), unit);
    weft_stretch *stretches = (weft_stretch *)(void *)b->free, *next = stretches;
    for (int64_t start = 0; start < depth; start += fiber)
        for (int64_t k = start; k < start + fiber; k += length)
            *next++ = (weft_stretch){offsets[WEFT_A] ? offsets[WEFT_A][k] : k * step[WEFT_A],
                                     offsets[WEFT_B] ? offsets[WEFT_B][k] : k * step[WEFT_B],
                                     weft_min(length, start + fiber - k)};
    tables->block.stretches = take(b, next - stretches, sizeof *stretches);
    tables->block.stretch_count = next - stretches;
    tables->block.a_step = step[WEFT_A];
    tables->block.b_step = step[WEFT_B];
}

void weft_tables_build(const weft_schedule *schedule, const weft_block_shape *shape, void *memory,
                       weft_tables *tables)
{
    builder b = {schedule, shape, schedule->kernels->lanes, schedule->problem.element, memory};
    tables->block.bundles = NULL;
    if (schedule->form == WEFT_FORM_DOT)
        build_single_rows(&b, tables);
    else if (!schedule->shuffles || !build_bundles(&b, tables))
        build_vector_rows(&b, tables);
    build_columns(&b, tables);
    build_stretches(&b, tables);
    static const int64_t no_offset = 0;
    tables->batch_count =
        schedule->staged ? 1 : weft_box_volume(schedule, WEFT_Z, shape->short_modes[WEFT_Z]);
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        tables->batch[operand] =
            tables->batch_count > 1 ? list_box(&b, WEFT_Z, operand, 1).offsets : &no_offset;
    tables->block.heights = weft_cut_rows(schedule, tables->block.row_count);
    tables->block.lead = schedule->sequential ? STREAM_LEAD : 0;
    tables->block.panels = schedule->panels;
    tables->block.tile_columns = schedule->tile_columns;
}

size_t weft_tables_size(const weft_schedule *schedule)
{
    const weft_boxes *boxes = schedule->boxes;
    int64_t lanes = schedule->kernels->lanes, rows = weft_count_rows(schedule, 0);
    int64_t row_lanes = schedule->form == WEFT_FORM_DOT ? 1 : lanes;
    int64_t offsets = WEFT_OPERANDS * (rows * (row_lanes + 1) + boxes[WEFT_Z].volume) +
                      3 * (boxes[WEFT_N].volume + lanes) + 2 * (2 * boxes[WEFT_K].volume + lanes);
    size_t bytes = (size_t)offsets * sizeof(int64_t) + (size_t)rows * sizeof(weft_row) +
                   (size_t)boxes[WEFT_N].volume * sizeof(weft_column) +
                   (size_t)boxes[WEFT_K].volume * sizeof(weft_stretch) +
                   weft_bundles_size(schedule);
    return (size_t)weft_round_up((int64_t)bytes, WEFT_LINE);
}

size_t weft_packed_size(const weft_schedule *schedule, int operand)
{
    int64_t element = schedule->problem.element, depth = schedule->boxes[WEFT_K].volume;
    int64_t lanes = schedule->kernels->lanes, columns = schedule->boxes[WEFT_N].volume;
    int64_t strips = weft_count_rows(schedule, 0), bytes = depth * lanes * element;
    if (schedule->form == WEFT_FORM_LANES) {
        strips *= operand == WEFT_A ? 1 : columns;
    } else if (schedule->panels && operand == WEFT_B) {
        strips = weft_divide_up(columns, lanes);
    } else if (schedule->form == WEFT_FORM_DOT || operand == WEFT_B) {
        strips = !schedule->pack[operand] ? 0 : operand == WEFT_A ? strips : columns;
        bytes = depth * element;
    }
    return (size_t)weft_round_up(strips * strip_bytes(schedule, bytes), WEFT_LINE);
}

size_t weft_slice_size(const weft_schedule *schedule)
{
    if (!schedule->staged)
        return 0;
    int64_t elements =
        weft_count_rows(schedule, 0) * schedule->kernels->lanes * schedule->boxes[WEFT_N].volume;
    return (size_t)(weft_divide_up(elements * schedule->problem.element, WEFT_LINE) | 1) *
           WEFT_LINE;
}

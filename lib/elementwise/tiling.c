#include "elementwise/tiling.h"

#include "base/arithmetic.h"
#include "iter/check.h"
#include "kernels/elementwise/bands.h"

/* Sizes in bytes of the widest operand. */
typedef struct budget {
    int64_t piece;       /* of a long run that passes through a stage */
    int64_t run;         /* of a long run that is used in place */
    int64_t entries;     /* of a row or a column, as a count */
    int64_t long_run;    /* from which on a run can be braided */
    int64_t least_braid; /* below which the operands are in cache, and braiding only costs */
} budget;

static const budget real_budget = {8192, WEFT_STRIP_BYTES, 256, 2048, 1 << 16};
static const budget tiny_budget = {208, 208, 21, 48, 64};

/* The entries of a banded tile: real, and tiny but with a band between the first and the last. */
static const int64_t banded_entries[] = {WEFT_BAND_ROWS, 56};
_Static_assert((int)WEFT_BAND_ROWS <= (int)WEFT_AXIS_LENGTH, "the tables must hold a banded tile");

enum {
    /* Memory is fast only in runs of several hundred bytes, in the output as in the input. A
     * line's worth of such rows must fit the stage, and two tiles the second-level cache. */
    ROW_BYTES = 512,
    TILE_BYTES = 1 << 17,
    /* Cells of a line or more are packed a row at a time and have long runs sooner. */
    WIDE_ROW_BYTES = 4096,
    WIDE_TILE_BYTES = 1 << 15,
    /* Enough work for one call of a leaf, and a quarter of the first-level cache. */
    STRIP_BYTES = 8192,
    /* A banded tile has several rows and cells, however wide those are. */
    LEAST_BANDED_CELLS = 16,
    /* A strand repays its start after some hundred KiB; but there must be tiles to share out. */
    BRAID_BYTES = 1 << 20,
    LEAST_BRAIDS = 256
};

/* A tiling in the making. The loops that the tile has taken are left with their blocks. */
typedef struct cutter {
    weft_tiling *tiling;
    const weft_tiling_request *request;
    int64_t widest; /* the bytes of the largest element */
    const budget *limits;
    int64_t braid_bytes; /* of a tile, if it is braided */
    int other;           /* the operand that the rows follow */
    bool taken[WEFT_MAX_ORDER];
} cutter;

/* An axis in the making. */
typedef struct growth {
    weft_axis *axis;
    int64_t (*offsets)[WEFT_AXIS_LENGTH];
    int operand;
    bool open;
} growth;

weft_dtype weft_swept_dtype(const weft_iter *iter)
{
    if (iter->dtype != WEFT_OPAQUE)
        return iter->dtype;
    size_t size = iter->element_size;
    return size % 2 ? WEFT_U8 : size % 4 ? WEFT_U16 : size % 8 ? WEFT_U32 : WEFT_U64;
}

void weft_count_positions(weft_nest *nest)
{
    int64_t inside = 1;
    for (int level = 0; level < nest->depth; level++) {
        nest->loops[level].stride[WEFT_POSITION] = inside;
        inside *= nest->loops[level].extent;
    }
}

static void make_nest(const weft_tiling_request *request, weft_tiling *tiling)
{
    weft_nest *nest = &tiling->tiles;
    weft_nest_from_iters(nest, request->count, request->operands);
    if (request->positions)
        weft_count_positions(nest);
    weft_loop pieces = {0};
    for (int operand = 0; operand < request->count; operand++) {
        const weft_iter *iter = &request->operands[operand];
        int64_t bytes = weft_element_bytes(iter);
        tiling->size[operand] = (int64_t)weft_dtype_size(weft_swept_dtype(iter));
        /* A condition holds for all the pieces of the element that it chooses. */
        pieces.stride[operand] = bytes > tiling->size[operand] ? tiling->size[operand] : 0;
        pieces.extent = weft_max(pieces.extent, bytes / tiling->size[operand]);
        for (int level = 0; level < nest->depth; level++)
            nest->loops[level].stride[operand] *= bytes;
    }
    weft_nest_add(nest, pieces);
    weft_nest_normalise(nest, 0);
}

/* The free loop with the smallest stride in `operand`, those of stride 0 last; -1 if none. */
static int fastest_loop(const cutter *cut, int operand)
{
    const weft_nest *nest = &cut->tiling->tiles;
    int best = -1;
    uint64_t least = 0;
    for (int level = 0; level < nest->depth; level++) {
        uint64_t key = (uint64_t)weft_magnitude(nest->loops[level].stride[operand]) - 1;
        if (!cut->taken[level] && (best < 0 || key < least)) {
            best = level;
            least = key;
        }
    }
    return best;
}

/* An input that would rather run along another free loop than operand 0 would; else 0. */
static int dissenter(const cutter *cut)
{
    int level = fastest_loop(cut, 0);
    for (int operand = 1; level >= 0 && operand < cut->request->count; operand++)
        if (cut->tiling->tiles.loops[level].stride[operand] && fastest_loop(cut, operand) != level)
            return operand;
    return 0;
}

/* Takes up to `most` steps of a loop into an axis, and returns how many. Blocks are about equal,
 * and whole lines where they can be. */
static int64_t take_loop(cutter *cut, int level, int64_t most, int64_t step_bytes, weft_axis *axis)
{
    weft_loop *loop = &cut->tiling->tiles.loops[level];
    int64_t extent = loop->extent, steps = extent;
    if (extent > most) {
        int64_t multiple = WEFT_LINE / weft_min(step_bytes & -step_bytes, WEFT_LINE);
        multiple = multiple <= most ? multiple : 1;
        int64_t blocks = weft_divide_up(extent, most / multiple * multiple);
        steps = weft_round_up(weft_divide_up(extent, blocks), multiple);
    }
    cut->taken[level] = true;
    axis->blocks = loop->extent = weft_divide_up(extent, steps);
    axis->period = level; /* until order_tiles() */
    axis->last_length = axis->length * (extent - (axis->blocks - 1) * steps);
    axis->length *= steps;
    for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
        loop->stride[operand] *= steps;
    return steps;
}

static void choose_cell(cutter *cut)
{
    weft_tiling *tiling = cut->tiling;
    bool shared = tiling->tiles.depth > 0 && dissenter(cut) == 0, contiguous = true;
    for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
        tiling->stride[operand] = shared ? tiling->tiles.loops[0].stride[operand] : 0;
    for (int operand = 0; operand < cut->request->count; operand++) {
        if (!shared)
            tiling->stride[operand] = tiling->size[operand];
        contiguous &= tiling->stride[operand] == tiling->size[operand];
    }
    tiling->braided = shared && contiguous && cut->request->may_braid &&
                      cut->braid_bytes >= cut->limits->least_braid &&
                      tiling->tiles.loops[0].extent * cut->widest >= cut->limits->long_run;
    bool in_place = contiguous && !cut->request->streams;
    int64_t bytes = tiling->braided ? cut->braid_bytes
                    : in_place      ? cut->limits->run
                                    : cut->limits->piece;
    if (shared)
        take_loop(cut, 0, bytes / cut->widest, tiling->size[0], &tiling->cell);
}

/* Adds the next loop of an operand to an axis, which may have `most` entries. */
static void grow(cutter *cut, growth *side, int64_t most)
{
    weft_tiling *tiling = cut->tiling;
    int level = fastest_loop(cut, side->operand);
    int64_t inside = side->axis->length;
    int64_t bytes = inside * tiling->cell.length * tiling->size[side->operand];
    side->open = false;
    if (level < 0 || most / inside < 2)
        return;
    /* Past a gap, a run grows no longer: go on only to have enough for a leaf to work on. */
    weft_loop loop = tiling->tiles.loops[level];
    bool is_row = side->axis == &tiling->row;
    if (loop.stride[side->operand] != bytes &&
        (is_row ? bytes >= 2 * WEFT_LINE : inside > 1 && bytes >= WEFT_LINE / 2))
        return;
    int64_t steps = take_loop(cut, level, most / inside, bytes, side->axis);
    for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
        for (int64_t i = inside; i < inside * steps; i++)
            side->offsets[operand][i] = side->offsets[operand][i - inside] + loop.stride[operand];
    side->open = side->axis->blocks == 1;
}

/* The rows in a line's worth of a transposed operand, which are read together. */
static int64_t rows_per_line(const cutter *cut)
{
    return weft_divide_up(WEFT_LINE, cut->tiling->cell.length * cut->widest);
}

static int64_t banded_length(const cutter *cut, int64_t bytes)
{
    int64_t cells = bytes / (cut->tiling->cell.length * cut->widest);
    return weft_min(weft_max(cells, LEAST_BANDED_CELLS), banded_entries[cut->request->tiny]);
}

static int64_t most_cells_in_row(const cutter *cut)
{
    int64_t cell_bytes = cut->tiling->cell.length * cut->widest;
    if (cut->request->banded_row)
        return banded_length(cut, cut->request->banded_row);
    int64_t bytes = weft_min(cell_bytes < WEFT_LINE ? ROW_BYTES : WIDE_ROW_BYTES,
                             WEFT_STRIP_BYTES / rows_per_line(cut));
    return cut->tiling->braided ? 1
                                : weft_max(weft_min(cut->limits->entries, bytes / cell_bytes), 1);
}

static int64_t strip_bytes(const cutter *cut)
{
    return cut->request->unstaged && cut->other == 0 ? WEFT_STRIP_BYTES : STRIP_BYTES;
}

static int64_t most_rows_in_tile(const cutter *cut, int64_t cells)
{
    int64_t cell_bytes = cut->tiling->cell.length * cut->widest;
    int64_t bytes = cell_bytes < WEFT_LINE ? TILE_BYTES : WIDE_TILE_BYTES;
    if (cut->request->banded_row)
        return banded_length(cut, WEFT_BAND_RUN_BYTES);
    if (cut->tiling->braided)
        bytes = cut->braid_bytes;
    else if (cut->other == 0)
        bytes = strip_bytes(cut);
    return weft_min(cut->limits->entries, bytes / (cells * cell_bytes));
}

/* The shorter side grows first, so a loop that would lengthen both goes where it is needed more. */
static void choose_rows_and_cells(cutter *cut)
{
    weft_tiling *tiling = cut->tiling;
    int64_t most_cells = most_cells_in_row(cut);
    cut->other = dissenter(cut);
    growth row = {&tiling->row, tiling->cells, 0, tiling->cell.blocks == 1};
    growth column = {&tiling->column, tiling->rows, cut->other, row.open};
    /* With nothing to transpose, rows have no rival for the loops. */
    while (cut->other == 0 && row.open)
        grow(cut, &row, most_cells);
    column.open &= tiling->row.blocks == 1;
    while (row.open || column.open) {
        if (row.open && (!column.open || tiling->row.length <= tiling->column.length))
            grow(cut, &row, most_cells);
        else
            grow(cut, &column, most_rows_in_tile(cut, row.open ? most_cells : tiling->row.length));
    }
}

static bool evenly_spaced(const int64_t *offsets, int64_t count, int64_t step)
{
    for (int64_t i = 1; i < count; i++)
        if (offsets[i] != i * step)
            return false;
    return true;
}

static void classify(const cutter *cut)
{
    weft_tiling *tiling = cut->tiling;
    int64_t cells = tiling->row.length, rows = tiling->column.length;
    tiling->joined = tiling->row.blocks == 1;
    for (int operand = 0; operand < cut->request->count; operand++) {
        int64_t bytes = tiling->cell.length * tiling->size[operand];
        bool contiguous = tiling->stride[operand] == tiling->size[operand];
        /* A row that repeats is packed once, and the rows of the others then stay joined. */
        bool same_rows =
            cut->request->unstaged && rows > 1 && evenly_spaced(tiling->rows[operand], rows, 0);
        if (contiguous && !same_rows && evenly_spaced(tiling->cells[operand], cells, bytes)) {
            tiling->access[operand] = WEFT_ACCESS_DIRECT;
            tiling->joined &= evenly_spaced(tiling->rows[operand], rows, cells * bytes);
        } else if (contiguous && rows > 1 && evenly_spaced(tiling->rows[operand], rows, bytes)) {
            tiling->access[operand] = WEFT_ACCESS_TRANSPOSED;
        } else if ((tiling->stride[operand] == 0 || tiling->cell.length == 1) &&
                   evenly_spaced(tiling->cells[operand], cells, 0) &&
                   evenly_spaced(tiling->rows[operand], rows, 0)) {
            tiling->access[operand] = WEFT_ACCESS_REPEATED;
        } else {
            tiling->access[operand] = WEFT_ACCESS_SCATTERED;
        }
    }
    int64_t together = rows_per_line(cut);
    int64_t bytes = together * cells * tiling->cell.length * cut->widest;
    tiling->strip_rows = together * weft_max(strip_bytes(cut) / bytes, 1);
}

static int64_t least_of(const int64_t *offsets, int64_t count)
{
    int64_t least = 0;
    for (int64_t i = 1; i < count; i++)
        least = weft_min(least, offsets[i]);
    return least;
}

/* Tiles follow the input, since scattered reads cost more than scattered streaming stores. Also
 * finds the period of each axis in that order. */
static void order_tiles(const cutter *cut)
{
    weft_tiling *tiling = cut->tiling;
    weft_nest *nest = &tiling->tiles;
    weft_axis *axes[] = {&tiling->cell, &tiling->row, &tiling->column};
    int64_t levels[] = {axes[0]->period, axes[1]->period, axes[2]->period}, inside = 1;
    weft_loop loops[WEFT_MAX_ORDER];
    cutter left = {.tiling = tiling};
    int depth = 0;
    for (int i = 0; i < nest->depth; i++) {
        int level = fastest_loop(&left, cut->other);
        left.taken[level] = true;
        for (int axis = 0; axis < 3; axis++)
            if (levels[axis] == level)
                axes[axis]->period = inside;
        inside *= nest->loops[level].extent;
        if (nest->loops[level].extent > 1)
            loops[depth++] = nest->loops[level];
    }
    for (nest->depth = 0; nest->depth < depth; nest->depth++)
        nest->loops[nest->depth] = loops[nest->depth];
}

void weft_make_tiling(const weft_tiling_request *request, weft_tiling *tiling)
{
    make_nest(request, tiling);
    cutter cut = {.tiling = tiling, .request = request, .widest = 1};
    for (int operand = 0; operand < request->count; operand++)
        cut.widest = weft_max(cut.widest, tiling->size[operand]);
    tiling->cell = tiling->row = tiling->column = (weft_axis){1, 1, 1, -1};
    for (int operand = 0; operand < WEFT_NEST_OPERANDS; operand++)
        tiling->cells[operand][0] = tiling->rows[operand][0] = 0;

    cut.limits = request->tiny ? &tiny_budget : &real_budget;
    int64_t bytes = weft_nest_size(&tiling->tiles) * cut.widest;
    cut.braid_bytes = weft_min(bytes / (request->tiny ? 5 : LEAST_BRAIDS), BRAID_BYTES);
    choose_cell(&cut);
    choose_rows_and_cells(&cut);
    classify(&cut);
    order_tiles(&cut);
    tiling->least_position =
        weft_min(tiling->stride[WEFT_POSITION], 0) * (tiling->cell.length - 1) +
        least_of(tiling->cells[WEFT_POSITION], tiling->row.length) +
        least_of(tiling->rows[WEFT_POSITION], tiling->column.length);
}

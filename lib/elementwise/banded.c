#include "elementwise/banded.h"

#include "iter/check.h"
#include "iter/recursion.h"

/* A line that a row shares with other memory is read before it is written, so the walker, which
 * joins rows, is faster for short ones. */
enum { SHORTEST_RAGGED_ROW = 256 };

/* Banded tiles are large, and must still be enough to share out evenly. */
enum { TILES_PER_WORKER = 8 };

/* The largest power of two, up to a line, that divides the ends of all rows in the output. */
static int64_t row_alignment(const weft_traversal_job *work)
{
    const weft_tiling *tiling = &work->tiling;
    int64_t cell_bytes = tiling->cell.length * tiling->size[0];
    int64_t bits = (int64_t)((uintptr_t)work->traversal->operands[0].data % WEFT_LINE);
    bits += tiling->tiles.origin[0];
    bits |= WEFT_LINE | tiling->row.length * cell_bytes | tiling->row.last_length * cell_bytes;
    for (int level = 0; level < tiling->tiles.depth; level++)
        bits |= tiling->tiles.loops[level].stride[0];
    for (int64_t row = 1; row < tiling->column.length; row++)
        bits |= tiling->rows[0][row];
    return bits & -bits;
}

/* The largest power of two that divides the distances between the first rows in the output. */
static int64_t row_period(const weft_tiling *tiling)
{
    int64_t bits = 0;
    for (int64_t row = 1; row < weft_min(tiling->column.length, WEFT_BAND_CELLS); row++)
        bits |= tiling->rows[0][row];
    return bits & -bits;
}

bool weft_tile_in_bands(const weft_machine *machine, weft_tiling_request request, int workers,
                        weft_traversal_job *work)
{
    const weft_tiling *tiling = &work->tiling;
    int64_t bytes = weft_count_elements(request.operands) * weft_element_bytes(request.operands);
    int64_t row = bytes / WEFT_BAND_ROWS / TILES_PER_WORKER / workers;
    request.banded_row =
        weft_min(weft_max(row, 2 * (int64_t)SHORTEST_RAGGED_ROW), WEFT_BAND_RUN_BYTES);
    weft_make_tiling(&request, &work->tiling);
    if (tiling->access[0] != WEFT_ACCESS_DIRECT || tiling->access[1] != WEFT_ACCESS_TRANSPOSED)
        return false;
    int64_t cell = tiling->cell.length * tiling->size[0], alignment = row_alignment(work);
    work->aligned = alignment == WEFT_LINE;
    work->band = WEFT_BAND_CELLS;
    if (cell % WEFT_LINE == 0)
        return work->aligned;
    /* If the lines of one band would crowd into a few channels of memory, it writes a longer piece
     * of each row. Where even that is too short, the walker's whole rows are faster. */
    int64_t crowded = (int64_t)machine->crowded_stride;
    int64_t period = crowded > 0 ? row_period(tiling) / crowded : 0;
    if (machine->crowded_limit > 0 && (double)period >= machine->crowded_limit)
        return false;
    if (period >= 1 && cell * WEFT_BAND_CELLS <= WEFT_LINE && machine->crowded_piece > 0)
        work->band = (int)weft_round_up(weft_divide_up((int64_t)machine->crowded_piece, cell),
                                        WEFT_BAND_CELLS);
    return (cell == 4 || cell == 8 || cell == 16) && alignment >= 4 &&
           (work->aligned || request.tiny || tiling->row.length * cell >= SHORTEST_RAGGED_ROW);
}

static bool copy_tiles(void *job, const weft_run *run)
{
    const weft_traversal_job *work = job;
    const weft_tiling *tiling = &work->tiling;
    const weft_iter *operands = work->traversal->operands;
    for (int64_t i = 0; i < run->count; i++) {
        const char *from = (const char *)operands[1].data + run->offset[1] + i * run->stride[1];
        work->movers->copy_bands(&(weft_banded_tile){
            .from = from,
            .next = from + run->stride[1],
            .to = (char *)operands[0].data + run->offset[0] + i * run->stride[0],
            .cells = tiling->cells[1],
            .rows = tiling->rows[0],
            .cell_count = weft_axis_length(&tiling->row, run->position + i),
            .row_count = weft_axis_length(&tiling->column, run->position + i),
            .cell_bytes = tiling->cell.length * tiling->size[0],
            .band = work->band,
            .aligned = work->aligned,
            .factor = work->traversal->factor});
    }
    return true;
}

void weft_walk_bands(void *job, int worker, int64_t first, int64_t end)
{
    const weft_traversal_job *work = job;
    weft_recurse(&work->tiling.tiles, first, end, worker, copy_tiles, job);
    work->movers->finish(&(weft_line_writer){.held = 0});
}

#include "elementwise/walker.h"

#include <string.h>

enum {
    /* The hardware prefetches runs of this many bytes by itself. */
    LONG_RUN = 2048,
    /* The first strip of a tile needs a line of every run, so the lookahead must finish early. */
    TILE_PACE = WEFT_FULL_PACE * 9 / 8,
    /* Of the lookahead while an input is packed, if streaming the output takes the rest. */
    PACKING_PACE = WEFT_FULL_PACE / 2,
    /* Of each strand at a time: little enough that memory does not idle while the leaf runs. */
    STRAND_BYTES = 2048
};

void weft_segment_positions(const weft_segment *segment, int64_t first, int64_t count,
                            int64_t *positions)
{
    const weft_tiling *tiling = segment->tiling;
    int64_t element = first % segment->length, cell = first / segment->length % segment->cells;
    int64_t row = segment->row + first / segment->length / segment->cells;
    int64_t stride = tiling->stride[WEFT_POSITION];
    for (int64_t i = 0; i < count; element = 0) {
        int64_t start =
            segment->origin + tiling->rows[WEFT_POSITION][row] + tiling->cells[WEFT_POSITION][cell];
        for (int64_t end = weft_min(count, i + segment->length - element); i < end; i++)
            positions[i] = start + element++ * stride;
        if (++cell == segment->cells) {
            cell = 0;
            row++;
        }
    }
}

/* Whether a traversal that streams its output reads all its inputs in place, and in the same runs.
 * They are then prefetched while the output is written, when memory would otherwise not be read. */
static bool reads_alike(const weft_traversal_job *work)
{
    const weft_tiling *tiling = &work->tiling;
    if (!work->streams || tiling->access[1] != WEFT_ACCESS_DIRECT)
        return false;
    if (work->traversal->count == 2 || tiling->access[2] == WEFT_ACCESS_REPEATED)
        return true;
    size_t bytes = (size_t)tiling->column.length * sizeof(int64_t);
    return tiling->access[2] == WEFT_ACCESS_DIRECT && tiling->size[1] == tiling->size[2] &&
           memcmp(tiling->rows[1], tiling->rows[2], bytes) == 0;
}

static weft_lookahead lookahead_for(const weft_walker *walk, int operand, const weft_tile *next)
{
    const weft_traversal_job *work = walk->work;
    const weft_tiling *tiling = &work->tiling;
    if (!next || !work->prefetches || (operand == 0 && work->streams) ||
        tiling->access[operand] == WEFT_ACCESS_REPEATED ||
        tiling->access[operand] == WEFT_ACCESS_SCATTERED)
        return (weft_lookahead){0};
    bool direct = tiling->access[operand] == WEFT_ACCESS_DIRECT;
    int64_t bytes = (direct ? next->cells : next->rows) * next->length * tiling->size[operand];
    const int64_t *runs = direct ? tiling->rows[operand] : tiling->cells[operand];
    if (bytes < WEFT_LINE || (walk->alike ? operand != 1 : direct && bytes >= LONG_RUN))
        return (weft_lookahead){0};
    bool twins =
        walk->alike && work->traversal->count == 3 && tiling->access[2] == WEFT_ACCESS_DIRECT;
    return (weft_lookahead){.data = next->data[operand],
                            .twin = twins ? next->data[2] : NULL,
                            .run = runs,
                            .end = runs + (direct ? next->rows : next->cells),
                            .bytes = bytes};
}

static weft_strip strip_of(const weft_walker *walk, int operand, int64_t row, int64_t rows)
{
    const weft_tiling *tiling = &walk->work->tiling;
    return (weft_strip){.data = walk->current.data[operand],
                        .rows = tiling->rows[operand] + row,
                        .cells = tiling->cells[operand],
                        .row_count = rows,
                        .cell_count = walk->current.cells,
                        .length = walk->current.length,
                        .stride = tiling->stride[operand],
                        .size = tiling->size[operand],
                        .transposed = tiling->access[operand] == WEFT_ACCESS_TRANSPOSED};
}

/* The lookahead of an operand, set to advance by `share` of its own bytes in a strip while the
 * bytes of operand `moved` go by. */
static weft_lookahead *paced(weft_walker *walk, int operand, int64_t share, int moved)
{
    const int64_t *size = walk->work->tiling.size;
    int64_t pace = share * walk->pace / WEFT_FULL_PACE;
    walk->ahead[operand].pace =
        size[operand] == size[moved] ? pace : weft_divide_up(pace * size[operand], size[moved]);
    return &walk->ahead[operand];
}

static int streamed_beside(const weft_traversal_job *work)
{
    for (int operand = 1; work->streams && operand < work->traversal->count; operand++)
        if (work->tiling.access[operand] == WEFT_ACCESS_TRANSPOSED || !work->traversal->function)
            return operand;
    return 0;
}

/* Packs rows of an input into its stage. */
static void pack(weft_walker *walk, int operand, int64_t row, int64_t rows)
{
    const weft_traversal_job *work = walk->work;
    const weft_tiling *tiling = &work->tiling;
    weft_strip strip = strip_of(walk, operand, row, rows);
    if (tiling->access[operand] == WEFT_ACCESS_REPEATED) {
        if (walk->repeated[operand] == strip.data)
            return;
        walk->repeated[operand] = strip.data;
        strip.length = tiling->cell.length * tiling->row.length *
                       weft_min(tiling->strip_rows, tiling->column.length);
        strip.row_count = strip.cell_count = 1;
        strip.stride = 0;
    }
    int64_t share = operand == walk->beside && operand ? PACKING_PACE : WEFT_FULL_PACE;
    work->movers->gather(&strip, walk->stage[operand], paced(walk, operand, share, operand));
}

/* Writes packed rows to the output. */
static void unpack(weft_walker *walk, int64_t row, int64_t rows, char *packed)
{
    const weft_traversal_job *work = walk->work;
    weft_strip strip = strip_of(walk, 0, row, rows);
    int64_t rows_after = walk->current.rows - row - rows;
    if (work->tiling.access[0] == WEFT_ACCESS_DIRECT) {
        strip.length *= strip.cell_count;
        strip.cell_count = 1;
        if (work->tiling.joined) {
            strip.length *= rows;
            strip.row_count = 1;
            rows_after = 0;
        }
    }
    if (!work->streams) {
        work->movers->scatter(&strip, packed, paced(walk, 0, WEFT_FULL_PACE, 0));
        return;
    }
    bool was_packed = work->tiling.access[walk->beside] != WEFT_ACCESS_DIRECT;
    int64_t share = WEFT_FULL_PACE - (was_packed ? PACKING_PACE : 0);
    work->movers->stream(&strip, rows_after, packed, &walk->writer,
                         paced(walk, walk->beside, share, 0));
}

static bool is_staged(const weft_traversal_job *work, int operand)
{
    return work->tiling.access[operand] != WEFT_ACCESS_DIRECT || (operand == 0 && work->streams);
}

/* Does `rows` rows that are contiguous, `skipped` elements into the stages. */
static void do_segment(weft_walker *walk, int64_t row, int64_t rows, int64_t skipped)
{
    const weft_traversal_job *work = walk->work;
    const weft_traversal *traversal = work->traversal;
    const weft_tiling *tiling = &work->tiling;
    const weft_tile *at = &walk->current;
    weft_segment segment = {.count = rows * at->cells * at->length,
                            .part = at->part,
                            .tiling = tiling,
                            .origin = at->position,
                            .row = row,
                            .cells = at->cells,
                            .length = at->length};
    for (int operand = 0; operand < traversal->count; operand++) {
        if (is_staged(work, operand)) {
            segment.data[operand] = walk->stage[operand] + skipped * tiling->size[operand];
            continue;
        }
        segment.data[operand] = at->data[operand] + tiling->rows[operand][row];
        if (traversal->function && !walk->alike && walk->ahead[operand].run)
            weft_look_ahead(paced(walk, operand, WEFT_FULL_PACE, operand),
                            segment.count * tiling->size[operand]);
    }
    if (traversal->function)
        traversal->function(traversal->argument, &segment);
    else
        unpack(walk, row, rows, segment.data[1]);
}

static void do_strip(weft_walker *walk, int64_t row, int64_t rows)
{
    const weft_traversal_job *work = walk->work;
    const weft_traversal *traversal = work->traversal;
    for (int operand = traversal->writes; operand < traversal->count; operand++)
        if (is_staged(work, operand))
            pack(walk, operand, row, rows);
    if (!traversal->function && is_staged(work, 1)) {
        unpack(walk, row, rows, walk->stage[1]);
        return;
    }
    int64_t step = work->tiling.joined ? rows : 1;
    for (int64_t i = 0; i < rows; i += step)
        do_segment(walk, row + i, step, i * walk->current.cells * walk->current.length);
    if (traversal->function && traversal->writes && is_staged(work, 0))
        unpack(walk, row, rows, walk->stage[0]);
}

/* A place in a braided tile. */
typedef struct strand {
    int64_t row, done;
} strand;

static char *address_of(const weft_walker *walk, strand at)
{
    const weft_tiling *tiling = &walk->work->tiling;
    return walk->current.data[0] + tiling->rows[0][at.row] + at.done * tiling->size[0];
}

/* Does up to `most` elements of each strand, within its row. Returns how many. */
static int64_t advance_strands(weft_walker *walk, strand *strands, int64_t most)
{
    const weft_traversal_job *work = walk->work;
    for (int k = 0; k < WEFT_STRANDS; k++)
        most = weft_min(most, walk->current.length - strands[k].done);
    const char *from[WEFT_STRANDS];
    for (int k = 0; k < WEFT_STRANDS; k++)
        from[k] = address_of(walk, strands[k]);
    work->movers->braid(from, most * work->tiling.size[0], walk->stage[0]);
    weft_segment segment = {
        .data = {walk->stage[0]}, .count = WEFT_STRANDS * most, .part = walk->current.part};
    work->traversal->function(work->traversal->argument, &segment);
    for (int k = 0; k < WEFT_STRANDS; k++) {
        strands[k].done += most;
        if (strands[k].done == walk->current.length)
            strands[k] = (strand){strands[k].row + 1, 0};
    }
    return most;
}

/* Cuts a braided tile into equal strands, and the few elements that are left in its last row. */
static void do_strands(weft_walker *walk)
{
    const weft_traversal *traversal = walk->work->traversal;
    int64_t length = walk->current.length, total = length * walk->current.rows;
    int64_t each = total / WEFT_STRANDS, piece = STRAND_BYTES / walk->work->tiling.size[0];
    strand strands[WEFT_STRANDS];
    for (int k = 0; k < WEFT_STRANDS; k++)
        strands[k] = (strand){k * each / length, k * each % length};
    for (int64_t left = each; left > 0;)
        left -= advance_strands(walk, strands, weft_min(piece, left));
    weft_segment rest = {.count = total % WEFT_STRANDS, .part = walk->current.part};
    if (rest.count == 0)
        return;
    rest.data[0] = address_of(walk, strands[WEFT_STRANDS - 1]);
    traversal->function(traversal->argument, &rest);
}

static void do_strips(weft_walker *walk, const weft_tile *next)
{
    for (int operand = 0; operand < walk->work->traversal->count; operand++)
        walk->ahead[operand] = lookahead_for(walk, operand, next);
    const weft_tile *at = &walk->current;
    walk->pace = next && walk->work->prefetches
                     ? weft_divide_up(TILE_PACE * next->length * next->cells * next->rows,
                                      at->length * at->cells * at->rows)
                     : 0;
    int64_t step = walk->work->tiling.strip_rows;
    for (int64_t row = 0; row < walk->current.rows; row += step)
        do_strip(walk, row, weft_min(step, walk->current.rows - row));
}

void weft_walker_start(weft_walker *walk, const weft_traversal_job *work)
{
    walk->writer.held = 0;
    walk->writer.to = NULL;
    walk->work = work;
    memset(walk->repeated, 0, sizeof walk->repeated);
    walk->alike = work->traversal->count > 1 && reads_alike(work);
    walk->beside = walk->alike ? 1 : streamed_beside(work);
    walk->part = 0;
    walk->waiting = false;
}

void weft_walker_step(weft_walker *walk, const weft_tile *next)
{
    if (walk->waiting && walk->work->tiling.braided)
        do_strands(walk);
    else if (walk->waiting)
        do_strips(walk, next);
    walk->waiting = next != NULL;
    if (next)
        walk->current = *next;
    else if (walk->work->streams)
        walk->work->movers->finish(&walk->writer);
}

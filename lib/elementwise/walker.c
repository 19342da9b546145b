#include "elementwise/walker.h"

#include "iter/check.h"
#include "iter/overlap.h"

#include <string.h>

enum {
    /* The hardware prefetches runs of this many bytes by itself. */
    LONG_RUN = 2048,
    /* A row of this many bytes outweighs its two ends. */
    UNSTAGED_ROW = 1024,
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

/* Whether an input has each element at several indices, and so is mostly found in cache. */
static bool repeats(const weft_iter *input)
{
    for (int mode = 0; mode < input->order; mode++)
        if (input->strides[mode] == 0 && input->extents[mode] > 1)
            return true;
    return false;
}

/* A traversal that streams its output may read its large inputs in place, and in the same runs.
 * They are then prefetched while the output is written, when memory would otherwise not be read.
 * The condition of a choice is too small to count. */
static void find_alike(weft_walker *walk)
{
    const weft_traversal *traversal = walk->work->traversal;
    const weft_tiling *tiling = &walk->work->tiling;
    walk->alike = walk->twins = false;
    walk->beside = 1;
    if (traversal->count == 1 || !walk->work->streams)
        return;
    if (traversal->count > 2 && !repeats(&traversal->operands[2])) {
        walk->twins = !repeats(&traversal->operands[1]);
        walk->beside = walk->twins ? 1 : 2;
    }
    size_t bytes = (size_t)tiling->column.length * sizeof(int64_t);
    walk->alike = tiling->access[walk->beside] == WEFT_ACCESS_DIRECT &&
                  (!walk->twins ||
                   (tiling->access[2] == WEFT_ACCESS_DIRECT && tiling->size[1] == tiling->size[2] &&
                    memcmp(tiling->rows[1], tiling->rows[2], bytes) == 0));
    for (int operand = 1; operand < traversal->count; operand++)
        walk->alike &= tiling->access[operand] != WEFT_ACCESS_TRANSPOSED;
}

/* Field by field: to copy a struct that was just stored, a core waits for all streaming stores. */
static void aim_lookahead(weft_walker *walk, int operand, const weft_tile *next)
{
    const weft_traversal_job *work = walk->work;
    const weft_tiling *tiling = &work->tiling;
    weft_lookahead *ahead = &walk->ahead[operand];
    ahead->run = ahead->end = NULL;
    ahead->done = ahead->credit = ahead->pace = 0;
    if (!next || !work->prefetches || (operand == 0 && work->streams) ||
        tiling->access[operand] == WEFT_ACCESS_REPEATED ||
        tiling->access[operand] == WEFT_ACCESS_SCATTERED)
        return;
    bool direct = tiling->access[operand] == WEFT_ACCESS_DIRECT;
    int64_t bytes = (direct ? next->cells : next->rows) * next->length * tiling->size[operand];
    const int64_t *runs = direct ? tiling->rows[operand] : tiling->cells[operand];
    if (bytes < WEFT_LINE || (walk->alike ? operand != walk->beside : direct && bytes >= LONG_RUN))
        return;
    ahead->data = next->data[operand];
    ahead->twin = walk->alike && walk->twins ? next->data[2] : NULL;
    ahead->run = runs;
    ahead->end = runs + (direct ? next->rows : next->cells);
    ahead->bytes = bytes;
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
        strip.length = tiling->cell.length * tiling->row.length *
                       weft_min(tiling->strip_rows, tiling->column.length);
        strip.row_count = strip.cell_count = 1;
        strip.stride = 0;
    }
    /* A broadcast input often has the same strip as in the tile before. */
    weft_packed now = {strip.data, strip.rows, strip.row_count, strip.cell_count, strip.length};
    weft_packed *last = &walk->packed[operand];
    if (now.data == last->data &&
        (tiling->access[operand] == WEFT_ACCESS_REPEATED ||
         (now.rows == last->rows && now.row_count == last->row_count &&
          now.cell_count == last->cell_count && now.length == last->length)))
        return;
    *last = now;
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

/* Does the first `bytes` of a segment through the stage and the line writer. */
static void stream_piece(weft_walker *walk, weft_segment *segment, char *to, int64_t bytes)
{
    static const int64_t zero = 0;
    const weft_traversal_job *work = walk->work;
    if (bytes == 0)
        return;
    segment->count = bytes >> __builtin_ctzll((uint64_t)work->tiling.size[0]);
    work->traversal->function(work->traversal->argument, segment);
    work->movers->stream(&(weft_strip){to, &zero, &zero, 1, 1, bytes, 1, 1, false}, 0,
                         segment->data[0], &walk->writer, &walk->ahead[0]);
}

/* While a stage is filled, memory is idle. So only the ends of a segment go through it. */
static void stream_segment(weft_walker *walk, weft_segment *segment, char *to)
{
    int64_t bytes = segment->count * walk->work->tiling.size[0];
    int64_t head = weft_min((int64_t)(-(uintptr_t)to % WEFT_LINE), bytes);
    int64_t body = (bytes - head) / WEFT_LINE * WEFT_LINE;
    stream_piece(walk, segment, to, head);
    walk->work->traversal->streaming(to + head, segment->data[1] + head, segment->data[2] + head,
                                     body, paced(walk, walk->beside, WEFT_FULL_PACE, 0));
    segment->data[1] += head + body;
    segment->data[2] += head + body;
    stream_piece(walk, segment, to + head + body, bytes - head - body);
}

/* That repays for long rows of an output without gaps, whose elements do not straddle lines. */
static bool needs_no_stage(const weft_walker *walk)
{
    const weft_traversal *traversal = walk->work->traversal;
    const weft_tiling *tiling = &walk->work->tiling;
    if (!traversal->streaming || !walk->alike)
        return false;
    weft_span span = weft_span_of(traversal->operands);
    int64_t size = tiling->size[0], row_bytes = tiling->row.length * tiling->cell.length * size;
    return (tiling->joined || row_bytes >= UNSTAGED_ROW) &&
           (uintptr_t)traversal->operands[0].data % (uintptr_t)size == 0 &&
           span.high - span.low == weft_count_elements(traversal->operands) * size;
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
    if (!traversal->function)
        unpack(walk, row, rows, segment.data[1]);
    else if (walk->unstaged)
        stream_segment(walk, &segment, at->data[0] + tiling->rows[0][row]);
    else
        traversal->function(traversal->argument, &segment);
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
    if (traversal->function && traversal->writes && is_staged(work, 0) && !walk->unstaged)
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
        aim_lookahead(walk, operand, next);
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
    memset(walk->packed, 0, sizeof walk->packed);
    find_alike(walk);
    if (!walk->alike)
        walk->beside = streamed_beside(work);
    walk->unstaged = needs_no_stage(walk);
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

#include "elementwise/sweep.h"

#include "iter/check.h"
#include "iter/recursion.h"
#include "kernels/elementwise/leaves.h"
#include "runtime/tasks.h"
#include "runtime/topology.h"

#include <string.h>

enum {
    /* Below this, operands are likely to be in the caches, and the topology is not asked. */
    LARGE_BYTES = 1 << 21,
    /* What one core moves, for the choice of a team. */
    BYTES_PER_NANOSECOND = 32,
};

typedef struct job {
    const weft_sweep *sweep;
    const weft_movers *movers;
    bool streams, prefetches;
    int64_t tile_count, tiles_per_unit;
    weft_tiling tiling;
} job;

typedef struct tile {
    char *data[WEFT_SWEEP_OPERANDS];
    int64_t number, position;
    int64_t length, cells, rows;
} tile;

/* The runs of one operand in the next tile that are still to be prefetched. */
typedef struct lookahead {
    const char *data;
    const int64_t *run, *end;
    int64_t bytes, done;
} lookahead;

/* The state of one task. */
typedef struct walker {
    const job *work;
    bool waiting; /* `current` is still to be done, once the tile after it is known */
    tile current;
    lookahead ahead[WEFT_SWEEP_OPERANDS];
    const char *repeated[WEFT_SWEEP_OPERANDS]; /* the element that fills a stage */
    weft_writer writer;
    _Alignas(WEFT_LINE) char stage[WEFT_SWEEP_OPERANDS][WEFT_STRIP_BYTES + 3 * WEFT_LINE];
} walker;

void weft_chunk_positions(const weft_chunk *chunk, int64_t first, int64_t count, int64_t *positions)
{
    const weft_tiling *tiling = chunk->tiling;
    int64_t element = first % chunk->length, cell = first / chunk->length % chunk->cells;
    int64_t row = chunk->row + first / chunk->length / chunk->cells;
    int64_t stride = tiling->stride[WEFT_POSITION];
    for (int64_t i = 0; i < count; element = 0) {
        int64_t start =
            chunk->origin + tiling->rows[WEFT_POSITION][row] + tiling->cells[WEFT_POSITION][cell];
        for (int64_t end = weft_min(count, i + chunk->length - element); i < end; i++)
            positions[i] = start + element++ * stride;
        if (++cell == chunk->cells) {
            cell = 0;
            row++;
        }
    }
}

static void look_ahead(walker *walk, const tile *next)
{
    const job *work = walk->work;
    const weft_tiling *tiling = &work->tiling;
    for (int operand = 0; operand < work->sweep->count; operand++) {
        lookahead *ahead = &walk->ahead[operand];
        *ahead = (lookahead){0};
        if (!next || !work->prefetches || (operand == 0 && work->streams) ||
            tiling->access[operand] == WEFT_ACCESS_SCATTERED)
            continue;
        bool direct = tiling->access[operand] == WEFT_ACCESS_DIRECT;
        int64_t bytes = (direct ? next->cells : next->rows) * next->length * tiling->size[operand];
        if (direct && next->data[operand] == walk->current.data[operand] + bytes && next->rows == 1)
            continue;
        const int64_t *runs = direct ? tiling->rows[operand] : tiling->cells[operand];
        if (bytes >= WEFT_LINE)
            *ahead = (lookahead){next->data[operand], runs,
                                 runs + (direct ? next->rows : next->cells), bytes, 0};
    }
}

/* Asks for about `elements` more of the next tile, in the order of each operand's memory. */
static void prefetch(walker *walk, int64_t elements)
{
    for (int operand = 0; operand < walk->work->sweep->count; operand++) {
        lookahead *ahead = &walk->ahead[operand];
        int64_t wanted = elements * walk->work->tiling.size[operand];
        while (wanted > 0 && ahead->run != ahead->end) {
            const char *run = ahead->data + *ahead->run;
            int64_t at = ahead->done, end = weft_min(ahead->bytes, at + wanted);
            for (; at < end; at += WEFT_LINE)
                __builtin_prefetch(run + at, 0, 2);
            wanted -= at - ahead->done;
            ahead->done = at;
            if (at >= ahead->bytes) {
                __builtin_prefetch(run + ahead->bytes - 1, 0, 2);
                ahead->done = 0;
                ahead->run++;
            }
        }
    }
}

static weft_strip strip_of(const walker *walk, int operand, int64_t row, int64_t rows)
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

/* Packs rows of an input into its stage. Returns the elements that it prefetched meanwhile. */
static int64_t pack(walker *walk, int operand, int64_t row, int64_t rows, bool prefetches)
{
    const job *work = walk->work;
    weft_strip strip = strip_of(walk, operand, row, rows);
    int64_t cells = strip.cell_count, cell_bytes = strip.length * strip.size;
    if (strip.stride == 0 && work->tiling.row.length * work->tiling.column.length == 1) {
        if (walk->repeated[operand] == strip.data)
            return 0;
        walk->repeated[operand] = strip.data;
        strip.length = work->tiling.cell.length;
    }
    int64_t slice = prefetches ? 16 : cells, fetched = 0;
    for (int64_t cell = 0; cell < cells; cell += strip.cell_count) {
        strip.cells = work->tiling.cells[operand] + cell;
        strip.cell_count = cells - cell < 2 * slice ? cells - cell : slice;
        if (prefetches) {
            int64_t share = strip.cell_count * strip.length * rows / 2;
            prefetch(walk, share);
            fetched += share;
        }
        work->movers->gather(&strip, walk->stage[operand] + cell * cell_bytes, cells * cell_bytes);
    }
    return fetched;
}

/* Does `rows` rows that are contiguous, `skipped` elements into the stages. */
static void do_chunk(walker *walk, int64_t row, int64_t rows, int64_t skipped)
{
    const job *work = walk->work;
    const weft_sweep *sweep = work->sweep;
    const weft_tiling *tiling = &work->tiling;
    const tile *at = &walk->current;
    weft_chunk chunk = {.count = rows * at->cells * at->length,
                        .part = sweep->writes ? 0 : (int)(at->number / work->tiles_per_unit),
                        .tiling = tiling,
                        .origin = at->position,
                        .row = row,
                        .cells = at->cells,
                        .length = at->length};
    for (int operand = 0; operand < sweep->count; operand++)
        chunk.data[operand] = tiling->access[operand] == WEFT_ACCESS_DIRECT
                                  ? at->data[operand] + tiling->rows[operand][row]
                                  : walk->stage[operand] + skipped * tiling->size[operand];
    char *home = chunk.data[0];
    if (work->streams)
        chunk.data[0] = walk->stage[0];
    if (sweep->function)
        sweep->function(sweep->argument, &chunk);
    if (!sweep->writes)
        return;

    char *result = chunk.data[sweep->function ? 0 : 1];
    if (work->streams) {
        work->movers->write(&walk->writer, home, result, chunk.count * tiling->size[0]);
    } else if (tiling->access[0] != WEFT_ACCESS_DIRECT) {
        weft_strip strip = strip_of(walk, 0, row, rows);
        work->movers->scatter(&strip, result, at->cells * at->length * tiling->size[0]);
    } else if (result != home) {
        memcpy(home, result, (size_t)(chunk.count * tiling->size[0]));
    }
}

/* The lines that rows share with their neighbours cannot be streamed, and a store that waits for
 * one holds up all the stores behind it. */
static void prefetch_ragged_ends(const walker *walk, int64_t row, int64_t rows)
{
    const weft_tiling *tiling = &walk->work->tiling;
    const int64_t *starts = tiling->rows[0];
    int64_t bytes = walk->current.cells * walk->current.length * tiling->size[0];
    for (int64_t i = row; i < row + rows; i++) {
        const char *start = walk->current.data[0] + starts[i];
        if ((uintptr_t)start % WEFT_LINE && (i == 0 || starts[i - 1] + bytes != starts[i]))
            __builtin_prefetch(start, 1);
        if ((uintptr_t)(start + bytes) % WEFT_LINE &&
            (i + 1 == walk->current.rows || starts[i] + bytes != starts[i + 1]))
            __builtin_prefetch(start + bytes - 1, 1);
    }
}

static void do_strip(walker *walk, int64_t row, int64_t rows)
{
    const job *work = walk->work;
    int64_t width = walk->current.cells * walk->current.length, fetched = 0;
    if (work->streams && walk->current.rows > 1)
        prefetch_ragged_ends(walk, row, rows);
    for (int operand = work->sweep->writes; operand < work->sweep->count; operand++)
        if (work->tiling.access[operand] != WEFT_ACCESS_DIRECT)
            fetched += pack(walk, operand, row, rows, work->prefetches && fetched == 0);
    int64_t step = work->tiling.joined ? rows : 1;
    int64_t share = work->prefetches ? (width * rows - fetched) * step / rows : 0;
    for (int64_t i = 0; i < rows; i += step) {
        if (share)
            prefetch(walk, share);
        do_chunk(walk, row + i, step, i * width);
    }
}

static void do_current(walker *walk, const tile *next)
{
    if (!walk->waiting)
        return;
    look_ahead(walk, next);
    int64_t step = walk->work->tiling.strip_rows;
    for (int64_t row = 0; row < walk->current.rows; row += step)
        do_strip(walk, row, weft_min(step, walk->current.rows - row));
    if (next)
        prefetch(walk, next->rows * next->cells * next->length);
}

static bool take_tiles(void *argument, const weft_run *run)
{
    walker *walk = argument;
    const weft_sweep *sweep = walk->work->sweep;
    const weft_tiling *tiling = &walk->work->tiling;
    for (int64_t i = 0; i < run->count; i++) {
        tile next = {.number = run->position + i};
        next.position = run->offset[WEFT_POSITION] + i * run->stride[WEFT_POSITION];
        int64_t bound = sweep->bound ? *sweep->bound : INT64_MAX;
        if (bound == 0)
            return false;
        if (next.position + tiling->least_position >= bound) {
            if (run->stride[WEFT_POSITION] >= 0)
                break;
            continue;
        }
        for (int operand = 0; operand < sweep->count; operand++)
            next.data[operand] = (char *)sweep->operands[operand].data + run->offset[operand] +
                                 i * run->stride[operand];
        next.length = weft_axis_length(&tiling->cell, next.number);
        next.cells = weft_axis_length(&tiling->row, next.number);
        next.rows = weft_axis_length(&tiling->column, next.number);
        do_current(walk, &next);
        walk->current = next;
        walk->waiting = true;
    }
    return true;
}

static void walk_units(void *argument, int worker, int64_t first, int64_t end)
{
    const job *work = argument;
    walker walk;
    walk.work = work;
    walk.waiting = false;
    walk.writer.held = 0;
    walk.writer.to = NULL;
    memset(walk.repeated, 0, sizeof walk.repeated);
    weft_recurse(&work->tiling.tiles, first * work->tiles_per_unit,
                 weft_min(end * work->tiles_per_unit, work->tile_count), worker, take_tiles, &walk);
    do_current(&walk, NULL);
    if (work->streams)
        work->movers->finish(&walk.writer);
}

/* Streaming saves reading the output, unless that is an input or would have stayed in cache. */
static bool worth_streaming(const weft_context *ctx, const weft_sweep *sweep, double bytes)
{
    for (int operand = 1; operand < sweep->count; operand++)
        if (sweep->operands[operand].data == sweep->operands[0].data)
            return false;
    return sweep->writes &&
           (ctx->eager || (bytes >= LARGE_BYTES && bytes >= (double)weft_machine_caches()->l3));
}

int weft_run_sweep(const weft_context *ctx, const weft_sweep *sweep)
{
    ctx = weft_context_resolve(ctx);
    int64_t elements = weft_count_elements(&sweep->operands[0]);
    if (elements == 0)
        return 0;
    double bytes = 0;
    for (int operand = 0; operand < sweep->count; operand++)
        bytes += (double)(elements * weft_element_bytes(&sweep->operands[operand]));

    job work;
    work.sweep = sweep;
    work.movers = weft_movers_for(weft_context_isa(ctx));
    work.streams = worth_streaming(ctx, sweep, bytes);
    work.prefetches = (ctx->eager || bytes >= LARGE_BYTES);
    weft_tiling_request request = {sweep->count, sweep->operands, sweep->positions, work.streams,
                                   ctx->eager};
    weft_tile(&request, &work.tiling);
    work.streams &= work.tiling.access[0] == WEFT_ACCESS_DIRECT;
    work.tile_count = weft_nest_size(&work.tiling.tiles);
    work.tiles_per_unit = sweep->writes ? 1 : weft_divide_up(work.tile_count, WEFT_PARTS);

    int64_t units = weft_divide_up(work.tile_count, work.tiles_per_unit);
    int workers = weft_workers_for(ctx, units, bytes / BYTES_PER_NANOSECOND);
    /* A task restarts the lookahead, so none is made of less than a sixteenth of a share. */
    weft_run_tasks(ctx, workers, units, weft_divide_up(units, 16 * (int64_t)workers), walk_units,
                   &work);
    return sweep->writes ? 0 : (int)units;
}

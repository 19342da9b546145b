#include "contract/blocked.h"

#include "base/arithmetic.h"
#include "contract/balance.h"
#include "contract/boxes.h"
#include "contract/worker.h"
#include "iter/recursion.h"
#include "runtime/tasks.h"

/* The rows that share one packed B, per column of it. More would make C leave the cache between
 * two boxes of the sum; fewer would spend too long packing. */
enum { ROWS_PER_COLUMN = 64, ROWS_PER_TASK = 512 };

typedef struct job {
    const weft_schedule *schedule;
    const weft_data *data;
    const weft_workspace *workspace;
    weft_scaling first, later; /* for the first box of a sum, and for those that add to it */
    weft_scaling fresh;        /* for the first box of a sum in the stage */
    weft_nest units;
    int64_t a_reach; /* from the start of a block of A to past its last vector */
    int64_t chunk_bytes;
    int64_t sweep; /* the most units that are done together; 1 if they are staged */
    bool stream;
} job;

/* A block, by its box in each group. */
typedef struct place {
    weft_box boxes[WEFT_GROUPS];
    int64_t chunk;
} place;

int weft_blocked_workers(const weft_context *ctx, const weft_schedule *schedule)
{
    weft_nest units;
    weft_schedule_units(schedule, &units);
    return weft_workers_for(ctx, weft_nest_size(&units), weft_schedule_nanoseconds(schedule));
}

static int64_t offset_of(const place *at, int operand)
{
    int64_t offset = 0;
    for (int group = 0; group < WEFT_GROUPS; group++)
        offset += at->boxes[group].offset[operand];
    return offset;
}

static const char *input_at(const job *work, const place *at, int operand)
{
    return work->data->inputs[operand] + offset_of(at, operand);
}

static char *output_at(const job *work, const place *at)
{
    return work->data->output + at->chunk * work->chunk_bytes + offset_of(at, WEFT_C);
}

static const weft_tables *tables_for(const job *work, weft_worker *self, const place *at)
{
    const char *a_end = work->data->a_end;
    weft_block_shape shape;
    shape.may_overread = a_end && a_end - input_at(work, at, WEFT_A) >= work->a_reach;
    for (int group = 0; group < WEFT_GROUPS; group++)
        shape.short_modes[group] = at->boxes[group].short_modes;
    return weft_worker_tables(self, work->schedule, &shape);
}

/* Part `part` of `parts` of the lines of an input's block at `next`, unless it is that at `now`. */
static weft_line_list lines_of(const job *work, const weft_worker *self, int operand,
                               const place *now, const place *next, int64_t part, int64_t parts)
{
    const char *base = input_at(work, next, operand);
    int64_t count = self->line_count[operand];
    if (count == 0 || base == input_at(work, now, operand))
        return (weft_line_list){NULL, NULL, NULL};
    return (weft_line_list){base, self->lines[operand] + count * part / parts,
                            self->lines[operand] + count * (part + 1) / parts};
}

static void run_block(const job *work, weft_worker *self, const place *at, const place *next,
                      char *c, const weft_scaling *scaling, weft_line_list next_b)
{
    const weft_tables *tables = tables_for(work, self, at);
    bool staged = work->schedule->staged;
    bool fetch_c = work->schedule->prefetch[WEFT_C] && !work->stream && !staged;
    weft_line_list next_a = lines_of(work, self, WEFT_A, at, next, 0, 1);
    weft_pass pass = {.a = input_at(work, at, WEFT_A),
                      .b = input_at(work, at, WEFT_B),
                      .c = c,
                      .next_c = fetch_c ? output_at(work, next) : NULL,
                      .scaling = scaling,
                      .stream = work->stream && !staged,
                      .prefetch = {.now = next_a.next ? next_a : next_b}};
    int64_t lines = next_b.next ? next_b.end - next_b.next : 0;
    if (next_a.next) {
        pass.prefetch.then = next_b;
        lines += next_a.end - next_a.next;
    }
    int64_t calls = weft_count_prefetches(work->schedule, tables, self->packed, &pass);
    pass.prefetch.quota = weft_divide_up(lines, calls);
    if (work->schedule->late) {
        /* A line for every other term is about as fast as memory delivers them. */
        int64_t fastest = weft_max(tables->block.stretches->length / 2, 1);
        pass.prefetch.quota = weft_max(pass.prefetch.quota, fastest);
        pass.prefetch.delay = calls - weft_divide_up(lines, pass.prefetch.quota) - 1;
    }
    weft_run_block(work->schedule, tables, self->packed, &pass);
}

static int64_t first_box_of(const job *work, int64_t chunk)
{
    return weft_part_start(work->schedule->boxes[WEFT_K].count, work->schedule->chunks, chunk);
}

/* The first block of a unit. Past the last unit it wraps, which only wastes a prefetch. */
static place place_of(const job *work, int64_t unit)
{
    int64_t numbers[WEFT_GROUPS] = {0};
    for (int level = 0; level < work->units.depth; level++) {
        const weft_loop *loop = &work->units.loops[level];
        for (int group = 0; group < WEFT_GROUPS; group++)
            numbers[group] += unit % loop->extent * loop->stride[group];
        unit /= loop->extent;
    }
    place at = {.chunk = numbers[WEFT_K]};
    numbers[WEFT_K] = first_box_of(work, at.chunk);
    for (int group = 0; group < WEFT_GROUPS; group++)
        at.boxes[group] = weft_box_at(work->schedule, group, numbers[group]);
    return at;
}

/* Does `count` consecutive boxes of M, from box `m`, for each box of the sum in turn. */
static void sweep(const job *work, weft_worker *self, int64_t unit, int64_t m, int64_t count)
{
    const weft_schedule *schedule = work->schedule;
    place row = place_of(work, unit);
    int64_t first = first_box_of(work, row.chunk), end = first_box_of(work, row.chunk + 1);
    for (int64_t k = first; k < end; k++) {
        place at = row;
        if (k + 1 < end)
            row.boxes[WEFT_K] = weft_box_at(schedule, WEFT_K, k + 1);
        else
            row = place_of(work, unit + count);
        for (int64_t i = 0; i < count; i++) {
            place next = i + 1 < count ? at : row;
            if (i + 1 < count)
                next.boxes[WEFT_M] = weft_box_at(schedule, WEFT_M, m + i + 1);
            run_block(work, self, &at, &next, output_at(work, &at),
                      k == first ? &work->first : &work->later,
                      lines_of(work, self, WEFT_B, &at, &row, i, count));
            at = next;
        }
    }
}

static place skip_slices(const weft_problem *problem, place at, int64_t count)
{
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        at.boxes[WEFT_Z].offset[operand] +=
            count * problem->groups[WEFT_Z].loops[0].stride[operand] * problem->element;
    return at;
}

/* Adds each box of the sum to every slice of the stage. `then` is the block after those. */
static void fill_stage(const job *work, weft_worker *self, const place *home, int64_t slices,
                       const place *then)
{
    const weft_schedule *schedule = work->schedule;
    int64_t step = (int64_t)weft_slice_size(schedule), depth = schedule->boxes[WEFT_K].count;
    place at = *home;
    for (int64_t k = 0; k < depth; k++) {
        place after = k + 1 < depth ? *home : *then;
        after.boxes[WEFT_K] = weft_box_at(schedule, WEFT_K, (k + 1) % depth);
        for (int64_t slice = 0; slice < slices; slice++) {
            place next = slice + 1 < slices ? skip_slices(&schedule->problem, at, 1) : after;
            run_block(work, self, &at, &next, self->stage + slice * step,
                      k ? &work->later : &work->fresh,
                      lines_of(work, self, WEFT_B, &at, &next, 0, 1));
            at = next;
        }
    }
}

static void stage_unit(const job *work, weft_worker *self, int64_t unit)
{
    const weft_schedule *schedule = work->schedule;
    place home = place_of(work, unit);
    int64_t run = weft_box_extent(schedule, WEFT_Z, home.boxes[WEFT_Z].short_modes, 0);
    int64_t step = (int64_t)weft_slice_size(schedule);
    for (int64_t done = 0; done < run; done += schedule->slices) {
        int64_t slices = weft_min(schedule->slices, run - done), after = run - done - slices;
        place then =
            after ? skip_slices(&schedule->problem, home, slices) : place_of(work, unit + 1);
        fill_stage(work, self, &home, slices, &then);
        const weft_tables *tables = tables_for(work, self, &home);
        weft_unstaging stage = {&tables->block,
                                tables->c_columns,
                                slices,
                                step,
                                done,
                                after,
                                self->stage + schedule->slices * step};
        schedule->kernels->unstage(&stage, &(weft_pass){.a = self->stage,
                                                        .c = output_at(work, &home),
                                                        .scaling = &work->first,
                                                        .stream = work->stream});
        home = then;
    }
}

static bool run_units(void *argument, const weft_run *run)
{
    const job *work = argument;
    weft_worker *self = weft_workspace_part(work->workspace, run->worker);
    if (!self->ready)
        weft_worker_prepare(self, work->schedule, work->data->inputs);
    int64_t sweeps = weft_divide_up(run->count, work->sweep);
    for (int64_t i = 0, done = 0; i < sweeps; i++) {
        int64_t end = weft_part_start(run->count, sweeps, i + 1);
        if (work->schedule->staged)
            stage_unit(work, self, run->position + done);
        else
            sweep(work, self, run->position + done, run->offset[WEFT_M] + done, end - done);
        done = end;
    }
    if (work->stream)
        work->schedule->kernels->fence();
    return true;
}

static int64_t reach_of_a(const weft_schedule *schedule)
{
    int64_t reach = schedule->kernels->lanes;
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; mode < schedule->problem.groups[group].depth; mode++)
            reach += weft_max(schedule->problem.groups[group].loops[mode].stride[WEFT_A], 0) *
                     (weft_block_extent(schedule, group, mode) - 1);
    return reach * schedule->problem.element;
}

void weft_blocked_run(const weft_context *ctx, const weft_schedule *schedule,
                      const weft_scaling *scaling, const weft_data *data,
                      const weft_workspace *workspace)
{
    const weft_problem *problem = &schedule->problem;
    const weft_boxes *boxes = schedule->boxes;
    job work;
    work.schedule = schedule;
    work.data = data;
    work.workspace = workspace;
    work.first = work.later = work.fresh = *scaling;
    work.fresh.beta_is_zero = true;
    weft_scalar_convert("", "", weft_int(1), problem->dtype, &work.later.beta);
    work.later.beta_is_zero = false;
    work.later.beta_is_one = true;
    weft_schedule_units(schedule, &work.units);
    work.a_reach = reach_of_a(schedule);
    work.chunk_bytes =
        problem->size[WEFT_M] * problem->size[WEFT_N] * problem->size[WEFT_Z] * problem->element;
    work.stream = schedule->stream && scaling->beta_is_zero &&
                  (uintptr_t)data->output % (schedule->staged ? 4 : WEFT_LINE) == 0;

    bool shares_b =
        schedule->pack[WEFT_B] && schedule->form == WEFT_FORM_OUTER && !schedule->staged;
    int64_t rows = boxes[WEFT_M].volume;
    work.sweep = shares_b ? weft_divide_up(ROWS_PER_COLUMN * boxes[WEFT_N].volume, rows) : 1;
    int64_t grain =
        shares_b ? weft_min(weft_divide_up(ROWS_PER_TASK, rows), boxes[WEFT_M].count) : 1;
    for (int i = 0; i < workspace->workers; i++)
        ((weft_worker *)weft_workspace_part(workspace, i))->ready = false;
    weft_split(ctx, &work.units, workspace->workers, 1, grain, run_units, &work);
}

#include "contract/blocking/walk.h"

#include "base/arithmetic.h"
#include "contract/blocking/sum.h"
#include "contract/blocking/symmetry.h"

/* The rows that share one packed B, per column of it. More would make C leave the cache between
 * two boxes of the sum; fewer would spend too long packing. */
enum { ROWS_PER_COLUMN = 64, ROWS_PER_TASK = 512 };

static bool shares_b(const weft_blocking *blocking)
{
    return blocking->pack[WEFT_B] && !blocking->form->b_has_rows && !blocking->form->single_rows;
}

int64_t weft_walk_together(const weft_blocking *blocking)
{
    const weft_boxes *boxes = blocking->boxes;
    return shares_b(blocking)
               ? weft_divide_up(ROWS_PER_COLUMN * boxes[WEFT_N].volume, boxes[WEFT_M].volume)
               : 1;
}

int64_t weft_walk_grain(const weft_blocking *blocking)
{
    const weft_boxes *rows = &blocking->boxes[WEFT_M];
    return shares_b(blocking) ? weft_min(weft_divide_up(ROWS_PER_TASK, rows->volume), rows->count)
                              : 1;
}

static int64_t offset_of(const weft_block_place *at, int operand)
{
    int64_t offset = 0;
    for (int group = 0; group < WEFT_GROUPS; group++)
        offset += at->boxes[group].offset[operand];
    return offset;
}

static const char *input_at(const weft_worker *self, const weft_block_place *at, int input)
{
    return self->inputs[input] + offset_of(at, input);
}

char *weft_output_at(const weft_worker *self, const weft_block_place *at)
{
    return self->output + at->chunk * self->chunk_bytes + offset_of(at, WEFT_C);
}

/* The bytes by which a short box ends earlier in A than a whole one would. */
static int64_t shortfall(const weft_blocking *blocking, int group, uint64_t short_modes)
{
    const weft_nest *nest = &blocking->problem->groups[group];
    int64_t elements = 0;
    for (int mode = 0; mode < nest->depth; mode++)
        elements += weft_max(nest->loops[mode].stride[WEFT_A], 0) *
                    (blocking->boxes[group].extent[mode] -
                     weft_box_extent(blocking, group, short_modes, mode));
    return elements * blocking->problem->element;
}

const weft_tables *weft_tables_at(weft_worker *self, const weft_block_place *at)
{
    weft_block_shape shape;
    int64_t offset = offset_of(at, WEFT_A);
    for (int group = 0; group < WEFT_GROUPS; group++) {
        shape.short_modes[group] = at->boxes[group].short_modes;
        if (shape.short_modes[group] && offset > self->last_safe_a)
            offset -= shortfall(self->blocking, group, shape.short_modes[group]);
    }
    shape.may_overread = offset <= self->last_safe_a;
    return weft_worker_tables(self, &shape);
}

weft_line_list weft_lines_ahead(const weft_worker *self, int input, const weft_block_place *now,
                                const weft_block_place *next, int64_t part, int64_t parts)
{
    const char *base = input_at(self, next, input);
    int64_t count = self->line_count[input];
    if (count == 0 || base == input_at(self, now, input))
        return (weft_line_list){NULL, NULL, NULL};
    return (weft_line_list){base, self->lines[input] + count * part / parts,
                            self->lines[input] + count * (part + 1) / parts};
}

void weft_walk_block(weft_worker *self, const weft_block_place *at, const weft_block_place *next,
                     char *c, const weft_scaling *scaling, weft_line_list next_b)
{
    const weft_blocking *blocking = self->blocking;
    const weft_tables *tables = weft_tables_at(self, at);
    bool fetch_c = blocking->prefetch[WEFT_C] && !self->stream;
    weft_line_list next_a = weft_lines_ahead(self, WEFT_A, at, next, 0, 1);
    weft_pass pass = {.a = input_at(self, at, WEFT_A),
                      .b = input_at(self, at, WEFT_B),
                      .c = c,
                      .next_c = fetch_c ? weft_output_at(self, next) : NULL,
                      .scaling = scaling,
                      .stream = self->stream,
                      .prefetch = {.now = next_a.next ? next_a : next_b}};
    int64_t lines = next_b.next ? next_b.end - next_b.next : 0;
    if (next_a.next) {
        pass.prefetch.then = next_b;
        lines += next_a.end - next_a.next;
    }
    int64_t calls = weft_count_prefetches(tables, self->packed, &pass);
    calls = self->halves ? weft_divide_up(calls, 2) : calls;
    pass.prefetch.quota = weft_divide_up(lines, calls);
    if (blocking->prefetch_late) {
        /* A line for every other term is about as fast as memory delivers them. */
        int64_t fastest = weft_max(tables->block.stretches->length / 2, 1);
        pass.prefetch.quota = weft_max(pass.prefetch.quota, fastest);
        pass.prefetch.delay = calls - weft_divide_up(lines, pass.prefetch.quota) - 1;
    }
    weft_half half = {blocking, 0, 0};
    if (self->halves) {
        int64_t step =
            blocking->problem->groups[WEFT_M].loops[0].stride[WEFT_A] * blocking->problem->element;
        half.row = at->boxes[WEFT_M].offset[WEFT_A] / step;
        half.column = at->boxes[WEFT_N].offset[WEFT_B] / step;
    }
    weft_run_block(blocking->kernels, tables, self->packed, self->halves ? &half : NULL, &pass);
}

static int64_t first_box_of(const weft_blocking *blocking, int64_t chunk)
{
    return weft_part_start(blocking->boxes[WEFT_K].count, blocking->chunks, chunk);
}

weft_block_place weft_unit_place(const weft_candidate *candidate, int64_t unit)
{
    const weft_blocking *blocking = weft_state_of(candidate);
    int64_t numbers[WEFT_GROUPS] = {0};
    for (int level = 0; level < candidate->units.depth; level++) {
        const weft_loop *loop = &candidate->units.loops[level];
        for (int group = 0; group < WEFT_GROUPS; group++)
            numbers[group] += unit % loop->extent * loop->stride[group];
        unit /= loop->extent;
    }
    weft_block_place at = {.chunk = numbers[WEFT_K]};
    numbers[WEFT_K] = first_box_of(blocking, at.chunk);
    for (int group = 0; group < WEFT_GROUPS; group++)
        at.boxes[group] = weft_box_at(blocking, group, numbers[group]);
    return at;
}

/* Does `count` consecutive boxes of M, from box `m`, for each box of the sum in turn. */
static void walk_together(const weft_candidate *candidate, weft_worker *self, int64_t unit,
                          int64_t m, int64_t count)
{
    const weft_blocking *blocking = self->blocking;
    weft_block_place row = weft_unit_place(candidate, unit);
    int64_t first = first_box_of(blocking, row.chunk), end = first_box_of(blocking, row.chunk + 1);
    for (int64_t k = first; k < end; k++) {
        weft_block_place at = row;
        if (k + 1 < end)
            row.boxes[WEFT_K] = weft_box_at(blocking, WEFT_K, k + 1);
        else
            row = weft_unit_place(candidate, unit + count);
        for (int64_t i = 0; i < count; i++) {
            weft_block_place next = i + 1 < count ? at : row;
            if (i + 1 < count)
                next.boxes[WEFT_M] = weft_box_at(blocking, WEFT_M, m + i + 1);
            weft_walk_block(self, &at, &next, weft_output_at(self, &at),
                            k == first ? &self->first : &self->later,
                            weft_lines_ahead(self, WEFT_B, &at, &row, i, count));
            at = next;
        }
    }
}

static void run_ready_block(const weft_blocking *blocking, const weft_call *call, char *memory)
{
    const weft_tables *tables = &blocking->tables;
    /* Field by field: clearing all of it would take a tenth of the time of a small product. */
    weft_pass pass;
    pass.a = call->inputs[WEFT_A];
    pass.b = call->inputs[WEFT_B];
    pass.c = call->output;
    pass.next_c = NULL;
    pass.scaling = &call->scaling;
    pass.stream = false;
    pass.prefetch.now.next = NULL;
    weft_packed packed[2] = {{memory, NULL},
                             {memory ? memory + blocking->packed_a_bytes : NULL, NULL}};
    weft_run_block(blocking->kernels, tables, packed,
                   weft_halves(blocking, call) ? &(weft_half){blocking, 0, 0} : NULL, &pass);
}

void weft_blocking_start(const weft_candidate *candidate, const weft_call *call, void *memory)
{
    const weft_blocking *blocking = weft_state_of(candidate);
    if (!blocking->ready)
        weft_worker_start(memory, blocking, call);
}

void weft_blocking_run(const weft_candidate *candidate, const weft_call *call, void *memory,
                       const weft_run *units)
{
    const weft_blocking *blocking = weft_state_of(candidate);
    if (blocking->ready) {
        run_ready_block(blocking, call, memory);
        return;
    }
    int64_t turns = weft_divide_up(units->count, weft_walk_together(blocking));
    for (int64_t i = 0, done = 0; i < turns; i++) {
        int64_t end = weft_part_start(units->count, turns, i + 1);
        walk_together(candidate, memory, units->position + done, units->offset[WEFT_M] + done,
                      end - done);
        done = end;
    }
}

void weft_blocking_pause(const weft_candidate *candidate, const weft_call *call, void *memory)
{
    (void)call, (void)memory;
    if (((const weft_blocking *)weft_state_of(candidate))->stream)
        candidate->kernels->fence();
}

void weft_blocking_finish(const weft_candidate *candidate, const weft_call *call)
{
    const weft_blocking *blocking = weft_state_of(candidate);
    if (weft_halves(blocking, call))
        weft_mirror(blocking, call);
    if (blocking->redirected)
        weft_add_chunks(blocking, call);
}

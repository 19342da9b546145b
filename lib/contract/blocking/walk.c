#include "contract/blocking/walk.h"

#include "base/arithmetic.h"
#include "contract/blocking/symmetry.h"

/* The rows that share one packed B, per column of it. More would make C leave the cache between
 * two boxes of the sum; fewer would spend too long packing. */
enum { ROWS_PER_COLUMN = 64 };

int64_t weft_walk_together(const weft_blocking *blocking)
{
    const weft_boxes *boxes = blocking->boxes;
    return weft_shares_b(blocking) && !blocking->lean
               ? weft_divide_up(ROWS_PER_COLUMN * boxes[WEFT_N].volume, boxes[WEFT_M].volume)
               : 1;
}

weft_convoys weft_walk_convoys(const weft_blocking *blocking)
{
    const weft_boxes *boxes = blocking->boxes;
    int64_t together = weft_min(weft_walk_together(blocking), boxes[WEFT_M].count);
    return (weft_convoys){together > 1 ? weft_divide_up(boxes[WEFT_K].count, blocking->branches)
                                       : 1,
                          boxes[WEFT_M].count, together};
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
    return self->output + at->partial.copy * self->copy_size +
           (self->blocking->lean ? 0 : offset_of(at, WEFT_C));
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

static void move_to_sum(const weft_blocking *blocking, weft_block_place *at, int64_t sum)
{
    at->sum = sum;
    at->boxes[WEFT_K] = weft_box_at(blocking, WEFT_K, sum);
    at->partial = weft_partial_of(blocking, sum);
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
    weft_block_place at;
    for (int group = 0; group < WEFT_GROUPS; group++)
        if (group != WEFT_K)
            at.boxes[group] = weft_box_at(blocking, group, numbers[group]);
    move_to_sum(blocking, &at, numbers[WEFT_K] ? weft_branch_start(blocking, numbers[WEFT_K]) : 0);
    return at;
}

/* The half that is left out would hold anything, which adding might raise a flag for. */
static void add_block(weft_worker *self, const weft_block_place *at, const weft_block_place *next,
                      weft_line_list next_b)
{
    const weft_blocking *blocking = self->blocking;
    char *c = weft_output_at(self, at);
    if (self->halves && at->partial.opens && blocking->chunks > 1)
        weft_clear_block(blocking, at->boxes, c);
    weft_walk_block(self, at, next, c, at->partial.opens ? &self->first : &self->later, next_b);
    weft_merge_block(blocking, at->boxes, c, at->partial.merges);
    if (blocking->lean && at->sum == blocking->boxes[WEFT_K].count - 1)
        weft_deliver_block(blocking, self->call, at->boxes, self->output);
}

/* Does a convoy from the piece's step and unit on: so many steps, of so many units each. Its units
 * are consecutive boxes of M. */
static void walk_convoy(const weft_candidate *candidate, weft_worker *self, const weft_piece *piece,
                        int64_t steps, int64_t units)
{
    const weft_blocking *blocking = self->blocking;
    int64_t count = piece->end - piece->first, m = piece->first % blocking->boxes[WEFT_M].count;
    int64_t from = piece->unit - piece->first, end = blocking->boxes[WEFT_K].count;
    if (blocking->branches > 1) {
        int64_t each = weft_nest_size(&candidate->units) / blocking->branches;
        end = weft_branch_start(blocking, piece->first / each + 1);
    }
    weft_block_place row = weft_unit_place(candidate, piece->first);
    int64_t first = row.sum + piece->step;
    if (piece->step > 0 && first < end)
        move_to_sum(blocking, &row, first);
    for (int64_t k = first; k < weft_min(first + steps, end); k++) {
        weft_block_place at = row;
        if (from > 0)
            at.boxes[WEFT_M] = weft_box_at(blocking, WEFT_M, m + from);
        if (k + 1 < end)
            move_to_sum(blocking, &row, k + 1);
        else
            row = weft_unit_place(candidate, piece->end);
        for (int64_t i = from; i < from + units; i++) {
            weft_block_place next = i + 1 < count ? at : row;
            if (i + 1 < count)
                next.boxes[WEFT_M] = weft_box_at(blocking, WEFT_M, m + i + 1);
            add_block(self, &at, &next, weft_lines_ahead(self, WEFT_B, &at, &row, i, count));
            at = next;
        }
    }
}

void weft_blocking_step(const weft_candidate *candidate, void *memory, const weft_piece *piece)
{
    walk_convoy(candidate, memory, piece, 1, 1);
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
        int64_t first = units->position + done;
        walk_convoy(candidate, memory, &(weft_piece){first, units->position + end, first, 0},
                    blocking->boxes[WEFT_K].count, end - done);
        done = end;
    }
}

void weft_blocking_pause(const weft_candidate *candidate, const weft_call *call, void *memory)
{
    (void)call, (void)memory;
    if (((const weft_blocking *)weft_state_of(candidate))->stream)
        candidate->kernels->fence();
}

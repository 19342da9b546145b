/* Running the columns solver's units. */
#include "base/arithmetic.h"
#include "contract/solvers/columns/columns.h"
#include "elementwise/update.h"
#include "kernels/elementwise/leaves.h"
#include "runtime/tasks.h"

#include <string.h>

typedef struct piece {
    const weft_candidate *candidate;
    const weft_call *call;
    int64_t first, elements; /* within its column */
    int64_t dense;           /* its offset in a copy of C, in bytes */
    const char *a, *b;
    char *c; /* of its column */
    char *sums;
    int64_t apart; /* the bytes from one column of sums to the next */
} piece;

/* In elements, of an iteration of a nest. */
static weft_offsets offsets_at(const weft_nest *nest, int64_t iteration)
{
    weft_offsets at = {0, 0, 0};
    for (const weft_loop *loop = nest->loops; iteration > 0; loop++) {
        int64_t index = iteration < loop->extent ? iteration : iteration % loop->extent;
        iteration = iteration < loop->extent ? 0 : iteration / loop->extent;
        at =
            (weft_offsets){at.a + index * loop->stride[WEFT_A], at.b + index * loop->stride[WEFT_B],
                           at.c + index * loop->stride[WEFT_C]};
    }
    return at;
}

static piece piece_at(const weft_candidate *candidate, const weft_call *call, int64_t column,
                      int64_t number)
{
    const weft_column_plan *self = weft_state_of(candidate);
    const int64_t element = candidate->problem.element, lanes = candidate->kernels->lanes;
    const int64_t vectors = self->length / lanes;
    int64_t first = weft_part_start(vectors, self->pieces, number) * lanes;
    int64_t end = number + 1 < self->pieces
                      ? weft_part_start(vectors, self->pieces, number + 1) * lanes
                      : self->length;
    weft_offsets at = offsets_at(&self->others, column);
    return (piece){.candidate = candidate,
                   .call = call,
                   .first = first,
                   .elements = end - first,
                   .dense = (column * self->length + first) * self->across.extent * element,
                   .a = call->inputs[WEFT_A] + (at.a + first * self->lead.extent) * element,
                   .b = call->inputs[WEFT_B] + at.b * element,
                   .c = call->output + at.c * element};
}

/* Adds the terms `first` to `end` - 1, and in step with them those of the further streams. */
static void add_terms(const piece *own, int streams, int64_t first, int64_t end, char *sums)
{
    static const weft_loop single = {.extent = 1};
    const weft_problem *problem = &own->candidate->problem;
    const weft_column_plan *self = weft_state_of(own->candidate);
    const weft_nest *sum = &self->sum;
    const weft_loop *fiber = sum->depth > 0 ? sum->loops : &single;
    const int64_t element = problem->element;
    weft_columns columns = {.streams = streams,
                            .width = (int)self->across.extent,
                            .b_apart = self->across.stride[WEFT_B] * element,
                            .sums_apart = self->piece_bytes,
                            .a_step = fiber->stride[WEFT_A] * element,
                            .b_step = fiber->stride[WEFT_B] * element,
                            .bytes = own->elements * element};
    for (; first < end; first += columns.terms) {
        columns.terms = end - first;
        for (int i = 0; i < streams; i++) {
            int64_t term = first + i * self->rounds;
            weft_offsets at = offsets_at(sum, term);
            columns.a[i] = own->a + at.a * element;
            columns.b[i] = own->b + at.b * element;
            if (sum->depth > 1)
                columns.terms = weft_min(columns.terms, fiber->extent - term % fiber->extent);
        }
        if (self->lead.extent > 1)
            weft_add_segments(own->candidate, &own->call->scaling, &columns, sums);
        else
            own->candidate->kernels->add_columns(&columns, &own->call->scaling, sums);
    }
}

static void add_sums(const weft_candidate *candidate, char *to, const char *from, int64_t count)
{
    weft_leaves_for(candidate->kernels->isa, candidate->problem.dtype)
        ->map[WEFT_MAP_ADD](to, to, from, count, NULL);
}

/* The terms that fill no round are in the last chunk. `above` is the room above its sums. */
static void add_chunk(const piece *own, int64_t chunk, char *sums, char *above)
{
    const weft_column_plan *self = weft_state_of(own->candidate);
    char *to = self->lead.extent > 1 ? above : sums;
    memset(sums, 0, (size_t)(above - sums));
    if (to == above)
        memset(above, 0,
               (size_t)(self->across.extent * weft_segment_bytes(own->candidate, own->elements)));
    add_terms(own, WEFT_COLUMN_STREAMS, weft_part_start(self->rounds, self->chunks, chunk),
              weft_part_start(self->rounds, self->chunks, chunk + 1), to);
    if (chunk == self->chunks - 1)
        add_terms(own, 1, WEFT_COLUMN_STREAMS * self->rounds, self->terms, to);
    if (to == above)
        weft_fold_segments(own->candidate, above, own->elements, sums);
}

/* Leaves the sums of a branch at the bottom of the stack. */
static void add_branch(const piece *own, int64_t branch, char *stack)
{
    const weft_candidate *candidate = own->candidate;
    const weft_column_plan *self = weft_state_of(candidate);
    const int64_t element = candidate->problem.element, lanes = candidate->kernels->lanes;
    const int64_t chunks = self->chunks / self->branches;
    const int64_t padded = weft_round_up(own->elements, lanes);
    const int64_t level = self->across.extent * self->piece_bytes;
    char *top = stack;
    for (int64_t done = 0, chunk = branch * chunks; done < chunks; chunk++) {
        add_chunk(own, chunk, top, top + level);
        for (int merges = __builtin_ctzll((uint64_t)++done); merges > 0; merges--) {
            top -= level;
            add_sums(candidate, top, top + level, level / element);
        }
        top += level;
    }
    for (char *sums = stack;
         self->lead.extent == 1 && own->elements > lanes && sums < stack + level;
         sums += self->piece_bytes)
        memmove(sums + (own->elements - lanes) * element, sums + (padded - lanes) * element,
                (size_t)(lanes * element));
}

/* `count` indices of a mode of the column, with all of the faster ones. `first` is their first
 * element. */
static void deliver_slab(const piece *own, int mode, int64_t first, int64_t count)
{
    const weft_column_plan *self = weft_state_of(own->candidate);
    const weft_problem *problem = &own->candidate->problem;
    int64_t extents[WEFT_MAX_ORDER], strides[2][WEFT_MAX_ORDER];
    for (int i = 0; i <= mode; i++) {
        const weft_loop *loop = &self->column.loops[i];
        extents[i] = i < mode ? loop->extent : count;
        strides[0][i] = loop->stride[WEFT_A];
        strides[1][i] = loop->stride[WEFT_C];
    }
    extents[mode + 1] = self->across.extent;
    strides[0][mode + 1] = own->apart / problem->element;
    strides[1][mode + 1] = self->across.stride[WEFT_C];
    weft_iter from = {own->sums + (first - own->first) * problem->element,
                      problem->dtype,
                      mode + 2,
                      extents,
                      strides[0],
                      0};
    weft_iter to = {own->c + offsets_at(&self->column, first).c * problem->element,
                    problem->dtype,
                    mode + 2,
                    extents,
                    strides[1],
                    0};
    const weft_scaling *scaling = &own->call->scaling;
    weft_update_in_runs(own->call->ctx, &scaling->alpha, false, from, &scaling->beta, to);
}

/* In the largest slabs that the piece has, so that each is written in the order of C. */
static void deliver(piece *own, char *sums, int64_t apart)
{
    const weft_column_plan *self = weft_state_of(own->candidate);
    const weft_loop *loops = self->column.loops;
    const weft_scaling *scaling = &own->call->scaling;
    if (self->column.depth == 1 && loops->stride[WEFT_C] == 1 && scaling->alpha_is_one &&
        scaling->beta_is_zero) {
        const int64_t element = own->candidate->problem.element;
        for (int64_t j = 0; j < self->across.extent; j++)
            memcpy(own->c + (own->first + j * self->across.stride[WEFT_C]) * element,
                   sums + j * apart, (size_t)(own->elements * element));
        return;
    }
    own->sums = sums;
    own->apart = apart;
    if (self->column.depth == 0)
        deliver_slab(own, -1, 0, 1);
    for (int64_t at = own->first, end = at + own->elements; self->column.depth > 0 && at < end;) {
        int mode = self->column.depth - 1;
        while (at % loops[mode].stride[WEFT_A] != 0 || end - at < loops[mode].stride[WEFT_A])
            mode--;
        const int64_t step = loops[mode].stride[WEFT_A], extent = loops[mode].extent;
        int64_t count = weft_min((end - at) / step, extent - at / step % extent);
        deliver_slab(own, mode, at, count);
        at += count * step;
    }
}

static char *copy_of_branch(const piece *own, int64_t branch)
{
    return own->call->shared + branch * (int64_t)own->candidate->problem.bytes[WEFT_C] + own->dense;
}

void weft_columns_run(const weft_candidate *candidate, const weft_call *call, void *memory,
                      const weft_run *units)
{
    const weft_column_plan *self = weft_state_of(candidate);
    for (int64_t i = 0; i < units->count; i++) {
        int64_t at[WEFT_OPERANDS];
        for (int loop = 0; loop < WEFT_OPERANDS; loop++)
            at[loop] = units->offset[loop] + i * units->stride[loop];
        piece own = piece_at(candidate, call, at[WEFT_BY_COLUMN], at[WEFT_BY_PIECE]);
        add_branch(&own, at[WEFT_BY_BRANCH], memory);
        if (self->branches == 1) {
            deliver(&own, memory, self->piece_bytes);
            continue;
        }
        const int64_t bytes = own.elements * candidate->problem.element;
        for (int64_t j = 0; j < self->across.extent; j++)
            memcpy(copy_of_branch(&own, at[WEFT_BY_BRANCH]) + j * bytes,
                   (char *)memory + j * self->piece_bytes, (size_t)bytes);
    }
}

static void gather_pieces(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const piece *any = argument;
    const weft_column_plan *self = weft_state_of(any->candidate);
    for (int64_t unit = first; unit < end; unit++) {
        piece own = piece_at(any->candidate, any->call, unit / self->pieces, unit % self->pieces);
        for (int64_t half = 1; half < self->branches; half *= 2)
            for (int64_t branch = 0; branch < self->branches; branch += 2 * half)
                add_sums(any->candidate, copy_of_branch(&own, branch),
                         copy_of_branch(&own, branch + half), own.elements * self->across.extent);
        deliver(&own, copy_of_branch(&own, 0), own.elements * any->candidate->problem.element);
    }
}

void weft_columns_finish(const weft_candidate *candidate, const weft_call *call)
{
    /* Other cores have just written the copies, so they come slowly. */
    enum { BYTES_PER_NANOSECOND = 16 };
    const weft_column_plan *self = weft_state_of(candidate);
    const int64_t units = self->count * self->pieces;
    if (self->branches == 1)
        return;
    int workers =
        weft_workers_for(call->ctx, units, (double)candidate->shared_bytes / BYTES_PER_NANOSECOND);
    weft_run_tasks(call->ctx, workers, units, 1, gather_pieces,
                   &(piece){.candidate = candidate, .call = call});
}

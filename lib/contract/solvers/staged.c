/* A ttm whose large input and output are contiguous along different free modes, so that one of them
 * must be transposed. Here that is the output, which is the smaller. A is read in place, in one
 * slice for each index of C's fastest mode. The results of a few slices wait in a stage in the
 * second-level cache, and go out from there in whole lines. */
#include "base/arithmetic.h"
#include "contract/blocking/count.h"
#include "contract/blocking/microtiles.h"
#include "contract/blocking/outer.h"
#include "contract/blocking/sum.h"
#include "contract/blocking/walk.h"
#include "contract/counts.h"
#include "contract/describe.h"

#include <inttypes.h>

/* A smaller A is in cache, where transposing it as it is packed costs no more. */
enum { LEAST_BYTES = 1 << 20 };

/* Another box of the sum costs only a pass over a slice in cache, and a shallow box leaves room for
 * long runs of A. */
enum { DEPTH = 48 };

/* Of C, in one unit of work. The lines at the ends of a run that is not aligned are slow. */
enum { RUN_BYTES = 1024 };

/* Of each run of C, in the stage. Memory takes single lines at about half its rate. */
enum { LEAST_LINES = 3 };

/* Of A, in one slice. */
enum { SHORTEST_RUN_BYTES = 256 };

/* C's fastest mode leads Z, and a block is one slice of it. */
typedef struct staging {
    weft_blocking blocking;
    int64_t run;    /* the slices in a unit */
    int64_t slices; /* those in the stage at a time, in whole lines */
    int64_t slice_bytes;
    size_t stage_offset; /* in a worker's memory */
    bool stream;
} staging;

_Static_assert(sizeof(staging) <= WEFT_STATE_BYTES, "the state must fit in a candidate");

/* C's fastest mode, if it is one that A has. */
static const weft_loop *output_run(const weft_problem *problem)
{
    const weft_nest *rows = &problem->groups[WEFT_M], *batch = &problem->groups[WEFT_Z];
    if (weft_unit_mode(rows, WEFT_C) == 0)
        return rows->loops;
    return weft_unit_mode(batch, WEFT_C) == 0 ? batch->loops : NULL;
}

/* The elements that are contiguous in A from a run of `run` on, along the modes of `nest` other
 * than `skipped`. */
static int64_t extend_run(const weft_nest *nest, const weft_loop *skipped, int64_t run)
{
    for (int mode = 0; mode < nest->depth; mode++)
        if (&nest->loops[mode] != skipped && nest->loops[mode].stride[WEFT_A] == run)
            return extend_run(nest, skipped, run * nest->loops[mode].extent);
    return run;
}

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    const weft_loop *run = output_run(problem);
    if (!run || forced)
        return run != NULL;
    const int64_t *size = problem->size, element = problem->element;
    if (run->stride[WEFT_A] == 1 || 2 * run->extent * element < WEFT_LINE ||
        size[WEFT_N] > WEFT_FEW_USES || size[WEFT_N] > 2 * size[WEFT_K] ||
        problem->bytes[WEFT_A] < LEAST_BYTES)
        return 0;
    /* A small output must get its tasks from chunks of the sum, which a stage cannot have. */
    if (problem->bytes[WEFT_C] <= WEFT_TINY_OUTPUT_BYTES &&
        size[WEFT_K] >= 2 * (int64_t)WEFT_CHUNK_TERMS)
        return 0;
    /* The rows of a slice must fill vectors. And slices that take turns in A, in short runs, are
     * better read together and transposed. */
    int64_t rows = extend_run(&problem->groups[WEFT_M], run, 1);
    return rows >= kernels->lanes &&
           (run->stride[WEFT_A] != rows || rows * element >= SHORTEST_RUN_BYTES);
}

/* The microtiles write whole vectors into a slice of the stage, column by column. */
static void build(weft_builder *b)
{
    weft_outer_build(b);
    weft_block *block = &b->tables->block;
    int64_t vector = b->lanes * b->element;
    for (int64_t v = 0; v < block->row_count; v++)
        ((weft_row *)block->rows)[v].c = v * vector;
    for (int64_t j = 0; j < block->column_count; j++)
        ((weft_column *)block->columns)[j].c = j * block->row_count * vector;
    block->regular = true;
}

static const weft_block_form form = {.microtile = WEFT_FORM_OUTER,
                                     .along = "m",
                                     .has_panels = true,
                                     .build = build,
                                     .packed_size = weft_outer_packed_size,
                                     .count_packing = weft_outer_count_packing};

static void order_modes(weft_blocking *blocking)
{
    weft_problem *problem = blocking->problem;
    weft_nest *rows = &problem->groups[WEFT_M];
    if (weft_unit_mode(rows, WEFT_C) == 0) {
        weft_problem_move(problem, WEFT_M, 0, WEFT_Z);
        weft_nest_sort(&problem->groups[WEFT_Z], WEFT_C);
    }
    weft_nest_sort(rows, WEFT_A);
    weft_nest_merge(rows);
    /* Vectors may straddle fibers that follow each other in A. */
    blocking->padded = rows->depth > 1 && rows->loops[0].extent % blocking->kernels->lanes != 0 &&
                       rows->loops[1].stride[WEFT_A] != rows->loops[0].extent;
    weft_problem_order_sum(problem);
}

static void propose(weft_candidate *candidate)
{
    staging *self = weft_state_of(candidate);
    weft_blocking *blocking = weft_blocking_begin(candidate, &form);
    const weft_problem *problem = blocking->problem;
    order_modes(blocking);
    int64_t depth = problem->size[WEFT_K] <= 2 * (int64_t)DEPTH ? problem->size[WEFT_K] : DEPTH;
    weft_cut_sum(candidate, depth, false);
    candidate->order.adds_c_last = blocking->boxes[WEFT_K].count > 1;
    int64_t columns = weft_min(problem->size[WEFT_N], WEFT_FEW_USES);
    blocking->budget[WEFT_N] = columns;
    blocking->pack[WEFT_A] = !weft_outer_in_place(blocking, WEFT_A);
    blocking->pack[WEFT_B] = true;
    blocking->may_stream = blocking->may_prefetch[WEFT_C] = false;

    /* A third to a half of the cache is for the stage, a little for what it keeps of runs that are
     * not aligned, and a quarter for this block of A and the next. */
    const weft_nest *rows = &problem->groups[WEFT_M];
    int64_t elements = (int64_t)candidate->machine->l2 / problem->element;
    int64_t line = WEFT_LINE / problem->element;
    int64_t many = weft_min(elements / 2 / (LEAST_LINES * line) / columns, elements / 8 / depth);
    /* A first mode that is only a little too long stays whole. */
    if (rows->depth > 0 && rows->loops[0].extent <= 2 * many)
        many = weft_max(many, rows->loops[0].extent);
    many = weft_max(weft_min(many, problem->size[WEFT_M]), 1);
    blocking->budget[WEFT_M] = many;
    self->slices = weft_max(elements / 3 / many / columns / line, LEAST_LINES) * line;
    self->run = weft_min(weft_max(RUN_BYTES / problem->element, self->slices),
                         problem->groups[WEFT_Z].loops[0].extent);
    /* The slices make up for few rows. */
    blocking->least[WEFT_M] /= 2;
    blocking->least[WEFT_Z] = line;
    self->stream =
        weft_should_stream(candidate->machine, blocking->problem->bytes[WEFT_C], 1, false);
}

static void count(weft_candidate *candidate, double bound, weft_work *work)
{
    const staging *self = weft_state_of(candidate);
    weft_blocking *blocking = weft_state_of(candidate);
    const weft_problem *problem = blocking->problem;
    double vectors = weft_count_vectors(blocking) * (double)problem->size[WEFT_N] *
                     (double)problem->size[WEFT_Z];
    work->store += vectors * (double)blocking->boxes[WEFT_K].count;
    work->unstaged_vector += vectors;
    if (!weft_count_microtiles(blocking, bound, work))
        return;
    weft_count_blocks(blocking, work);
    double run =
        (double)((self->stream ? self->run : weft_min(self->run, self->slices)) * problem->element);
    weft_count_traffic(candidate->machine,
                       (weft_traffic){.bytes = problem->bytes[WEFT_C],
                                      .run = run,
                                      .reach = weft_problem_bytes(problem),
                                      .direction = self->stream ? WEFT_STREAM : WEFT_WRITE,
                                      .prefetched = true},
                       work);
}

/* The work is divided as if a box of Z were a unit's run of slices. Then it becomes one slice, and
 * the units step over a run of those. */
static void prepare(weft_candidate *candidate)
{
    staging *self = weft_state_of(candidate);
    weft_blocking *blocking = &self->blocking;
    const weft_problem *problem = blocking->problem;
    int64_t line = WEFT_LINE / problem->element, extent = problem->groups[WEFT_Z].loops[0].extent;
    if (candidate->eager) {
        self->slices = weft_min(self->slices, 2 * line);
        self->stream = true;
    }
    blocking->budget[WEFT_Z] = self->run;
    blocking->shaped = false;
    weft_blocking_divide(candidate);
    self->run = blocking->boxes[WEFT_Z].extent[0];
    weft_boxes_reset(blocking, WEFT_Z);
    weft_blocking_allot(candidate);
    candidate->units.depth = 2; /* the boxes of M and of N */
    weft_nest_add(&candidate->units,
                  (weft_loop){weft_divide_up(extent, self->run), {[WEFT_Z] = self->run}});
    weft_nest_add(&candidate->units,
                  (weft_loop){problem->size[WEFT_Z] / extent, {[WEFT_Z] = extent}});

    /* An odd number of lines, so that slices fall into different cache sets. After the slices comes
     * a line's worth of them to keep. */
    int64_t elements =
        weft_count_rows(blocking, 0) * candidate->kernels->lanes * blocking->boxes[WEFT_N].volume;
    self->slice_bytes = (weft_divide_up(elements * problem->element, WEFT_LINE) | 1) * WEFT_LINE;
    self->stage_offset = candidate->worker_bytes;
    candidate->worker_bytes += (size_t)(self->slice_bytes * (self->slices + line));
}

static weft_block_place skip_slices(const weft_problem *problem, weft_block_place at, int64_t count)
{
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        at.boxes[WEFT_Z].offset[operand] +=
            count * problem->groups[WEFT_Z].loops[0].stride[operand] * problem->element;
    return at;
}

/* Adds each box of the sum to every slice of the stage. `then` is the block after those. */
static void fill_stage(const staging *self, weft_worker *worker, const weft_block_place *home,
                       int64_t slices, const weft_block_place *then)
{
    const weft_blocking *blocking = &self->blocking;
    char *stage = (char *)worker + self->stage_offset;
    weft_scaling fresh = worker->first;
    fresh.beta_is_zero = true;
    int64_t depth = blocking->boxes[WEFT_K].count;
    weft_block_place at = *home;
    for (int64_t k = 0; k < depth; k++) {
        weft_block_place after = k + 1 < depth ? *home : *then;
        after.boxes[WEFT_K] = weft_box_at(blocking, WEFT_K, (k + 1) % depth);
        for (int64_t slice = 0; slice < slices; slice++) {
            weft_block_place next =
                slice + 1 < slices ? skip_slices(blocking->problem, at, 1) : after;
            weft_walk_block(worker, &at, &next, stage + slice * self->slice_bytes,
                            k ? &worker->later : &fresh,
                            weft_lines_ahead(worker, WEFT_B, &at, &next, 0, 1));
            at = next;
        }
    }
}

static void run_unit(const weft_candidate *candidate, weft_worker *worker, int64_t unit,
                     int64_t run)
{
    const staging *self = weft_state_of(candidate);
    char *stage = (char *)worker + self->stage_offset;
    bool stream = self->stream && worker->first.beta_is_zero && (uintptr_t)worker->output % 4 == 0;
    weft_block_place home = weft_unit_place(candidate, unit);
    for (int64_t done = 0; done < run; done += self->slices) {
        int64_t slices = weft_min(self->slices, run - done), after = run - done - slices;
        weft_block_place then = after ? skip_slices(&candidate->problem, home, slices)
                                      : weft_unit_place(candidate, unit + 1);
        fill_stage(self, worker, &home, slices, &then);
        const weft_tables *tables = weft_tables_at(worker, &home);
        weft_unstaging unstaging = {&tables->block,
                                    tables->c_columns,
                                    slices,
                                    self->slice_bytes,
                                    done,
                                    after,
                                    stage + self->slices * self->slice_bytes};
        candidate->kernels->unstage(&unstaging, &(weft_pass){.a = stage,
                                                             .c = weft_output_at(worker, &home),
                                                             .scaling = &worker->first,
                                                             .stream = stream});
        home = then;
    }
}

static void run(const weft_candidate *candidate, const weft_call *call, void *memory,
                const weft_run *units)
{
    (void)call;
    const staging *self = weft_state_of(candidate);
    int64_t extent = candidate->problem.groups[WEFT_Z].loops[0].extent;
    int64_t length = weft_min(self->run, extent - units->offset[WEFT_Z] % extent);
    for (int64_t i = 0; i < units->count; i++)
        run_unit(candidate, memory, units->position + i, length);
}

static void fence(const weft_candidate *candidate, const weft_call *call, void *memory)
{
    (void)call, (void)memory;
    candidate->kernels->fence();
}

static void print(const weft_candidate *candidate, const weft_printer *printer)
{
    const staging *self = weft_state_of(candidate);
    (void)fprintf(printer->stream, "  stage     %" PRId64 " of the batch at a time%s\n",
                  weft_min(self->slices, self->run),
                  self->stream ? "; streams C if beta is 0" : "");
    weft_blocking_print(candidate, printer);
}

const weft_solver weft_solver_staged = {.name = "staged",
                                        .offers = offers,
                                        .propose = propose,
                                        .count = count,
                                        .prepare = prepare,
                                        .run = run,
                                        .start = weft_blocking_start,
                                        .pause = fence,
                                        .print = print};

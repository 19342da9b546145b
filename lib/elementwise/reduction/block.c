#include "elementwise/reduction/block.h"

#include "elementwise/convert.h"
#include "elementwise/tiling.h"
#include "iter/recursion.h"

enum {
    INPUT = WEFT_REDUCED_INPUT,
    STAGE_BYTES = WEFT_STRIP_BYTES,
    STAGE_ROWS = 32,
    /* A row of records has at least this many of them, and whole lines if the totals have room. */
    LEAST_COPIES = 16
};

typedef struct block {
    const weft_reduction_plan *plan;
    const weft_totals *totals;
    const weft_movers *movers;
    weft_sheet_leaves leaves;
    weft_results results;
    int64_t run_count, run_length, runs[WEFT_BLOCK_RESULTS / 2]; /* where the results lie */
    int64_t taken, centred; /* the terms so far, and when a variance was last centred */
    bool started;
    _Alignas(WEFT_LINE) double stage[STAGE_BYTES / sizeof(double)];
} block;

_Static_assert(WEFT_TOTAL_WORDS * sizeof(double) * WEFT_BLOCK_CAPACITY <= STAGE_BYTES,
               "the stage must hold the copies of records");

weft_results weft_results_of(const weft_reduction_plan *plan, int64_t number)
{
    int64_t start = number % plan->blocks_per_group * plan->width;
    return (weft_results){number / plan->blocks_per_group * plan->group + start,
                          weft_min(plan->width, plan->group - start)};
}

static bool note_run(void *argument, const weft_run *run)
{
    block *at = argument;
    at->runs[at->run_count++] = run->offset[INPUT];
    at->run_length = run->count;
    return true;
}

static int64_t result_stride(const block *at)
{
    return at->plan->results.loops[0].stride[INPUT];
}

/* Packs `terms` terms of all results into the stage, term by term. */
static void gather_rows(block *at, const char *data, int64_t terms, int64_t stride)
{
    int64_t rows[STAGE_ROWS];
    for (int64_t row = 0; row < terms; row++)
        rows[row] = row * stride;
    weft_strip strip = {(char *)data,  rows,           at->runs,          terms,
                        at->run_count, at->run_length, result_stride(at), at->plan->size,
                        false};
    at->movers->gather(&strip, (char *)at->stage, &(weft_lookahead){0});
}

static weft_strip fiber_strip(char *data, int64_t length, int64_t stride, int64_t size)
{
    static const int64_t zero = 0;
    return (weft_strip){data, &zero, &zero, 1, 1, length, stride, size, false};
}

/* In the next three, `sheet` has the stride between its terms. */

static void take_staged_rows(block *at, weft_sheet sheet)
{
    weft_sheet staged = sheet;
    staged.data = (const char *)at->stage;
    staged.results = at->results.count;
    staged.stride = staged.results * at->plan->size;
    int64_t most = weft_min(STAGE_BYTES / staged.stride, STAGE_ROWS);
    for (int64_t done = 0; done < sheet.terms; done += most) {
        staged.terms = weft_min(most, sheet.terms - done);
        staged.position = sheet.position + done * sheet.step;
        gather_rows(at, sheet.data + done * sheet.stride, staged.terms, sheet.stride);
        at->leaves.across(&staged, at->totals);
    }
}

static void take_staged_fibers(block *at, weft_sheet sheet)
{
    const int64_t size = at->plan->size, most = STAGE_BYTES / size;
    weft_sheet staged = sheet;
    staged.data = (const char *)at->stage;
    staged.results = 1;
    for (int64_t done = 0; done < sheet.terms; done += most) {
        staged.terms = weft_min(most, sheet.terms - done);
        staged.position = sheet.position + done * sheet.step;
        staged.starts = sheet.starts && done == 0;
        for (int64_t i = 0; i < sheet.results; i++) {
            const char *fiber = sheet.data + i * result_stride(at) + done * sheet.stride;
            weft_strip strip = fiber_strip((char *)fiber, staged.terms, sheet.stride, size);
            at->movers->gather(&strip, (char *)at->stage, &(weft_lookahead){0});
            staged.first = sheet.first + i;
            at->leaves.along(&staged, at->totals);
        }
    }
}

/* Several records in a row go into as many copies of the totals, which are then added up. */
static void take_records(block *at, weft_sheet sheet)
{
    const weft_reduction_plan *plan = at->plan;
    int64_t copies = weft_min(weft_max(WEFT_LINE / plan->size, LEAST_COPIES),
                              WEFT_BLOCK_RESULTS / sheet.results);
    weft_totals copied = weft_totals_in(at->stage, WEFT_BLOCK_CAPACITY);
    weft_copy_totals(plan, at->totals, sheet.first, sheet.results, copies, &copied);
    weft_sheet rows = {.data = sheet.data,
                       .results = copies * sheet.results,
                       .terms = sheet.terms / copies,
                       .stride = copies * sheet.stride,
                       .largest = sheet.largest};
    if (rows.terms > 0)
        at->leaves.across(&rows, &copied);
    rows.data += rows.terms * rows.stride;
    rows.results = sheet.terms % copies * sheet.results;
    rows.terms = 1;
    if (rows.results > 0)
        at->leaves.across(&rows, &copied);
    weft_add_copies(plan, &copied, sheet.results, copies, at->totals, sheet.first);
}

static void take_sheet(block *at, weft_sheet sheet)
{
    const weft_reduction_plan *plan = at->plan;
    if (plan->form == WEFT_FORM_ACROSS && plan->staged) {
        take_staged_rows(at, sheet);
        return;
    }
    const char *data = sheet.data;
    sheet.results = at->run_length;
    if (plan->form == WEFT_FORM_ALONG && !plan->staged)
        sheet.stride = result_stride(at);
    for (int64_t run = 0; run < at->run_count; run++, sheet.first += at->run_length) {
        sheet.data = data + at->runs[run];
        if (plan->form == WEFT_FORM_RECORDS)
            take_records(at, sheet);
        else if (plan->staged)
            take_staged_fibers(at, sheet);
        else
            (plan->form == WEFT_FORM_ALONG ? at->leaves.along : at->leaves.across)(&sheet,
                                                                                   at->totals);
    }
}

static bool take_terms(void *argument, const weft_run *run)
{
    block *at = argument;
    const weft_reduction_plan *plan = at->plan;
    const char *data = plan->input + run->offset[INPUT];
    int64_t position = run->offset[WEFT_REDUCED_POSITION];
    if (!at->started)
        weft_start_totals(plan, at->totals, at->results.count, position);
    /* Along fibers, this would touch lines long before they are needed. */
    if (!at->started && plan->kind == WEFT_VARIANCE && plan->form != WEFT_FORM_ALONG) {
        gather_rows(at, data, 1, 0);
        weft_convert(plan->isa, plan->dtype, at->stage, at->results.count, WEFT_F64,
                     at->totals->basis);
    }
    at->started = true;
    weft_sheet sheet = {.stride = run->stride[INPUT],
                        .step = run->stride[WEFT_REDUCED_POSITION],
                        .largest = weft_seeks_largest(plan->kind)};
    for (int64_t done = 0; done < run->count; done += sheet.terms) {
        if (plan->kind == WEFT_VARIANCE && at->taken > 2 * at->centred) {
            weft_recentre(at->totals, at->results.count, at->taken);
            at->centred = at->taken;
        }
        sheet.data = data + done * sheet.stride;
        sheet.terms = weft_min(plan->sheet_terms, run->count - done);
        sheet.position = position + done * sheet.step;
        sheet.starts = at->taken == 0;
        take_sheet(at, sheet);
        at->taken += sheet.terms;
    }
    return true;
}

void weft_reduce_chunk(const weft_reduction_plan *plan, weft_results results, int64_t chunk,
                       const weft_totals *totals)
{
    block at;
    at.plan = plan;
    at.totals = totals;
    at.movers = weft_movers_for(plan->isa);
    at.leaves = weft_leaves_for(plan->isa, plan->dtype)->sheet[plan->kind];
    at.results = results;
    at.run_count = at.taken = at.centred = 0;
    at.started = false;
    weft_recurse(&plan->results, results.first, results.first + results.count, 0, note_run, &at);
    int64_t first = weft_chunk_start(plan, chunk), end = weft_chunk_start(plan, chunk + 1);
    weft_recurse(&plan->terms, first, end, 0, take_terms, &at);
    if (plan->kind == WEFT_NORM && weft_rescale(plan, totals, results.count))
        weft_recurse(&plan->terms, first, end, 0, take_terms, &at);
    if (plan->kind == WEFT_VARIANCE && plan->chunks > 1)
        weft_recentre(totals, results.count, at.taken);
}

typedef struct writer {
    const weft_reduction_plan *plan;
    char *elements;
    int64_t size;
} writer;

static bool write_run(void *argument, const weft_run *run)
{
    writer *from = argument;
    weft_strip strip = fiber_strip(from->plan->output + run->offset[WEFT_REDUCED_OUTPUT],
                                   run->count, run->stride[WEFT_REDUCED_OUTPUT], from->size);
    weft_movers_for(from->plan->isa)->scatter(&strip, from->elements, &(weft_lookahead){0});
    from->elements += run->count * from->size;
    return true;
}

void weft_write_results(const weft_reduction_plan *plan, weft_results results,
                        const weft_totals *totals)
{
    int parts = plan->kind == WEFT_SUM || plan->kind == WEFT_MEAN ? plan->parts : 1;
    writer from = {plan, weft_finish_totals(plan, totals, results.count),
                   parts * (int64_t)weft_dtype_size(plan->result_dtype)};
    weft_recurse(&plan->outputs, results.first / plan->parts,
                 (results.first + results.count) / plan->parts, 0, write_run, &from);
}

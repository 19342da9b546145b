/* Reductions along modes: their checks, their workspace and their split. */
#include "elementwise/reduction/reduce.h"

#include "elementwise/operands.h"
#include "elementwise/reduction/block.h"
#include "elementwise/snapshot.h"
#include "elementwise/traversal.h"
#include "iter/modes.h"
#include "iter/overlap.h"
#include "runtime/tasks.h"

#include <math.h>

weft_status weft_check_reduction(const weft_iter *a, weft_reduction kind, int count,
                                 const int *modes, uint64_t *reduced)
{
    WEFT_TRY(weft_check_input("reduce", "A", a));
    if ((unsigned)kind >= WEFT_REDUCTION_END)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "reduce: %d is no reduction", (int)kind);
    WEFT_TRY(
        weft_check_kind("reduce", "A", a, weft_is_extreme(kind) ? WEFT_ORDERED : WEFT_NUMERIC));
    if (modes || count < 0 || count > a->order)
        WEFT_TRY(weft_check_modes("reduce", "modes", count, modes, "A", a->order));
    *reduced = 0;
    for (int i = 0; i < count; i++) {
        int mode = modes ? modes[i] : i;
        if (weft_is_extreme(kind) && a->extents[mode] == 0)
            return WEFT_FAIL(WEFT_ERROR_SHAPE,
                             "reduce: mode %d of A has extent 0, and so no minimum or maximum",
                             mode);
        *reduced |= UINT64_C(1) << mode;
    }
    return WEFT_OK;
}

weft_dtype weft_reduced_dtype(weft_reduction kind, weft_dtype dtype)
{
    if (weft_is_extreme(kind))
        return weft_locates(kind) ? WEFT_I64 : dtype;
    weft_dtype floating = weft_floating_dtype(dtype);
    if (kind == WEFT_SUM && floating != dtype)
        return weft_dtype_kind(dtype) == WEFT_KIND_UNSIGNED ? WEFT_U64 : WEFT_I64;
    return kind == WEFT_SUM || kind == WEFT_MEAN ? floating : weft_real_dtype(floating);
}

/* Checks the extents of the output, and finds its stride for each free mode of A. */
static weft_status align_output(const weft_iter *a, int count, uint64_t reduced,
                                const weft_iter *output, int64_t *strides)
{
    bool kept = output->order == a->order;
    if (!kept && output->order != a->order - count)
        return WEFT_FAIL(WEFT_ERROR_SHAPE,
                         "reduce: the output has order %d, but the result has order %d, or %d with "
                         "the reduced modes kept",
                         output->order, a->order - count, a->order);
    for (int mode = 0, to = 0; mode < a->order; mode++) {
        bool is_reduced = reduced >> mode & 1;
        if (is_reduced && !kept)
            continue;
        int64_t extent = is_reduced ? 1 : a->extents[mode];
        if (output->extents[to] != extent)
            return WEFT_FAIL(WEFT_ERROR_SHAPE,
                             "reduce: mode %d of the output has extent %" PRId64
                             ", but that of the result has extent %" PRId64,
                             to, output->extents[to], extent);
        strides[mode] = output->strides[to++];
    }
    return WEFT_OK;
}

typedef struct job {
    weft_reduction_plan plan;
    double *partials; /* the totals of every chunk of every block, if the chunks are shared out */
} job;

/* Each in lines of its own. Only blocks of narrow extremes are wider, and they need no more. */
static int64_t partial_capacity(const weft_reduction_plan *plan)
{
    return weft_round_up(weft_min(plan->width, WEFT_BLOCK_RESULTS), WEFT_LINE / sizeof(double));
}

static weft_totals partial_of(const job *work, int64_t unit)
{
    int64_t capacity = partial_capacity(&work->plan);
    return weft_totals_in(work->partials + unit * WEFT_TOTAL_WORDS * capacity, capacity);
}

static void reduce_chunks(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const job *work = argument;
    const weft_reduction_plan *plan = &work->plan;
    for (int64_t unit = first; unit < end; unit++) {
        weft_totals totals = partial_of(work, unit);
        weft_reduce_chunk(plan, weft_results_of(plan, unit / plan->chunks), unit % plan->chunks,
                          &totals);
    }
}

/* The chunks are merged in their order, whether they are done here or were done before. */
static void reduce_blocks(void *argument, int worker, int64_t first, int64_t end)
{
    (void)worker;
    const job *work = argument;
    const weft_reduction_plan *plan = &work->plan;
    _Alignas(WEFT_LINE) double words[2][WEFT_TOTAL_WORDS * WEFT_BLOCK_CAPACITY];
    for (int64_t block = first; block < end; block++) {
        weft_results results = weft_results_of(plan, block);
        weft_totals all = {0};
        for (int64_t chunk = 0; chunk < plan->chunks; chunk++) {
            weft_totals totals = work->partials
                                     ? partial_of(work, block * plan->chunks + chunk)
                                     : weft_totals_in(words[chunk > 0], WEFT_BLOCK_CAPACITY);
            if (!work->partials)
                weft_reduce_chunk(plan, results, chunk, &totals);
            if (chunk == 0) {
                all = totals;
                continue;
            }
            int64_t taken = weft_chunk_start(plan, chunk + 1);
            weft_merge_totals(plan, &totals, taken - weft_chunk_start(plan, chunk), &all,
                              results.count);
            if (plan->kind == WEFT_VARIANCE && (chunk & (chunk + 1)) == 0)
                weft_recentre(&all, results.count, taken);
        }
        weft_write_results(plan, results, &all);
    }
}

static void share_out(const weft_context *ctx, int64_t units, double bytes, weft_task *task,
                      job *work)
{
    int workers = weft_workers_for(ctx, units, bytes / WEFT_BYTES_PER_NANOSECOND);
    weft_run_tasks(ctx, workers, units, weft_divide_up(units, 64 * (int64_t)workers), task, work);
}

/* `output` has the order of A. Without room for partial totals, only the blocks are shared out. */
static weft_status reduce(const weft_context *ctx, weft_reduction kind, weft_iter a,
                          uint64_t reduced, const weft_iter *output, bool overlaps)
{
    int64_t strides[WEFT_MAX_ORDER];
    size_t copy_bytes = overlaps ? weft_compact_strides(&a, strides) : 0;
    weft_iter read = a;
    read.strides = overlaps ? strides : a.strides;
    job work;
    const weft_reduction_plan *plan = &work.plan;
    weft_plan_reduction(ctx, kind, &read, reduced, output, &work.plan);

    int64_t units = plan->blocks * plan->chunks;
    double bytes = (double)(weft_count_elements(&a) * weft_element_bytes(&a));
    size_t partial_bytes = 0;
    if (plan->chunks > 1 && weft_workers_for(ctx, units, bytes / WEFT_BYTES_PER_NANOSECOND) > 1)
        partial_bytes =
            (size_t)(units * WEFT_TOTAL_WORDS * partial_capacity(plan)) * sizeof(double);
    if (weft_workspace_size(copy_bytes + partial_bytes, 0, 1) > ctx->workspace_limit)
        partial_bytes = 0;
    weft_workspace workspace = {.shared = copy_bytes + partial_bytes, .workers = 1};
    WEFT_TRY(weft_workspace_acquire("reduce", ctx, NULL, &workspace));
    if (overlaps)
        weft_redirect(ctx, &a, workspace.memory, strides);
    work.plan.input = a.data;
    work.partials = partial_bytes ? (void *)(workspace.memory + copy_bytes) : NULL;
    if (work.partials)
        share_out(ctx, units, bytes, reduce_chunks, &work);
    share_out(ctx, plan->blocks, work.partials ? (double)partial_bytes : bytes, reduce_blocks,
              &work);
    weft_workspace_release(ctx, &workspace);
    return WEFT_OK;
}

weft_status weft_iter_reduce(const weft_context *ctx, weft_iter a, weft_reduction reduction,
                             int count, const int *modes, weft_iter output)
{
    uint64_t reduced;
    int64_t strides[WEFT_MAX_ORDER];
    WEFT_TRY(weft_check_reduction(&a, reduction, count, modes, &reduced));
    WEFT_TRY(weft_check_output("reduce", "the output", &output));
    WEFT_TRY(weft_check_result_type("reduce", &output, weft_reduced_dtype(reduction, a.dtype)));
    WEFT_TRY(align_output(&a, count, reduced, &output, strides));
    if (weft_count_elements(&a) == 0) {
        bool is_complex = weft_dtype_kind(output.dtype) == WEFT_KIND_COMPLEX;
        weft_scalar nan = is_complex ? weft_complex(NAN, NAN) : weft_real(NAN);
        return weft_iter_fill(
            ctx, reduction == WEFT_MEAN || reduction == WEFT_VARIANCE ? nan : weft_zero, output);
    }
    weft_iter aligned = {output.data, output.dtype, a.order, NULL, strides, 0};
    return reduce(weft_context_resolve(ctx), reduction, a, reduced, &aligned,
                  weft_overlap(&a, &output));
}

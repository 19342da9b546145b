/* Sorting fibers: each is packed, merge sorted, which is stable, and written out. */
#include "base/arithmetic.h"
#include "elementwise/operands.h"
#include "elementwise/snapshot.h"
#include "iter/fibers.h"
#include "iter/modes.h"
#include "iter/recursion.h"
#include "runtime/tasks.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>

/* The steps of the sort are inlined for each type, so that its size and comparison are constants.
 */
#define SPECIALISED static inline __attribute__((always_inline))

/* About ten comparisons of an element, half of them mispredicted. */
enum { ELEMENT_NANOSECONDS = 32 };

typedef struct sorter {
    weft_iter operands[2]; /* the output and the input */
    int mode;
    weft_comparison *less; /* NULL for the order of the numbers */
    void *user;
    weft_snapshot snapshot;
} sorter;

/* WEFT_OPAQUE stands for the caller's comparison. */
SPECIALISED bool precedes(const sorter *job, weft_dtype dtype, const void *a, const void *b)
{
    switch (dtype) {
    case WEFT_I8:
        return *(const int8_t *)a < *(const int8_t *)b;
    case WEFT_I16:
        return *(const int16_t *)a < *(const int16_t *)b;
    case WEFT_I32:
        return *(const int32_t *)a < *(const int32_t *)b;
    case WEFT_I64:
        return *(const int64_t *)a < *(const int64_t *)b;
    case WEFT_U8:
        return *(const uint8_t *)a < *(const uint8_t *)b;
    case WEFT_U16:
        return *(const uint16_t *)a < *(const uint16_t *)b;
    case WEFT_U32:
        return *(const uint32_t *)a < *(const uint32_t *)b;
    case WEFT_U64:
        return *(const uint64_t *)a < *(const uint64_t *)b;
    case WEFT_F32:
        return !isgreaterequal(*(const float *)a, *(const float *)b) && !isnan(*(const float *)a);
    case WEFT_F64:
        return !isgreaterequal(*(const double *)a, *(const double *)b) &&
               !isnan(*(const double *)a);
    default:
        return job->less(a, b, job->user);
    }
}

/* Merges the sorted runs from `left` to `middle` and from there to `end`. */
SPECIALISED void merge(const sorter *job, weft_dtype dtype, int64_t size, const char *left,
                       const char *middle, const char *end, char *to)
{
    const char *right = middle;
    for (; left < middle && right < end; to += size) {
        bool overtakes = precedes(job, dtype, right, left);
        memcpy(to, overtakes ? right : left, (size_t)size);
        right += overtakes * size;
        left += !overtakes * size;
    }
    for (const char *rest = left < middle ? left : right, *stop = left < middle ? middle : end;
         rest < stop; rest += size, to += size)
        memcpy(to, rest, (size_t)size);
}

SPECIALISED void sort_as(const sorter *job, weft_dtype dtype, int64_t size, const char *input,
                         char *output, char *scratch)
{
    int64_t length = job->operands[0].extents[job->mode], bytes = length * size;
    char *from = scratch, *to = scratch + bytes;
    for (int64_t i = 0; i < length; i++)
        memcpy(from + i * size, input + i * job->operands[1].strides[job->mode] * size,
               (size_t)size);
    for (int64_t run = size; run < bytes; run *= 2) {
        for (int64_t at = 0; at < bytes; at += 2 * run)
            merge(job, dtype, size, from + at, from + weft_min(at + run, bytes),
                  from + weft_min(at + 2 * run, bytes), to + at);
        char *merged = to;
        to = from;
        from = merged;
    }
    for (int64_t i = 0; i < length; i++)
        memcpy(output + i * job->operands[0].strides[job->mode] * size, from + i * size,
               (size_t)size);
}

static void sort_fiber(const sorter *job, const char *input, char *output, char *scratch)
{
    weft_dtype dtype = job->less ? WEFT_OPAQUE : job->operands[0].dtype;
    if (dtype == WEFT_I8)
        sort_as(job, WEFT_I8, 1, input, output, scratch);
    else if (dtype == WEFT_I16)
        sort_as(job, WEFT_I16, 2, input, output, scratch);
    else if (dtype == WEFT_I32)
        sort_as(job, WEFT_I32, 4, input, output, scratch);
    else if (dtype == WEFT_I64)
        sort_as(job, WEFT_I64, 8, input, output, scratch);
    else if (dtype == WEFT_U8 || dtype == WEFT_BOOL)
        sort_as(job, WEFT_U8, 1, input, output, scratch);
    else if (dtype == WEFT_U16)
        sort_as(job, WEFT_U16, 2, input, output, scratch);
    else if (dtype == WEFT_U32)
        sort_as(job, WEFT_U32, 4, input, output, scratch);
    else if (dtype == WEFT_U64)
        sort_as(job, WEFT_U64, 8, input, output, scratch);
    else if (dtype == WEFT_F32)
        sort_as(job, WEFT_F32, 4, input, output, scratch);
    else if (dtype == WEFT_F64)
        sort_as(job, WEFT_F64, 8, input, output, scratch);
    else if (job->less)
        sort_as(job, WEFT_OPAQUE, weft_element_bytes(job->operands), input, output, scratch);
}

/* Each step of the run is the start of a fiber. */
static bool sort_fibers(void *argument, const weft_run *run)
{
    const sorter *job = argument;
    char *scratch = weft_workspace_part(&job->snapshot.workspace, run->worker);
    char *output = job->operands[0].data;
    const char *input = job->operands[1].data;
    int64_t size = weft_element_bytes(job->operands);
    for (int64_t i = 0; i < run->count; i++)
        sort_fiber(job, input + (run->offset[1] + i * run->stride[1]) * size,
                   output + (run->offset[0] + i * run->stride[0]) * size, scratch);
    return true;
}

static weft_status run_sort(const char *operation, const weft_context *ctx, sorter *job,
                            weft_execution execution)
{
    WEFT_TRY(weft_check_same_type(operation, &job->operands[1], "the output", &job->operands[0]));
    WEFT_TRY(weft_check_mode(operation, job->mode, "A", job->operands[1].order));
    int64_t elements = weft_count_elements(job->operands);
    if (elements == 0)
        return WEFT_OK;
    ctx = weft_context_resolve(ctx);
    int64_t length = job->operands[0].extents[job->mode];
    weft_workspace *workspace = &job->snapshot.workspace;
    workspace->each = (size_t)(2 * length * weft_element_bytes(job->operands));
    workspace->workers =
        execution == WEFT_SERIAL
            ? 1
            : weft_workers_for(ctx, elements / length, (double)elements * ELEMENT_NANOSECONDS);
    WEFT_TRY(weft_take_snapshot(operation, ctx, 2, job->operands, &job->snapshot));

    weft_nest nest;
    weft_nest_of_fibers(&nest, 2, job->operands, job->mode);
    if (execution == WEFT_PARALLEL)
        weft_nest_normalise(&nest, 0);
    weft_split(ctx, &nest, workspace->workers, 1, 1, sort_fibers, job);
    weft_workspace_release(ctx, workspace);
    return WEFT_OK;
}

weft_status weft_iter_sort(const weft_context *ctx, weft_iter a, int mode, weft_iter output)
{
    WEFT_TRY(weft_check_operands("sort", &a, NULL, &output));
    WEFT_TRY(weft_check_kind("sort", "A", &a, WEFT_ORDERED));
    sorter job = {.operands = {output, a}, .mode = mode};
    return run_sort("sort", ctx, &job, WEFT_PARALLEL);
}

weft_status weft_iter_sort_by(const weft_context *ctx, weft_iter a, int mode, weft_comparison *less,
                              void *user, weft_execution execution, weft_iter output)
{
    WEFT_TRY(weft_check_operands("sort_by", &a, NULL, &output));
    WEFT_TRY(weft_check_callback("sort_by", "less", less != NULL, execution));
    sorter job = {.operands = {output, a}, .mode = mode, .less = less, .user = user};
    return run_sort("sort_by", ctx, &job, execution);
}

#include "decomp/job.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>
#include <weft/iter_pointwise.h>
#include <weft/plan.h>

/* Enough for the sweeps up to order 7 or so. Beyond that, some plans are made anew each time. */
enum { PLANS = 128, KEY_WORDS = 64 };

typedef struct weft_known_plan {
    weft_plan *plan;
    uint64_t hash;
    int64_t key[KEY_WORDS];
} known_plan;

/* Tensors are how the public interface gives out the context's memory. */
static weft_status fill_block(weft_job *job, int block, double bytes, void **memory)
{
    if (bytes > (double)PTRDIFF_MAX / 2 || job->taken + job->kept > WEFT_JOB_BLOCKS)
        return WEFT_FAIL(WEFT_ERROR_LIMIT, "%s: a partial product of %.3g bytes is too much",
                         job->operation, bytes);
    weft_tensor **held = &job->blocks[block];
    int64_t size = (int64_t)bytes;
    if (!*held || weft_tensor_size(*held) < size) {
        weft_tensor_free(*held);
        *held = NULL;
        WEFT_TRY(weft_tensor_create(job->ctx, WEFT_U8, 1, &size, NULL, held));
    }
    *memory = weft_tensor_data(*held);
    return WEFT_OK;
}

/* Brings the idle block that suits best to the top of the stack. Otherwise every depth at which a
 * box was ever taken would hold on to a block of that size. */
static void choose_block(weft_job *job, double bytes)
{
    enum { MOST_EXCESS = 4, ALWAYS_SMALL = 64 << 10 };
    weft_tensor **top = job->blocks + job->taken, **best = NULL;
    double least = INFINITY;
    for (weft_tensor **idle = top; idle < job->blocks + WEFT_JOB_BLOCKS - job->kept; idle++) {
        double size = *idle ? (double)weft_tensor_size(*idle) : 0;
        if (size > MOST_EXCESS * bytes + ALWAYS_SMALL)
            continue;
        /* The smallest that fits, or else the largest, which is then replaced. */
        double misfit = size >= bytes ? size - bytes : MOST_EXCESS * bytes + ALWAYS_SMALL - size;
        if (misfit < least) {
            least = misfit;
            best = idle;
        }
        if (!*idle)
            break;
    }
    if (best) {
        weft_tensor *chosen = *best;
        *best = *top;
        *top = chosen;
    }
}

weft_status weft_job_take(weft_job *job, double bytes, void **memory)
{
    choose_block(job, bytes);
    return fill_block(job, job->taken++, bytes, memory);
}

weft_status weft_job_keep(weft_job *job, double bytes, void **memory)
{
    return fill_block(job, WEFT_JOB_BLOCKS - ++job->kept, bytes, memory);
}

weft_status weft_job_matrix(weft_job *job, int64_t rows, int64_t columns, double **matrix)
{
    void *memory;
    WEFT_TRY(weft_job_take(job, (double)rows * (double)columns * (double)weft_wide_bytes(job, 1),
                           &memory));
    *matrix = memory;
    return WEFT_OK;
}

weft_labelled weft_wide_matrix(const weft_job *job, double *data, int row_label, int64_t rows,
                               int column_label, int64_t columns)
{
    return (weft_labelled){
        data, weft_wide_type(job), 2, {row_label, column_label}, {rows, columns}, {1, rows}, false};
}

void weft_job_drop_previous(weft_job *job)
{
    weft_tensor *last = job->blocks[--job->taken];
    job->blocks[job->taken] = job->blocks[job->taken - 1];
    job->blocks[job->taken - 1] = last;
}

weft_status weft_job_place(weft_job *job, weft_labelled *x)
{
    double bytes = weft_labelled_size(x) * (double)weft_dtype_size(x->dtype);
    WEFT_TRY(weft_job_take(job, bytes, &x->data));
    int positions[WEFT_MAX_ORDER];
    weft_labelled_layout(x, positions);
    int64_t stride = 1;
    for (int level = 0; level < x->order; level++) {
        x->strides[positions[level]] = stride;
        stride *= x->extents[positions[level]];
    }
    return WEFT_OK;
}

/* The strides of `copy` give the order of its modes. */
static weft_status copy_scaled(weft_job *job, const weft_labelled *x, double scale,
                               weft_labelled *copy)
{
    WEFT_TRY(weft_job_place(job, copy));
    weft_iter target = weft_labelled_iter(copy);
    WEFT_TRY(weft_iter_copy(job->ctx, weft_labelled_iter(x), target));
    if (scale == 1)
        return WEFT_OK;
    return weft_iter_multiply_scalar(job->ctx, target, weft_real(scale), target);
}

weft_status weft_job_convert(weft_job *job, const weft_labelled *x, weft_dtype dtype, double scale,
                             weft_labelled *copy)
{
    *copy = *x;
    copy->dtype = dtype;
    return copy_scaled(job, x, scale, copy);
}

weft_status weft_job_flatten(weft_job *job, const weft_labelled *x, double scale, double **copy)
{
    weft_labelled flat = *x;
    flat.dtype = weft_wide_type(job);
    for (int position = 0; position < x->order; position++)
        flat.strides[position] = position;
    weft_status status = copy_scaled(job, x, scale, &flat);
    *copy = flat.data;
    return status;
}

static bool is_conjugated(const weft_labelled *x)
{
    return x->conjugate && weft_is_complex(x->dtype);
}

/* Returns the number of words, or 0 if they do not fit. */
static size_t describe(const weft_labelled *const operands[3], known_plan *wanted)
{
    if (3 * (operands[0]->order + operands[1]->order + operands[2]->order + 1) > KEY_WORDS)
        return 0;
    size_t words = 0;
    for (int operand = 0; operand < 3; operand++) {
        const weft_labelled *x = operands[operand];
        wanted->key[words++] = x->order << 9 | is_conjugated(x) << 8 | (int)x->dtype;
        for (int position = 0; position < x->order; position++) {
            wanted->key[words++] = x->labels[position];
            wanted->key[words++] = x->extents[position];
            wanted->key[words++] = x->strides[position];
        }
    }
    for (size_t word = 0; word < words; word++)
        wanted->hash = wanted->hash * 31 + (uint64_t)wanted->key[word];
    return words;
}

static weft_operand operand_of(const weft_labelled *x)
{
    return (weft_operand){weft_labelled_iter(x), x->labels, is_conjugated(x)};
}

static weft_status find_plan(weft_job *job, const weft_labelled *const operands[3],
                             weft_plan **plan)
{
    if (!job->plans) {
        void *memory;
        WEFT_TRY(weft_job_keep(job, PLANS * sizeof(known_plan), &memory));
        job->plans = memset(memory, 0, PLANS * sizeof(known_plan));
    }
    known_plan wanted = {0};
    size_t words = describe(operands, &wanted);
    for (known_plan *known = job->plans; words && known < job->plans + PLANS && known->plan;
         known++)
        if (known->hash == wanted.hash &&
            memcmp(known->key, wanted.key, words * sizeof *wanted.key) == 0) {
            *plan = known->plan;
            return WEFT_OK;
        }
    weft_operand inputs[] = {operand_of(operands[0]), operand_of(operands[1])};
    WEFT_TRY(weft_plan_create(job->ctx, 2, inputs, operand_of(operands[2]), &wanted.plan));
    known_plan *oldest = &job->plans[job->planned++ % PLANS];
    weft_plan_free(oldest->plan);
    *oldest = wanted;
    *plan = wanted.plan;
    return WEFT_OK;
}

weft_status weft_job_update(weft_job *job, double alpha, const weft_labelled *a,
                            const weft_labelled *b, double beta, const weft_labelled *c)
{
    weft_plan *plan;
    WEFT_TRY(find_plan(job, (const weft_labelled *[]){a, b, c}, &plan));
    return weft_plan_execute(plan, weft_real(alpha), (const void *[]){a->data, b->data},
                             weft_real(beta), c->data);
}

weft_status weft_job_end(weft_job *job, weft_status status)
{
    for (int entry = 0; job->plans && entry < PLANS; entry++)
        weft_plan_free(job->plans[entry].plan);
    for (int block = 0; block < WEFT_JOB_BLOCKS; block++)
        weft_tensor_free(job->blocks[block]);
    if (status != WEFT_OK &&
        strncmp(weft_last_error(), job->operation, strlen(job->operation)) != 0)
        weft_set_error("%s: %s", job->operation, weft_last_error());
    return status;
}

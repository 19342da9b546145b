#include "tapp/batch.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <weft/weft.h>

weft_tapp_span weft_tapp_span_of(weft_iter iter)
{
    int64_t ends[2] = {0, 1};
    for (int mode = 0; mode < iter.order; mode++)
        if (iter.extents[mode] > 0)
            ends[iter.strides[mode] > 0] += (iter.extents[mode] - 1) * iter.strides[mode];
    size_t size = weft_dtype_size(iter.dtype);
    return (weft_tapp_span){(uintptr_t)iter.data + (uintptr_t)ends[0] * size,
                            (uintptr_t)iter.data + (uintptr_t)ends[1] * size};
}

/* The span of an operand at address 0 moves with its data. */
static weft_tapp_span moved(weft_tapp_span span, const void *data)
{
    return (weft_tapp_span){span.low + (uintptr_t)data, span.high + (uintptr_t)data};
}

static int compare_spans(const void *left, const void *right)
{
    const weft_tapp_span *a = left, *b = right;
    return (a->low > b->low) - (a->low < b->low);
}

static bool ascend_apart(const weft_tapp_span *spans, int count)
{
    for (int i = 1; i < count; i++)
        if (spans[i].low < spans[i - 1].high)
            return false;
    return true;
}

/* The spans ascend and lie apart. */
static bool meets_any(weft_tapp_span span, const weft_tapp_span *spans, int count)
{
    if (span.high <= spans[0].low || span.low >= spans[count - 1].high)
        return false;
    int low = 0;
    for (int high = count - 1; low < high;) {
        int middle = low + (high - low) / 2;
        if (spans[middle].high <= span.low)
            low = middle + 1;
        else
            high = middle;
    }
    return weft_tapp_spans_meet(span, spans[low]);
}

static bool reads_an_output(const weft_tapp_batch *batch, int input, const weft_tapp_span *outputs)
{
    const weft_tapp_plan *plan = batch->plan;
    weft_tapp_span span = weft_tapp_span_of(plan->operands[input].iter);
    for (int i = 0; batch->inputs[input] && i < batch->count; i++) {
        const void *data = batch->inputs[input][i];
        bool in_place = input == WEFT_TAPP_C && plan->c_is_like_d && data == batch->outputs[i];
        if (data && !in_place && meets_any(moved(span, data), outputs, batch->count))
            return true;
    }
    return false;
}

/* False also if there is no memory to tell. */
static bool are_independent(const weft_tapp_batch *batch)
{
    weft_tapp_span *outputs = calloc((size_t)batch->count, sizeof *outputs);
    if (!outputs)
        return false;
    weft_tapp_span span = weft_tapp_span_of(batch->plan->operands[WEFT_TAPP_D].iter);
    for (int i = 0; i < batch->count; i++)
        outputs[i] = moved(span, batch->outputs[i]);
    if (!ascend_apart(outputs, batch->count))
        qsort(outputs, (size_t)batch->count, sizeof *outputs, compare_spans);
    bool apart = ascend_apart(outputs, batch->count);
    for (int input = WEFT_TAPP_A; apart && input <= WEFT_TAPP_C; input++)
        apart = !reads_an_output(batch, input, outputs);
    free(outputs);
    return apart;
}

/* A rough time for one product, which a call's fixed cost keeps from being 0. */
static double nanoseconds_each(const weft_tapp_plan *plan)
{
    enum { CALL = 30, TERMS_PER_NANOSECOND = 24, ELEMENTS_PER_NANOSECOND = 4 };
    double sizes[WEFT_TAPP_OPERANDS], terms = 1;
    bool seen[WEFT_TAPP_OPERANDS * WEFT_MAX_ORDER] = {false};
    for (int operand = WEFT_TAPP_A; operand <= WEFT_TAPP_D; operand++) {
        const weft_operand *own = &plan->operands[operand];
        sizes[operand] = 1;
        for (int mode = 0; mode < own->iter.order; mode++) {
            sizes[operand] *= (double)own->iter.extents[mode];
            terms *= seen[own->labels[mode]] ? 1 : (double)own->iter.extents[mode];
            seen[own->labels[mode]] = true;
        }
    }
    return CALL + terms / TERMS_PER_NANOSECOND +
           (sizes[WEFT_TAPP_A] + sizes[WEFT_TAPP_B] + sizes[WEFT_TAPP_D]) / ELEMENTS_PER_NANOSECOND;
}

typedef struct sharing {
    const weft_tapp_batch *batch;
    weft_tapp_product *product;
    _Atomic weft_status failure;
} sharing;

static bool run_one(const weft_stride_iter *fibers, int64_t length, int worker, void *user)
{
    (void)length, (void)worker;
    sharing *shared = user;
    void **output = fibers[0].base;
    weft_status status = shared->product(shared->batch, (int)(output - shared->batch->outputs));
    if (status != WEFT_OK)
        shared->failure = status;
    return status == WEFT_OK;
}

/* Each fiber repeats one entry of the outputs. Weft chooses its team by the number of elements, so
 * a fiber has as many as a short formula would take that time for. */
static weft_status share(const weft_tapp_batch *batch, weft_tapp_product *product, double each)
{
    enum { ELEMENT_NANOSECONDS = 4 };
    sharing shared = {batch, product, WEFT_OK};
    const int64_t extents[] = {(int64_t)each / ELEMENT_NANOSECONDS, batch->count};
    const int64_t strides[] = {0, 1};
    weft_iter entries = {batch->outputs, WEFT_OPAQUE, 2, extents, strides, sizeof *batch->outputs};
    weft_status status =
        weft_iter_for_each_fiber(NULL, 1, &entries, 0, run_one, &shared, WEFT_PARALLEL);
    return status == WEFT_ERROR_CANCELLED ? shared.failure : status;
}

/* With plans for one thread: those for a team would each take a whole team's workspace. */
static weft_status run_side_by_side(weft_tapp_batch batch, weft_tapp_product *product, double each)
{
    weft_tapp_plan alone = *batch.plan;
    alone.product = alone.start = NULL;
    batch.plan = &alone;
    weft_context *ctx = NULL;
    weft_status status = weft_context_create(&ctx);
    if (status == WEFT_OK)
        status = weft_context_set_threads(ctx, 1);
    if (status == WEFT_OK)
        status = weft_tapp_make_plans(ctx, &alone);
    if (status == WEFT_OK)
        status = share(&batch, product, each);
    weft_plan_free(alone.product);
    weft_plan_free(alone.start);
    weft_context_free(ctx);
    return status;
}

/* Products on copies, and the scaling of a large D, take the stack of a calling thread. */
static bool fits_a_worker(const weft_tapp_plan *plan)
{
    enum { MOST_BYTES = 1 << 20 };
    weft_tapp_span span = weft_tapp_span_of(plan->operands[WEFT_TAPP_D].iter);
    return !plan->converts && !plan->operands[WEFT_TAPP_C].conjugate &&
           span.high - span.low <= MOST_BYTES;
}

/* A product that gives each thread a long share is better left to the whole team. So are a few
 * that would leave threads idle. */
static bool repays_sharing(const weft_tapp_batch *batch, double each)
{
    enum { LEAST_BATCH = 20000, LONG_SHARE = 100000, SHORT_PRODUCT = 10000 };
    if (each * batch->count < LEAST_BATCH || !fits_a_worker(batch->plan))
        return false;
    int threads = weft_context_threads(NULL);
    return threads > 1 && each < (double)LONG_SHARE * threads &&
           (batch->count >= 2 * threads || each < SHORT_PRODUCT);
}

weft_status weft_tapp_run_batch(const weft_tapp_batch *batch, weft_tapp_product *product)
{
    double each = batch->count > 1 ? nanoseconds_each(batch->plan) : 0;
    if (repays_sharing(batch, each) && are_independent(batch))
        return run_side_by_side(*batch, product, each);
    weft_status status = WEFT_OK;
    for (int i = 0; i < batch->count && status == WEFT_OK; i++)
        status = product(batch, i);
    return status;
}

#include "product.h"

#include "dtypes.h"
#include "explain.h"
#include "input.h"
#include "progress.h"

#include <inttypes.h>

void product_read(product *job, bool matrix)
{
    const call *given = job->given;
    job->target = output_prepare(given, option_text(given, "output"), false);
    job->factors[0] = input_read(given, given->operands[0], false);
    job->factors[1] = input_read(given, given->operands[1], matrix);
}

int product_mode(const call *given)
{
    int mode = (int)option_integer(given, "mode", 0, WEFT_MAX_ORDER - 1, -1);
    if (mode < 0)
        fail_usage(given->command->name, "%s needs --mode", given->command->name);
    return mode;
}

static int64_t paired_extent(const product *job, int side, int pair)
{
    const char *source = job->given->operands[side];
    int mode = job->modes[side][pair], order = weft_tensor_order(job->factors[side]);
    if (mode >= order)
        fail("%s has no mode %d: its order is %d, and modes count from 0", source, mode, order);
    for (int earlier = 0; earlier < pair; earlier++)
        if (job->modes[side][earlier] == mode)
            fail("mode %d of %s is listed twice", mode, source);
    return weft_tensor_extents(job->factors[side])[mode];
}

/* Checked here, where the messages can name the files. */
static long double count_terms(const product *job)
{
    long double terms = 1;
    for (int pair = 0; pair < job->pairs; pair++) {
        int64_t left = paired_extent(job, 0, pair), right = paired_extent(job, 1, pair);
        if (left != right)
            fail("mode %d of %s has extent %" PRId64 ", but mode %d of %s has extent %" PRId64,
                 job->modes[0][pair], job->given->operands[0], left, job->modes[1][pair],
                 job->given->operands[1], right);
        terms *= (long double)left;
    }
    return terms;
}

/* The result's modes. */
typedef struct outline {
    int order;
    int labels[2 * WEFT_MAX_ORDER];
    int64_t extents[2 * WEFT_MAX_ORDER], strides[2 * WEFT_MAX_ORDER];
} outline;

/* A pair's label is its number, and the free modes' labels follow. */
static void label_modes(const product *job, int labels[2][WEFT_MAX_ORDER], outline *result)
{
    for (int side = 0; side < 2; side++) {
        weft_iter factor = weft_tensor_iter(job->factors[side]);
        for (int mode = 0; mode < factor.order; mode++) {
            int pair = 0;
            while (pair < job->pairs && job->modes[side][pair] != mode)
                pair++;
            labels[side][mode] = pair < job->pairs ? pair : job->pairs + result->order;
            if (pair < job->pairs)
                continue;
            int place = result->order++;
            for (; side == 1 && job->in_place && place > job->modes[0][0]; place--) {
                result->labels[place] = result->labels[place - 1];
                result->extents[place] = result->extents[place - 1];
            }
            result->labels[place] = labels[side][mode];
            result->extents[place] = factor.extents[mode];
        }
    }
}

static void explain(const product *job)
{
    int labels[2][WEFT_MAX_ORDER];
    outline result = {.order = 0};
    label_modes(job, labels, &result);

    weft_operand inputs[] = {{weft_tensor_iter(job->factors[0]), labels[0], false},
                             {weft_tensor_iter(job->factors[1]), labels[1], false}};
    weft_iter shape =
        describe_result(job->factors[0], result.order, result.extents, result.strides);
    weft_plan *plan;
    check(weft_plan_create(job->given->ctx, 2, inputs, (weft_operand){shape, result.labels, false},
                           &plan));
    explain_plan(plan);
}

void product_finish(product *job, weft_status (*compute)(const product *job, weft_tensor **result))
{
    weft_tensor *result = NULL;
    unify_types(job->given, 2, job->factors, count_terms(job));
    progress_start("computing", job->given->command->name);
    if (option_text(job->given, "explain"))
        explain(job);
    else
        check(compute(job, &result));
    weft_tensor_free(job->factors[0]);
    weft_tensor_free(job->factors[1]);
    output_write_one(&job->target, "C", result);
}

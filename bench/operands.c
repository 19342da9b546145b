/* The operands of a case: their layout, their check, and the timing of a plan on them. */
#include "shapes.h"

#include "base/dtype.h"
#include "base/scalar.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* In the mixed layout the second operand is last-order and the others first-order. A view leaves
 * out the first and last index of its two fastest modes, as the interior of a grid does. */
static void lay_out(bench_layout layout, int which, bench_operands *made)
{
    int order = made->operands[which].iter.order;
    bool last = layout == LAYOUT_LAST || (layout == LAYOUT_MIXED && which == 1);
    int64_t stride = 1;
    made->starts[which] = 0;
    for (int i = 0; i < order; i++) {
        int mode = last ? order - 1 - i : i;
        int64_t margin = layout == LAYOUT_VIEW && i < 2;
        made->strides[which][mode] = stride;
        made->starts[which] += margin * stride;
        stride *= made->extents[which][mode] + 2 * margin;
    }
    made->sizes[which] = stride;
}

void bench_operands_describe(const bench_shape *shape, bench_operands *made)
{
    *made = (bench_operands){.shape = shape};
    for (int i = 0; i <= shape->count; i++) {
        int order = (int)strlen(shape->terms[i]);
        for (int mode = 0; mode < order; mode++) {
            made->labels[i][mode] = bench_label(shape->terms[i][mode]);
            made->extents[i][mode] = shape->extents[made->labels[i][mode]];
        }
        made->operands[i] =
            (weft_operand){{NULL, shape->dtype, order, made->extents[i], made->strides[i], 0},
                           made->labels[i],
                           false};
        lay_out(shape->layout, i, made);
    }
}

void bench_operands_create(const bench_shape *shape, bench_operands *made)
{
    enum { PAGE = 4096, MISALIGNMENT = 16 };
    bench_operands_describe(shape, made);
    size_t size = weft_dtype_size(shape->dtype), offsets[MOST_OPERANDS + 1] = {0};
    for (int i = 0; i <= shape->count; i++)
        offsets[i + 1] =
            offsets[i] + (((size_t)made->sizes[i] * size + MISALIGNMENT) / PAGE + 1) * PAGE;
    char *arena = bench_arena(offsets[shape->count + 1]) + (shape->unaligned ? MISALIGNMENT : 0);
    if (shape->same)
        offsets[1] = offsets[0];
    for (int i = 0; i <= shape->count; i++) {
        bench_randomise(shape->dtype, arena + offsets[i], made->sizes[i]);
        made->operands[i].iter.data = arena + offsets[i] + (size_t)made->starts[i] * size;
        if (i < shape->count)
            made->inputs[i] = made->operands[i].iter.data;
    }
}

void bench_operands_narrow(const bench_operands *whole, const bench_shape *shape,
                           bench_operands *made)
{
    bench_operands_describe(shape, made);
    memcpy(made->strides, whole->strides, sizeof made->strides);
    memcpy(made->inputs, whole->inputs, sizeof made->inputs);
    for (int i = 0; i <= shape->count; i++)
        made->operands[i].iter.data = whole->operands[i].iter.data;
}

static char *element_of(const bench_operands *made, int which, const int64_t *index)
{
    const weft_iter *iter = &made->operands[which].iter;
    int64_t offset = 0;
    for (int mode = 0; mode < iter->order; mode++)
        offset += index[made->labels[which][mode]] * iter->strides[mode];
    return (char *)iter->data + offset * (int64_t)weft_dtype_size(iter->dtype);
}

static double _Complex value_of(const bench_operands *made, int which, const int64_t *index)
{
    weft_scalar value =
        weft_scalar_load(made->operands[which].iter.dtype, element_of(made, which, index));
    if (value.dtype == WEFT_I64)
        return (double)value.as.i64;
    return value.as.c128[0] + value.as.c128[1] * I;
}

/* Adds up the terms over the summed letters from `letter` on, and their squares. */
static double _Complex sum_from(const bench_operands *made, int letter, int64_t *index,
                                double *squares)
{
    const bench_shape *shape = made->shape;
    while (letter < MOST_LETTERS &&
           (!shape->extents[letter] || strchr(shape->terms[shape->count], BENCH_LETTERS[letter])))
        letter++;
    if (letter >= MOST_LETTERS) {
        double _Complex term = 1;
        for (int i = 0; i < shape->count; i++)
            term *= value_of(made, i, index);
        *squares += creal(term * conj(term));
        return term;
    }
    double _Complex sum = 0;
    for (index[letter] = 0; index[letter] < shape->extents[letter]; index[letter]++)
        sum += sum_from(made, letter + 1, index, squares);
    return sum;
}

void bench_operands_verify(const bench_operands *made)
{
    enum { SAMPLES = 200 };
    const bench_shape *shape = made->shape;
    weft_dtype dtype = made->operands[0].iter.dtype;
    double tolerance = dtype == WEFT_F32 || dtype == WEFT_C64 ? 1e-4 : 1e-11, start = bench_now();
    char *checked[SAMPLES];
    int count = 0;
    for (uint64_t state = 1; count < SAMPLES && (count < 2 || bench_now() - start < 0.02);
         count++) {
        /* The last element, then others at random. */
        int64_t index[MOST_LETTERS];
        for (int letter = 0; letter < MOST_LETTERS; letter++) {
            int64_t extent = shape->extents[letter] ? shape->extents[letter] : 1;
            state = state * UINT64_C(6364136223846793005) + 1;
            index[letter] = count ? (int64_t)(state >> 33) % extent : extent - 1;
        }
        double squares = 0;
        double _Complex found = value_of(made, shape->count, index);
        double _Complex expected = sum_from(made, 0, index, &squares);
        if (!(cabs(found - expected) <= tolerance * (sqrt(squares) + cabs(expected))))
            bench_fail("%s gave %.17g where plain loops give %.17g", shape->name, creal(found),
                       creal(expected));
        checked[count] = element_of(made, shape->count, index);
    }
    while (count-- > 0)
        memset(checked[count], 0x7f, weft_dtype_size(dtype));
}

typedef struct execution {
    const weft_plan *plan;
    const bench_operands *made;
} execution;

void bench_operands_execute(const bench_operands *made, const weft_plan *plan)
{
    bench_check(weft_plan_execute(plan, weft_int(1), made->inputs, weft_int(0),
                                  made->operands[made->shape->count].iter.data));
}

static void execute(void *argument)
{
    const execution *run = argument;
    bench_operands_execute(run->made, run->plan);
}

static weft_plan *plan_for(const bench_options *options, const bench_operands *made,
                           const weft_context *ctx, bench_result *result)
{
    int count = made->shape->count;
    weft_plan *plan;
    bench_check(weft_plan_create(ctx, count, made->operands, made->operands[count], &plan));
    if (options->explain)
        bench_check(weft_plan_print(plan, stdout));
    *result = bench_shape_work(made->shape);
    result->threads = ctx->threads;
    return plan;
}

bench_result bench_operands_measure(const bench_options *options, const bench_operands *made,
                                    const weft_context *ctx)
{
    bench_result result;
    weft_plan *plan = plan_for(options, made, ctx, &result);
    result.seconds = bench_time(options->seconds, execute, &(execution){plan, made});
    bench_operands_verify(made);
    weft_plan_free(plan);
    return result;
}

typedef struct teams {
    const bench_operands *made[MOST_TEAMS];
    weft_plan *plans[MOST_TEAMS];
    bool verified[MOST_TEAMS];
} teams;

static double time_team(void *argument, int team, double seconds)
{
    teams *all = argument;
    double best = bench_time(seconds, execute, &(execution){all->plans[team], all->made[team]});
    if (!all->verified[team])
        bench_operands_verify(all->made[team]);
    all->verified[team] = true;
    return best;
}

void bench_run_teams(const bench_options *options, const bench_operands *made, bool one_each)
{
    teams all = {0};
    bench_result results[MOST_TEAMS];
    for (int i = 0; i < options->team_count; i++) {
        weft_context ctx = bench_context(options->teams[i]);
        all.made[i] = &made[one_each ? i : 0];
        all.plans[i] = plan_for(options, all.made[i], &ctx, &results[i]);
    }
    bench_time_teams(options, time_team, &all, results);
    for (int i = 0; i < options->team_count; i++) {
        bench_row(options, &results[i]);
        weft_plan_free(all.plans[i]);
    }
}

void bench_run_shape(const bench_options *options, const bench_shape *shape)
{
    bench_operands made;
    bench_operands_create(shape, &made);
    bench_run_teams(options, &made, false);
}

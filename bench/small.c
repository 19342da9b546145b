/* The suite of small products, where the cost of the call shows. */
#include "shapes.h"

#include <string.h>

typedef struct call {
    const bench_operands *made;
    weft_context ctx;
} call;

static void call_einsum(void *argument)
{
    const call *c = argument;
    const weft_operand *operands = c->made->operands;
    int count = c->made->shape->count;
    weft_iter inputs[MOST_INPUTS];
    for (int i = 0; i < count; i++)
        inputs[i] = operands[i].iter;
    bench_check(
        weft_iter_einsum(&c->ctx, c->made->shape->spec, count, inputs, operands[count].iter));
}

/* The matrix product that anyone would write, with extents known only at run time. */
static void call_plain_loops(void *argument)
{
    const bench_operands *made = ((const call *)argument)->made;
    const double *a = made->inputs[0], *b = made->inputs[1];
    double *c = made->operands[2].iter.data;
    int64_t m = made->extents[0][0], k = made->extents[0][1], n = made->extents[1][1];
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < m; i++) {
            double sum = 0;
            for (int64_t l = 0; l < k; l++)
                sum += a[i + l * m] * b[l + j * k];
            c[i + j * m] = sum;
        }
}

static void report_call(const bench_options *options, call *c, void (*run)(void *), const char *how)
{
    char name[192];
    (void)snprintf(name, sizeof name, "%s %s", c->made->shape->name, how);
    bench_result result = bench_shape_work(c->made->shape);
    result.name = name;
    result.threads = c->ctx.threads;
    result.seconds = bench_time(options->seconds, run, c);
    bench_operands_verify(c->made);
    bench_row(options, &result);
}

static void run_small(const bench_options *options, const bench_shape *shape)
{
    bench_run_shape(options, shape);
    bench_operands made;
    bench_operands_create(shape, &made);
    for (int i = 0; i < options->team_count; i++)
        report_call(options, &(call){&made, bench_context(options->teams[i])}, call_einsum,
                    "unplanned");
    if (strcmp(shape->spec, "ac,cb->ab") == 0 && shape->dtype == WEFT_F64 &&
        shape->layout == LAYOUT_FIRST)
        report_call(options, &(call){&made, bench_context(1)}, call_plain_loops, "plain loops");
}

void bench_small(const bench_options *options)
{
    bench_options brief = *options;
    brief.seconds /= 4;
    bench_table_begin("small", "Small products, planned and unplanned (they run in cache, so the "
                               "roofline does not bound them)");
    bench_each_shape(&brief, "small", run_small);
}

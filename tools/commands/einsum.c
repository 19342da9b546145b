#include "../dtypes.h"
#include "../explain.h"
#include "../input.h"
#include "../output.h"
#include "../progress.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct network {
    const char *spec;
    int count;
    weft_tensor **tensors;
    weft_iter *iters;
    int order; /* of the result */
    int64_t extents[WEFT_MAX_ORDER];
} network;

static void describe_inputs(network *job)
{
    for (int i = 0; i < job->count; i++)
        job->iters[i] = weft_tensor_iter(job->tensors[i]);
}

/* The library gives a letter's extent, after broadcasting, as that of a result which keeps it. */
static int64_t extent_of(const network *job, int inputs_length, char letter)
{
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    char *spec = format_text("%.*s->%c...", inputs_length, job->spec, letter);
    check(weft_einsum_shape(spec, job->count, job->iters, &order, extents));
    free(spec);
    return extents[0];
}

/* The number of products in one element of the result. */
static long double count_terms(const network *job)
{
    const char *spec = job->spec, *arrow = strstr(spec, "->");
    int length = (int)(arrow ? arrow - spec : (ptrdiff_t)strlen(spec));
    long double terms = 1;
    for (const char *next = spec; next < spec + length; next++) {
        bool summed = arrow ? !strchr(arrow, *next) : strrchr(spec, *next) != next;
        if (isalpha((unsigned char)*next) && strchr(spec, *next) == next && summed)
            terms *= (long double)extent_of(job, length, *next);
    }
    return terms;
}

static void explain(const call *given, network *job)
{
    int64_t strides[WEFT_MAX_ORDER];
    weft_iter shape = describe_result(job->tensors[0], job->order, job->extents, strides);
    weft_plan *plan;
    describe_inputs(job);
    check(weft_einsum_plan(given->ctx, job->spec, job->count, job->iters, shape, &plan));
    explain_plan(plan);
}

static void run(call *given)
{
    output target = output_prepare(given, option_text(given, "output"), false);
    network job = {.spec = given->operands[0], .count = given->operand_count - 1};
    job.tensors = allocate((size_t)job.count, sizeof(weft_tensor *));
    job.iters = allocate((size_t)job.count, sizeof(weft_iter));
    for (int i = 0; i < job.count; i++)
        job.tensors[i] = input_read(given, given->operands[1 + i], false);
    describe_inputs(&job);
    check(weft_einsum_shape(job.spec, job.count, job.iters, &job.order, job.extents));
    unify_types(given, job.count, job.tensors, count_terms(&job));

    weft_tensor *result = NULL;
    progress_start("computing", "einsum");
    if (option_text(given, "explain"))
        explain(given, &job);
    else
        check(weft_einsum(given->ctx, job.spec, job.count, job.tensors, &result));
    for (int i = 0; i < job.count; i++)
        weft_tensor_free(job.tensors[i]);
    free((void *)job.tensors);
    free(job.iters);
    output_write_one(&target, "C", result);
}

const subcommand einsum_command = {
    .name = "einsum",
    .synopsis = "'SPEC' FILE... [OPTION]...",
    .summary = "contract any number of tensors, in Einstein's notation",
    .description = "Compute what numpy.einsum(SPEC, FILE...) does, choosing the order of the\n"
                   "pairwise products. Quote SPEC, or the shell takes its > for a redirection.\n"
                   "Types are chosen as by ttt.",
    .examples = "  weft einsum 'ij,jk->ik' A.csv B.csv -o C.csv\n"
                "  weft einsum 'ijk,ia,jb->abk' data.mat:X U.npy V.npy --explain\n",
    .fewest_operands = 2,
    .most_operands = INT32_MAX,
    .takes = TAKES_COMPUTING | TAKES_EXPLAIN,
    .run = run,
};

#include "../dtypes.h"
#include "../explain.h"
#include "../input.h"
#include "../output.h"
#include "../progress.h"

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

/* A mode that a letter names. The letter is known by its bytes in UTF-8. */
typedef struct use {
    char letter[5];
    int64_t extent;
} use;

static int compare_uses(const void *first, const void *second)
{
    return strcmp(((const use *)first)->letter, ((const use *)second)->letter);
}

static bool continues_character(char byte)
{
    return (byte & 0xC0) == 0x80;
}

static bool begins_letter(char byte)
{
    return !strchr(" .", byte) && !continues_character(byte);
}

/* Lists the uses in the inputs of an expression that the library has accepted. */
static size_t list_uses(const network *job, use *uses)
{
    use *found = uses;
    const char *term = job->spec;
    for (const weft_iter *input = job->iters; input < job->iters + job->count; input++) {
        size_t length = strcspn(term, ",-");
        int letters = 0, passed = 0, unnamed = 0;
        for (size_t i = 0; i < length; i++)
            letters += begins_letter(term[i]);
        for (size_t i = 0; i < length; i++) {
            unnamed = term[i] == '.' ? input->order - letters : unnamed;
            if (!begins_letter(term[i]))
                continue;
            for (size_t byte = 0; byte == 0 || continues_character(term[i + byte]); byte++)
                found->letter[byte] = term[i + byte];
            found++->extent = input->extents[unnamed + passed++];
        }
        term += length + 1;
    }
    return (size_t)(found - uses);
}

/* The number of products in one element of the result. */
static long double count_terms(const network *job)
{
    const char *arrow = strstr(job->spec, "->");
    use *uses = allocate(strlen(job->spec), sizeof *uses);
    size_t count = list_uses(job, uses);
    qsort(uses, count, sizeof *uses, compare_uses);
    long double terms = 1;
    for (size_t first = 0, next = 0; first < count; first = next) {
        int64_t extent = 1;
        for (; next < count && compare_uses(&uses[first], &uses[next]) == 0; next++)
            extent = extent == 1 ? uses[next].extent : extent;
        if (arrow ? !strstr(arrow, uses[first].letter) : next - first > 1)
            terms *= (long double)extent;
    }
    free(uses);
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

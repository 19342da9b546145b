#include "../product.h"

static weft_status compute(const product *job, weft_tensor **result)
{
    return weft_ttv(job->given->ctx, job->factors[0], job->factors[1], job->modes[0][0], result);
}

/* MATLAB's files hold a vector as a row or a column. */
static void flatten_vector(const call *given, weft_tensor **vector)
{
    weft_iter stored = weft_tensor_iter(*vector);
    int long_modes = 0;
    for (int mode = 0; mode < stored.order; mode++)
        long_modes += stored.extents[mode] != 1;
    if (long_modes > 1)
        fail("%s is no vector: %d of its extents are not 1", given->operands[1], long_modes);
    weft_tensor *flat;
    check(weft_clone(given->ctx, *vector, &flat));
    check(weft_reshape(given->ctx, flat, WEFT_SHAPE(weft_tensor_size(*vector))));
    weft_tensor_free(*vector);
    *vector = flat;
}

static void run(call *given)
{
    product job = {.given = given, .pairs = 1, .modes = {{product_mode(given)}, {0}}};
    product_read(&job, false);
    flatten_vector(given, &job.factors[1]);
    product_finish(&job, compute);
}

const subcommand ttv_command = {
    .name = "ttv",
    .synopsis = "A VECTOR --mode M [OPTION]...",
    .summary = "multiply a tensor by a vector along one mode",
    .description =
        "Contract mode M of A with a vector, which may be a row or a column. The result\n"
        "lacks that mode. Types are chosen as by ttt.",
    .examples = "  weft ttv cube.npy weights.csv --mode 2 -o image.npy\n",
    .fewest_operands = 2,
    .most_operands = 2,
    .takes = TAKES_COMPUTING | TAKES_EXPLAIN,
    .options = (const option[]){{"mode", 'm', "M", "the mode of A, from 0"}, {0}},
    .run = run,
};

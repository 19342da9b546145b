#include "../product.h"

static weft_status compute(const product *job, weft_tensor **result)
{
    static const int orientations[2][2] = {{1, 0}, {0, 1}};
    weft_tensor *matrix;
    check(weft_view_permuted(job->factors[1], orientations[job->modes[1][0]], &matrix));
    weft_status status =
        weft_ttm(job->given->ctx, job->factors[0], matrix, job->modes[0][0], result);
    weft_tensor_free(matrix);
    return status;
}

static void run(call *given)
{
    product job = {.given = given,
                   .pairs = 1,
                   .modes = {{product_mode(given)}, {option_text(given, "transpose") ? 0 : 1}},
                   .in_place = true};
    product_read(&job, true);
    if (weft_tensor_order(job.factors[1]) != 2)
        fail("%s is no matrix: its order is %d", given->operands[1],
             weft_tensor_order(job.factors[1]));
    product_finish(&job, compute);
}

const subcommand ttm_command = {
    .name = "ttm",
    .synopsis = "A MATRIX --mode M [OPTION]...",
    .summary = "multiply a tensor by a matrix along one mode",
    .description = "Contract mode M of A, of extent n, with the columns of a k x n matrix. In the\n"
                   "result that mode has extent k. Types are chosen as by ttt.",
    .examples = "  weft ttm cube.npy filters.csv --mode 2 -o filtered.npy\n"
                "  weft ttm data.mat:X data.mat:U --mode 0 --transpose -o core.mat:G\n",
    .fewest_operands = 2,
    .most_operands = 2,
    .takes = TAKES_COMPUTING | TAKES_EXPLAIN,
    .options =
        (const option[]){{"transpose", 0, NULL, "the matrix is n x k; nothing is conjugated"},
                         {"mode", 'm', "M", "the mode of A, from 0"},
                         {0}},
    .run = run,
};

/* svd and qr. */
#include "../decomposition.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static void run(call *given)
{
    const char *name = given->command->name;
    int rows[WEFT_MAX_ORDER] = {0}, count = option_modes(given, "rows", rows);
    int64_t rank = option_integer(given, "rank", 1, INT64_MAX, 0);
    decomposition job = {.given = given};
    decomposition_begin(&job);
    if (count < 0 && weft_tensor_order(job.a) != 2)
        fail("%s has %d modes, so --rows must say which of them are the rows", given->operands[0],
             weft_tensor_order(job.a));
    count = count < 0 ? 1 : count;
    bool is_svd = strcmp(name, "svd") == 0;
    weft_tensor *left = NULL, *values = NULL, *right = NULL;
    double discarded;
    check(is_svd ? job.library.svd(given->ctx, job.a, count, rows, rank, job.max_error, &left,
                                   &values, &right, &discarded)
                 : job.library.qr(given->ctx, job.a, count, rows, rank, job.max_error, &left,
                                  &right, &discarded));
    job.report.error = sqrt(discarded);
    decomposition_check_tolerance(&job, "rank");
    const variable parts[] = {
        {is_svd ? "u" : "q", left}, {is_svd ? "v" : "r", right}, {"s", values}};
    decomposition_write(&job, 2 + is_svd, parts);
    printf("rank: %" PRId64 "\ndiscarded weight: %.7g\nrelative error: %.7g\n",
           weft_tensor_extents(right)[0], discarded, job.report.error);
    decomposition_end(&job, 2 + is_svd, parts);
}

static const option options[] = {
    {"rows", 0, "LIST", "the modes that are the rows (default for a matrix: 0)"},
    {"rank", 0, "R", "keep at most R indices of the bond"},
    {"tolerance", 0, "X", "keep the fewest for a relative error of at most X"},
    {0}};

const subcommand svd_command = {
    .name = "svd",
    .synopsis = "A --rows LIST [--rank R] [--tolerance X] [-o DIR] [OPTION]...",
    .summary = "take the singular value decomposition across a split",
    .description = "Take A as a matrix whose rows are the listed modes. Write u.npy, with those\n"
                   "modes and a new bond; the singular values s.npy; and v.npy, with the bond and\n"
                   "the other modes. A is the sum over the bond of u * s * v. Print the discarded\n"
                   "weight, which is the square of the relative error. Integers become float64.",
    .examples = "  weft svd theta.npy --rows 0,1 --rank 64 -o split\n",
    .fewest_operands = 1,
    .most_operands = 1,
    .takes = TAKES_PARTS | TAKES_INPUT | TAKES_THREADS,
    .options = options,
    .run = run,
};

const subcommand qr_command = {
    .name = "qr",
    .synopsis = "A --rows LIST [--rank R] [--tolerance X] [-o DIR] [OPTION]...",
    .summary = "take the QR factorisation across a split",
    .description =
        "Take A as a matrix whose rows are the listed modes. Write the orthonormal q.npy,\n"
        "with those modes and a new bond, and r.npy, with the bond and the other modes.\n"
        "With a limit, the columns are pivoted. Print the discarded weight, which is the\n"
        "square of the relative error. Integers become float64.",
    .examples = "  weft qr site.npy --rows 0,1 -o split\n",
    .fewest_operands = 1,
    .most_operands = 1,
    .takes = TAKES_PARTS | TAKES_INPUT | TAKES_THREADS,
    .options = options,
    .run = run,
};

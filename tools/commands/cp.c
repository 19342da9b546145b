#include "../decomposition.h"

static void run(call *given)
{
    if (!option_text(given, "rank"))
        fail_usage("cp", "cp needs --rank, the number of components");
    int64_t rank = option_integer(given, "rank", 1, 32768, 0);
    int modes[WEFT_MAX_ORDER], count = option_modes(given, "nonnegative-modes", modes);
    bool all = option_text(given, "nonnegative");
    if (all && count >= 0)
        fail_usage("cp", "--nonnegative is for all modes, so it takes no --nonnegative-modes");
    decomposition job = {.given = given};
    decomposition_begin(&job);
    if (all || count >= 0)
        check(job.library.set_nonnegative(job.settings, all ? WEFT_EVERY_MODE : count, modes));
    check(job.library.cp(given->ctx, job.a, rank, &job.options, job.settings, &job.middle,
                         job.factors, &job.report));
    decomposition_finish(&job, "weights");
}

const subcommand cp_command = {
    .name = "cp",
    .synopsis = "A --rank R [-o DIR] [OPTION]...",
    .summary = "fit a sum of rank-one tensors (CP, PARAFAC)",
    .description =
        "Fit a weighted sum of R outer products to A, by alternating least squares. Print\n"
        "the relative error and the compression, and write weights.npy, factor0.npy,\n"
        "factor1.npy, ... with one column per component. Integers become float64.",
    .examples = "  weft cp cube.npy --rank 8 -o model\n"
                "  weft cp gappy.npy --rank 3 --missing nan --nonnegative -o model\n"
                "  weft cp data.mat:X --rank 3 --seed 1 --sweeps 100 -o model.mat\n",
    .fewest_operands = 1,
    .most_operands = 1,
    .takes = TAKES_PARTS | TAKES_SWEEPS | TAKES_INPUT | TAKES_THREADS,
    .options =
        (const option[]){{"rank", 0, "R", "the number of components"},
                         {"nonnegative", 0, NULL, "keep all factors from being negative"},
                         {"nonnegative-modes", 0, "LIST", "only these factors may not be negative"},
                         {0}},
    .run = run,
};

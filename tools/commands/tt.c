#include "../decomposition.h"

#include <string.h>

/* One rank serves all bonds. A list may have the ends' ranks of 1, as TensorLy's has. */
static void spread_ranks(const call *given, int order, int count, int64_t *ranks)
{
    if (count == order + 1 && ranks[0] == 1 && ranks[order] == 1)
        memmove(ranks, ranks + 1, (size_t)order * sizeof *ranks);
    else if (count > 1 && count != order - 1)
        fail(
            "%s has %d modes, but --ranks lists %d: give one rank for each of the %d bonds between "
            "them, or one for all",
            given->operands[0], order, count, order - 1);
    for (int bond = 1; count == 1 && bond < order - 1; bond++)
        ranks[bond] = ranks[0];
}

static void run(call *given)
{
    int64_t ranks[WEFT_MAX_ORDER + 1];
    int count = option_ranks(given, ranks);
    if (count == 0 && option_tolerance(given) == 0)
        fail_usage("tt", "tt needs --ranks or --tolerance");
    decomposition job = {.given = given};
    decomposition_begin(&job);
    if (weft_tensor_order(job.a) > 1)
        spread_ranks(given, weft_tensor_order(job.a), count, ranks);
    check(job.library.tt(given->ctx, job.a, count > 0 ? ranks : NULL, job.max_error, &job.options,
                         job.factors, &job.report));
    decomposition_check_tolerance(&job, "ranks");
    decomposition_finish(&job, NULL);
}

const subcommand tt_command = {
    .name = "tt",
    .synopsis = "A (--ranks R,R,... | --tolerance X) [-o DIR] [OPTION]...",
    .summary = "compress into a chain of small cores (tensor train)",
    .description =
        "Split A into one core per mode, joined by bonds, by TT-SVD. Print the ranks of\n"
        "the bonds, the relative error and the compression, and write core0.npy,\n"
        "core1.npy, ... of extents rank x extent x rank. Integers become float64.\n"
        "With --tolerance, --ranks is a cap.",
    .examples = "  weft tt cube.npy --tolerance 0.01 -o model\n"
                "  weft tt state.npy --ranks 16 -o model.npz\n",
    .fewest_operands = 1,
    .most_operands = 1,
    .takes = TAKES_PARTS | TAKES_INPUT | TAKES_THREADS,
    .options =
        (const option[]){{"ranks", 0, "R,R,...", "the largest rank of each bond, or of all"},
                         {"tolerance", 0, "X", "choose ranks for a relative error of at most X"},
                         {"verbose", 'v', NULL, "print the error after every mode"},
                         {0}},
    .run = run,
};

#include "../decomposition.h"

/* Sweeps can only lower the error of the ranks that the tolerance gives, so they are optional. */
static void fit(decomposition *job, const int64_t *ranks)
{
    const double max_error = job->max_error;
    const weft_context *ctx = job->given->ctx;
    if (max_error > 0) {
        check(job->library.st_hosvd(ctx, job->a, ranks, max_error, &job->options, &job->middle,
                                    job->factors, &job->report));
        ranks = weft_tensor_extents(job->middle);
        job->options.start = WEFT_DECOMP_GIVEN;
    }
    if (max_error == 0 || job->options.sweeps > 0 || job->options.tolerance > 0)
        check(job->library.tucker(ctx, job->a, ranks, &job->options, job->settings, &job->middle,
                                  job->factors, &job->report));
}

static void run(call *given)
{
    int64_t ranks[WEFT_MAX_ORDER + 1];
    int count = option_ranks(given, ranks);
    double max_error = option_tolerance(given);
    if (count == 0 && max_error == 0)
        fail_usage("tucker", "tucker needs --ranks or --tolerance");
    if (max_error > 0 && (option_text(given, "seed") || option_text(given, "starts")))
        fail_usage("tucker", "--tolerance has no random start, so it takes no --seed or --starts");
    if (max_error > 0 && (option_text(given, "missing") || option_text(given, "mask")))
        fail_usage(
            "tucker",
            "--tolerance needs every entry to choose the ranks: with gaps, give --ranks alone");

    decomposition job = {.given = given};
    decomposition_begin(&job);
    int order = weft_tensor_order(job.a);
    if (count > 0 && count != order)
        fail("%s has %d modes, but --ranks lists %d: give one rank for each", given->operands[0],
             order, count);
    fit(&job, count > 0 ? ranks : NULL);
    decomposition_check_tolerance(&job, "ranks");
    decomposition_finish(&job, "core");
}

const subcommand tucker_command = {
    .name = "tucker",
    .synopsis = "A (--ranks R,R,... | --tolerance X) [-o DIR] [OPTION]...",
    .summary = "compress into a core and a factor per mode (Tucker)",
    .description =
        "Fit a small core times one orthonormal factor per mode to A. Print the relative\n"
        "error and the compression, and write core.npy, factor0.npy, factor1.npy, ...\n"
        "with one column per component. Integers become float64.\n"
        "With --tolerance, --ranks is a cap, and sweeps run only if they are asked for.",
    .examples = "  weft tucker cube.npy --ranks 20,20,10 -o model\n"
                "  weft tucker cube.npy --tolerance 0.01 -o model.npz\n",
    .fewest_operands = 1,
    .most_operands = 1,
    .takes = TAKES_PARTS | TAKES_SWEEPS | TAKES_INPUT | TAKES_THREADS,
    .options =
        (const option[]){{"ranks", 0, "R,R,...", "the extents of the core, one per mode"},
                         {"tolerance", 0, "X", "choose ranks for a relative error of at most X"},
                         {0}},
    .run = run,
};

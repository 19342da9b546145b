#include "../dtypes.h"
#include "../input.h"
#include "../output.h"
#include "../progress.h"

#include <limits.h>

static void write_fit(output *target, double lambda, int order, weft_tensor *const *vectors)
{
    weft_tensor *weight;
    check(weft_tensor_wrap(NULL, (weft_iter){.data = &lambda, .dtype = WEFT_F64}, NULL, NULL,
                           &weight));
    char names[WEFT_MAX_ORDER][16];
    variable results[1 + WEFT_MAX_ORDER] = {{"lambda", weight}};
    for (int mode = 0; mode < order; mode++) {
        (void)snprintf(names[mode], sizeof names[mode], "u%d", mode);
        results[1 + mode] = (variable){names[mode], vectors[mode]};
    }
    output_write(target, 1 + order, results);
    weft_tensor_free(weight);
}

static void run(call *given)
{
    weft_hopm_options options = {.sweeps = (int)option_integer(given, "sweeps", 1, INT_MAX, 0),
                                 .tolerance = option_real(given, "tolerance", 0)};
    weft_dtype chosen = option_dtype(given);
    if (chosen && is_integer(chosen))
        fail_usage("hopm", "hopm needs a floating --dtype, not %s", weft_dtype_name(chosen));
    output target = output_prepare(given, option_text(given, "output"), true);
    weft_tensor *a = input_read(given, given->operands[0], false);
    if (is_integer(weft_tensor_dtype(a)))
        convert_tensor(given, given->operands[0], WEFT_F64, &a);

    weft_tensor *vectors[WEFT_MAX_ORDER] = {NULL};
    weft_hopm_report report;
    progress_start("computing", "hopm");
    check(weft_hopm(given->ctx, a, &options, vectors, &report));
    if (!report.converged && (options.tolerance > 0 || options.sweeps == 0))
        warn("lambda has not settled after %d sweeps: allow more with --sweeps", report.sweeps);
    write_fit(&target, report.lambda, weft_tensor_order(a), vectors);
    for (int mode = 0; mode < weft_tensor_order(a); mode++)
        weft_tensor_free(vectors[mode]);
    weft_tensor_free(a);
}

const subcommand hopm_command = {
    .name = "hopm",
    .synopsis = "A [OPTION]...",
    .summary = "fit a rank-one tensor by the higher-order power method",
    .description =
        "Fit lambda * u0 o u1 o ... to A, where each vector has norm 1. The results are\n"
        "named lambda, u0, u1 and so on, and go to a .npz, .mat or .m file. Integers\n"
        "are converted to float64.",
    .examples = "  weft hopm cube.npy -o fit.npz\n"
                "  weft hopm data.mat:X --sweeps 50 --tolerance 1e-8\n",
    .fewest_operands = 1,
    .most_operands = 1,
    .takes = TAKES_COMPUTING,
    .options =
        (const option[]){{"sweeps", 0, "N", "run N sweeps, or fewer with --tolerance"},
                         {"tolerance", 0, "X", "stop once lambda changes by at most X * lambda"},
                         {0}},
    .run = run,
};

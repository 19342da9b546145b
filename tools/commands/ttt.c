#include "../product.h"

static weft_status compute(const product *job, weft_tensor **result)
{
    return weft_ttt(job->given->ctx, job->factors[0], job->factors[1], job->pairs, job->modes[0],
                    job->modes[1], result);
}

static void run(call *given)
{
    product job = {.given = given};
    bool shared = option_text(given, "modes");
    if (shared && (option_text(given, "modes-a") || option_text(given, "modes-b")))
        fail_usage("ttt", "--modes cannot be combined with --modes-a or --modes-b");
    const char *list_a = shared ? "modes" : "modes-a";
    job.pairs = option_modes(given, list_a, job.modes[0]);
    int pairs_b =
        option_modes(given, option_text(given, "modes-b") ? "modes-b" : list_a, job.modes[1]);
    if (job.pairs < 0 && pairs_b >= 0)
        fail_usage("ttt", "--modes-b needs --modes-a");
    if (job.pairs != pairs_b)
        fail_usage("ttt", "--modes-a and --modes-b differ in length: %d and %d", job.pairs,
                   pairs_b);
    job.pairs = job.pairs < 0 ? 0 : job.pairs;
    product_read(&job, false);
    product_finish(&job, compute);
}

const subcommand ttt_command = {
    .name = "ttt",
    .synopsis = "A B [--modes-a LIST] [--modes-b LIST] [OPTION]...",
    .summary = "contract two tensors over pairs of modes",
    .description = "Contract modes of A with modes of B, pair by pair. The result has the other\n"
                   "modes of A, then those of B. With no modes it is the outer product.\n\n"
                   "Mixed types are promoted as in NumPy. Integers are contracted in int64 if the\n"
                   "result is sure to fit, and are refused otherwise. --dtype overrides both.",
    .examples = "  weft ttt A.npy B.npy --modes-a 0,1 --modes-b 2,0 -o C.npy\n"
                "  weft ttt cube.npy cube.npy --modes 0,1 --dtype float64 -o gram.csv\n",
    .fewest_operands = 2,
    .most_operands = 2,
    .takes = TAKES_COMPUTING | TAKES_EXPLAIN,
    .options = (const option[]){{"modes-a", 0, "LIST", "the modes of A, from 0, such as 0,2"},
                                {"modes-b", 0, "LIST", "the modes of B (default: those of A)"},
                                {"modes", 0, "LIST", "the same modes of both"},
                                {0}},
    .run = run,
};

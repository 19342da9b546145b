#include "../input.h"
#include "../output.h"
#include "../progress.h"

static void run(call *given)
{
    int modes[WEFT_MAX_ORDER];
    int count = option_modes(given, "modes", modes);
    output target = output_prepare(given, option_text(given, "output"), false);
    weft_tensor *a = input_read(given, given->operands[0], false), *result = NULL;
    int order = weft_tensor_order(a);
    if (count >= 0 && count != order)
        fail("--modes lists %d, but %s has %d", count, given->operands[0], order);
    progress_start("computing", "transpose");
    check(weft_transpose(given->ctx, a, count < 0 ? weft_last_order(order) : modes, &result));
    weft_tensor_free(a);
    output_write_one(&target, "C", result);
}

const subcommand transpose_command = {
    .name = "transpose",
    .synopsis = "A [--modes LIST] [OPTION]...",
    .summary = "permute the modes of a tensor",
    .description = "Mode r of the result is mode LIST[r] of A, as with numpy.transpose. The type\n"
                   "stays, and nothing is conjugated.",
    .examples = "  weft transpose cube.npy --modes 2,0,1 -o bands_first.npy\n"
                "  weft transpose matrix.csv --format csv\n",
    .fewest_operands = 1,
    .most_operands = 1,
    .takes = TAKES_COMPUTING,
    .options =
        (const option[]){{"modes", 0, "LIST", "every mode once, from 0 (default: reversed)"}, {0}},
    .run = run,
};

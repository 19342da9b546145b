#include "../input.h"
#include "../progress.h"

#include <stdlib.h>

/* All are read before any is printed, so that a failure prints nothing. */
static void run(call *given)
{
    int count = given->operand_count;
    weft_tensor **tensors = allocate((size_t)count, sizeof(weft_tensor *));
    for (int i = 0; i < count; i++)
        tensors[i] = input_read(given, given->operands[i], false);
    progress_stop();
    for (int i = 0; i < count; i++) {
        if (count > 1)
            printf("%s%s:\n", i ? "\n" : "", given->operands[i]);
        check(weft_print(tensors[i], stdout));
        weft_tensor_free(tensors[i]);
    }
    free((void *)tensors);
}

const subcommand show_command = {
    .name = "show",
    .synopsis = "FILE... [OPTION]...",
    .summary = "print a tensor's type, shape and values",
    .description = "Print tensors for people: to 6 digits, and only the edges of a large one. For\n"
                   "every value and digit, use 'weft convert FILE -'.",
    .examples = "  weft show cube.npy\n"
                "  weft show data.mat:X table.csv\n",
    .fewest_operands = 1,
    .most_operands = INT32_MAX,
    .takes = TAKES_INPUT,
    .run = run,
};

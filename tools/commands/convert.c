#include "../input.h"
#include "../output.h"

#include <stdlib.h>
#include <string.h>

/* A field of a struct becomes a variable of its own name. */
static const char *name_of(const location *source)
{
    if (!source->name)
        return "A";
    const char *dot = source->archive->matlab_names ? strrchr(source->name, '.') : NULL;
    return dot ? dot + 1 : source->name;
}

static void run(call *given)
{
    output target = output_prepare(given, given->operands[1], false);
    target.readable = false;
    location source = location_parse(given->operands[0]);
    weft_tensor *tensor = input_read(given, given->operands[0], false);
    output_write_one(&target, name_of(&source), tensor);
    free(source.path);
}

const subcommand convert_command = {
    .name = "convert",
    .synopsis = "IN OUT [OPTION]...",
    .summary = "write a tensor in another format or type",
    .description =
        "Write the tensor in IN to OUT, in the format of its extension: .npy, .npz, .mat,\n"
        ".tns, .csv, .tsv, .txt, or .m for a MATLAB script. OUT:NAME names the variable.\n"
        "An OUT of - is standard output, in .tns unless --format says otherwise.",
    .examples = "  weft convert data.mat:X X.npy\n"
                "  weft convert counts.csv counts.mat:N --dtype int32\n"
                "  weft convert A.npy - --format csv\n",
    .fewest_operands = 2,
    .most_operands = 2,
    .takes = TAKES_INPUT | TAKES_FORMAT | TAKES_THREADS,
    .run = run,
};

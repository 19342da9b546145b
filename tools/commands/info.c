#include "../command.h"
#include "../formats/archive.h"

#ifdef WEFT_HAVE_HDF5
#define VERSION_73 " mat7.3"
#else
#define VERSION_73 ""
#endif

static void run(call *given)
{
    printf("version: %s\n", weft_version());
    printf("files: .npy .tns .csv .tsv .txt .m%s%s%s\n", npz_format.read ? " .npz" : "",
           mat_format.read ? " .mat" : "", VERSION_73);
    check(weft_context_print(given->ctx, stdout));
}

const subcommand info_command = {
    .name = "info",
    .synopsis = "[OPTION]...",
    .summary = "print the topology, placement and kernel in use",
    .description = "Print the file formats of this build, the machine's topology and caches, and\n"
                   "the threads, placement and kernel that a large computation would use.",
    .examples = "  weft info\n"
                "  WEFT_ISA=portable weft info --threads 4\n",
    .takes = TAKES_THREADS,
    .run = run,
};

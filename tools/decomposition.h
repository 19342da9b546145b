/* What the decompositions share: one tensor in; a model, its error and its size out. */
#ifndef TOOLS_DECOMPOSITION_H
#define TOOLS_DECOMPOSITION_H

#include "decomp_library.h"
#include "parts.h"

typedef struct decomposition {
    const call *given;
    decomp_library library;
    parts_output output;
    weft_decomp_options options;
    weft_decomp_settings *settings;
    double max_error; /* from --tolerance, or 0 */
    weft_tensor *a, *mask, *middle, *factors[WEFT_MAX_ORDER];
    weft_decomp_report report;
} decomposition;

/* Reads --ranks, and returns their number, which is 0 without the option. */
int option_ranks(const call *given, int64_t ranks[WEFT_MAX_ORDER + 1]);

/* Reads --tolerance, which is 0 without the option. */
double option_tolerance(const call *given);

/* Loads the library, reads the shared options, checks the output, and reads the tensor. */
void decomposition_begin(decomposition *job);

/* Says so if the error is above the tolerance, or that is below the rounding. `cap` is the option
 * that limits the ranks. */
void decomposition_check_tolerance(const decomposition *job, const char *cap);

/* Writes the model, whose core or weights are called `middle_name`, prints the summary, and frees
 * everything. A train has no middle, and its cores are the factors. */
void decomposition_finish(decomposition *job, const char *middle_name);

/* The first and the last step of that, for a command with a summary of its own. The last prints the
 * compression. */
void decomposition_write(decomposition *job, int count, const variable *parts);
void decomposition_end(decomposition *job, int count, const variable *parts);

#endif

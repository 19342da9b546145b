/* What tucker and cp share: one tensor in; a model, its error and its size out. */
#ifndef TOOLS_DECOMPOSITION_H
#define TOOLS_DECOMPOSITION_H

#include "decomp_library.h"
#include "output.h"

typedef struct decomposition {
    const call *given;
    decomp_library library;
    const char *folder; /* or NULL, if the output is a file or there is none */
    output file;
    weft_decomp_options options;
    weft_tensor *a, *middle, *factors[WEFT_MAX_ORDER];
    weft_decomp_report report;
} decomposition;

/* Loads the library, reads the shared options, checks the output, and reads the tensor. */
void decomposition_begin(decomposition *job);

/* Writes the model, whose core or weights are called `middle_name`, prints the summary, and frees
 * the tensors. */
void decomposition_finish(decomposition *job, const char *middle_name);

#endif

/* Writes the results of a call, all or nothing. */
#ifndef TOOLS_OUTPUT_H
#define TOOLS_OUTPUT_H

#include "command.h"
#include "formats/archive.h"

typedef struct output_format output_format;

typedef struct output {
    const call *given;
    const char *operand;
    location place; /* the path is NULL for standard output */
    const output_format *format;
    bool readable; /* for a person at a terminal */
} output;

/* Checks all that can be checked before the work is done. `operand` is FILE, FILE:NAME, or - or
 * NULL for standard output. `several` tells whether there will be more than one result. */
output output_prepare(const call *given, const char *operand, bool several);

/* Writes and ends the output. A name in the operand replaces that of a single result. */
void output_write(output *target, int count, const variable *results);

/* output_write for one result, which it frees. For NULL it only ends the output. */
void output_write_one(output *target, const char *name, weft_tensor *result);

#endif

/* Where a result of several parts goes: a folder, an archive, or nowhere. */
#ifndef TOOLS_PARTS_H
#define TOOLS_PARTS_H

#include "output.h"

typedef struct parts_output {
    const char *folder; /* or NULL, if the output is a file or there is none */
    output file;
} parts_output;

/* Checks -o before the work is done. */
parts_output parts_prepare(const call *given);

void parts_write(parts_output *target, int count, const variable *parts);

#endif

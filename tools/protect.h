/* FILE:NAME, or an output that is an input too, looks as if it changed one variable of a file,
 * whereas the whole file is replaced. */
#ifndef TOOLS_PROTECT_H
#define TOOLS_PROTECT_H

#include "command.h"
#include "formats/archive.h"

/* Fails unless it is certain that such an output replaces nothing but that variable. `operand` is
 * the argument that `target` comes from. */
void protect_other_variables(const call *given, const char *operand, const location *target);

#endif

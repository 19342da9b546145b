/* Reads the files that a call names. */
#ifndef TOOLS_INPUT_H
#define TOOLS_INPUT_H

#include "command.h"

/* Reads FILE, FILE:NAME or -, under the call's options and in the type of its --dtype. The tensor
 * has no gaps. With `matrix`, a table is a matrix even if it has one row or column. */
weft_tensor *input_read(const call *given, const char *operand, bool matrix);

#endif

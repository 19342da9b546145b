/* Reads a mask of the observed entries. */
#ifndef TOOLS_MASK_H
#define TOOLS_MASK_H

#include "command.h"

/* A bool tensor. The file may have any type, but only zeros and ones. */
weft_tensor *mask_read(const call *given, const char *operand);

#endif

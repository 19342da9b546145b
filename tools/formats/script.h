/* MATLAB scripts, as far as the command has written them itself. */
#ifndef TOOLS_FORMATS_SCRIPT_H
#define TOOLS_FORMATS_SCRIPT_H

#include "archive.h"

/* As `list` of an archive_format. It fails on anything but assignments of numbers. */
const char *script_list(const char *path, name_list *list);

#endif

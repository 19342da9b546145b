/* The small text files of /proc and /sys. */
#ifndef WEFT_RUNTIME_SYSTEM_FILES_H
#define WEFT_RUNTIME_SYSTEM_FILES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { WEFT_PATH_SIZE = 4096 };

/* Opens a file for reading, or gives NULL. */
FILE *weft_open_in(const char *directory, const char *name);

/* Reads as much of a file's first line as fits. False if there is none. */
bool weft_read_line(const char *directory, const char *name, char *line, int size);

/* The number at a position of a one-line file, or 0 for anything else, such as "max". */
int64_t weft_read_number(const char *directory, const char *name, int position);

#endif

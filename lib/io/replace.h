/* Replaces a file in one step. */
#ifndef WEFT_IO_REPLACE_H
#define WEFT_IO_REPLACE_H

#include <weft/file.h>

/* weft_save_with, without the checks and the file's name in messages. */
weft_status weft_replace_file(const char *path, weft_writer writer, void *user);

#endif

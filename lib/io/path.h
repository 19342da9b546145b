/* File names in messages. */
#ifndef WEFT_IO_PATH_H
#define WEFT_IO_PATH_H

#include <weft/status.h>

/* Passes on a status. After a failure it puts the operation and the path, unless that is NULL,
 * before the message. */
weft_status weft_name_failure(weft_status status, const char *operation, const char *path);

#endif

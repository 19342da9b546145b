/* The end of writing to a stream that the caller owns. */
#ifndef WEFT_IO_FLUSH_H
#define WEFT_IO_FLUSH_H

#include "base/error.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* Reports any failure of the writes so far, so that they need no checks of their own. */
static inline weft_status weft_flush(const char *operation, FILE *stream)
{
    if (fflush(stream) == 0 && !ferror(stream))
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_IO, "%s: cannot write to the stream: %s", operation,
                     strerror(errno));
}

#endif

/* Reading and writing streams, with the system's reason in the message when that fails.
 *
 * The messages of the file readers and writers name no operation and no file: see io/path.h. */
#ifndef WEFT_IO_STREAM_H
#define WEFT_IO_STREAM_H

#include <stdio.h>
#include <weft/types.h>

/* Fails with WEFT_ERROR_IO and the message "cannot ACTION: what errno says". */
weft_status weft_system_failure(const char *action);

/* Reads `size` bytes, or fewer at the end of the stream. */
weft_status weft_stream_read(FILE *stream, void *bytes, size_t size, size_t *count);

weft_status weft_stream_write(FILE *stream, const void *bytes, size_t size);

/* Also fails if an earlier write did. */
weft_status weft_stream_flush(FILE *stream);

/* The bytes from here to the end, or -1 where that cannot be known, as in a pipe. */
int64_t weft_stream_remaining(FILE *stream);

#endif

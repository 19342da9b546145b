#include "io/stream.h"

#include "base/error.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

weft_status weft_system_failure(const char *action)
{
    return WEFT_FAIL(WEFT_ERROR_IO, "cannot %s: %s", action, strerror(errno ? errno : EIO));
}

weft_status weft_stream_read(FILE *stream, void *bytes, size_t size, size_t *count)
{
    errno = 0;
    *count = size ? fread(bytes, 1, size, stream) : 0;
    return *count < size && ferror(stream) ? weft_system_failure("read") : WEFT_OK;
}

weft_status weft_stream_write(FILE *stream, const void *bytes, size_t size)
{
    errno = 0;
    return size && fwrite(bytes, 1, size, stream) < size ? weft_system_failure("write") : WEFT_OK;
}

weft_status weft_stream_flush(FILE *stream)
{
    errno = 0;
    return fflush(stream) != 0 || ferror(stream) ? weft_system_failure("write") : WEFT_OK;
}

int64_t weft_stream_remaining(FILE *stream)
{
    /* Devices can seek but have no end. Streams in memory have an end but no descriptor. */
    struct stat status;
    int descriptor = fileno(stream);
    if (descriptor >= 0 && (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)))
        return -1;
    off_t here = ftello(stream);
    if (here < 0 || fseeko(stream, 0, SEEK_END) != 0)
        return -1;
    off_t end = ftello(stream);
    return fseeko(stream, here, SEEK_SET) == 0 && end >= here ? end - here : -1;
}

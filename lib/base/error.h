/* How functions report a failure. */
#ifndef WEFT_BASE_ERROR_H
#define WEFT_BASE_ERROR_H

#include <inttypes.h>
#include <weft/status.h>

/* Sets the message and yields the status. A macro, so that analysers see which status it is. */
#define WEFT_FAIL(status, ...) (weft_set_error(__VA_ARGS__), (status))

/* Returns from the enclosing function if the call fails. */
#define WEFT_TRY(call)                                                                             \
    do {                                                                                           \
        weft_status tried_ = (call);                                                               \
        if (tried_ != WEFT_OK)                                                                     \
            return tried_;                                                                         \
    } while (0)

/* Refuses a null pointer, calling it `name`. */
static inline weft_status weft_require(const char *operation, const char *name, const void *pointer)
{
    return pointer ? WEFT_OK : WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %s is NULL", operation, name);
}

#endif

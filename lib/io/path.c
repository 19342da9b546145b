#include "io/path.h"

#include "base/error.h"
#include "io/fields.h"

#include <string.h>
#include <weft/file.h>

/* Leaves room in a message for the cause. */
enum { PATH_SHOWN = 400 };

weft_file_format weft_file_format_of(const char *path)
{
    static const char *const extensions[] = {[WEFT_FILE_NPY] = ".npy",
                                             [WEFT_FILE_TNS] = ".tns",
                                             [WEFT_FILE_CSV] = ".csv",
                                             [WEFT_FILE_TSV] = ".tsv",
                                             [WEFT_FILE_TXT] = ".txt"};
    const char *dot = path ? strrchr(path, '.') : NULL;
    for (int format = WEFT_FILE_NPY; dot && format <= WEFT_FILE_TXT; format++)
        if (weft_span_is((weft_span){dot, dot + strlen(dot)}, extensions[format]))
            return (weft_file_format)format;
    return WEFT_FILE_UNKNOWN;
}

weft_status weft_name_failure(weft_status status, const char *operation, const char *path)
{
    if (status == WEFT_OK)
        return status;
    if (!path)
        return WEFT_FAIL(status, "%s: %s", operation, weft_last_error());
    size_t length = strlen(path), hidden = length > PATH_SHOWN ? length - PATH_SHOWN : 0;
    return WEFT_FAIL(status, "%s: %s%s: %s", operation, hidden ? "..." : "", path + hidden,
                     weft_last_error());
}

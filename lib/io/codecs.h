/* The reader and the writer of each format. Their arguments have been checked.
 *
 * A reader stores its new tensor as soon as it has one: the caller frees it after a failure. */
#ifndef WEFT_IO_CODECS_H
#define WEFT_IO_CODECS_H

#include "io/fields.h"
#include "tensor/tensor.h"

#include <weft/file.h>

typedef struct weft_reading {
    const weft_context *ctx; /* never NULL */
    weft_file_format format; /* as the caller or the extension has it */
    weft_text_options options;
    weft_tensor *tensor;
} weft_reading;

/* Sets reading->tensor to one whose elements are not set. If the file is known to have them all,
 * `certain`, the team touches its pages first. */
weft_status weft_reading_allocate(weft_reading *reading, weft_dtype dtype, int order,
                                  const int64_t *extents, bool last_order, bool certain);

weft_status weft_npy_read(weft_reading *reading, FILE *stream);
weft_status weft_npy_write(weft_iter a, FILE *stream);

/* Whether the lines after the cursor begin as a .tns file does. */
bool weft_tns_recognise(weft_cursor cursor);
weft_status weft_tns_read(weft_reading *reading, weft_cursor cursor);
weft_status weft_tns_write(weft_iter a, FILE *stream);

weft_status weft_table_read(weft_reading *reading, weft_cursor cursor);
weft_status weft_table_write(weft_iter a, char separator, FILE *stream);

#endif

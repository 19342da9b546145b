/* Formats: all that describes a tensor apart from where its elements are. */
#ifndef WEFT_TENSOR_FORMAT_H
#define WEFT_TENSOR_FORMAT_H

#include <weft/iter.h>

typedef struct weft_format {
    weft_dtype dtype;
    size_t element_size; /* for every type */
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    int64_t offsets[WEFT_MAX_ORDER];
    int layout[WEFT_MAX_ORDER];
} weft_format;

/* Checks the type, order and extents of `shape`, whose data and strides are not read, and the
 * layout, which is NULL for first-order. The offsets become 0. */
weft_status weft_format_init(const char *operation, weft_iter shape, const int *layout,
                             weft_format *format);

/* Refuses offsets under which a last index overflows. NULL means zeros. */
weft_status weft_format_set_offsets(const char *operation, weft_format *format,
                                    const int64_t *offsets);

/* Sets the layout that comes closest to these strides. */
void weft_format_follow_strides(weft_format *format, const int64_t *strides);

/* The layout of a tensor whose mode `r` is mode `modes[r]` of this format. */
void weft_format_layout_among(const weft_format *format, int count, const int *modes, int *layout);

/* The strides of storage without gaps. Returns its size in bytes. */
size_t weft_format_strides(const weft_format *format, int64_t *strides);

/* False below order 2, where the layout is first-order too. */
bool weft_format_is_last_order(const weft_format *format);

#endif

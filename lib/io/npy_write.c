#include "base/arithmetic.h"
#include "base/error.h"
#include "io/codecs.h"
#include "io/npy_header.h"
#include "io/stream.h"
#include "io/walk.h"
#include "iter/check.h"

#include <string.h>

/* A signal cannot interrupt one write to a disk, so a large tensor takes many. */
enum { GATHER_BYTES = 1 << 14, WRITE_BYTES = 1 << 24 };

static bool is_contiguous(weft_iter a, bool last_order)
{
    int64_t stride = 1;
    for (int level = 0; level < a.order; level++) {
        int mode = last_order ? a.order - 1 - level : level;
        if (a.extents[mode] != 1 && a.strides[mode] != stride)
            return false;
        stride *= a.extents[mode];
    }
    return true;
}

/* Whether the first mode that moves has a smaller stride than the last. */
static bool leans_to_first_order(weft_iter a)
{
    int first = 0, last = a.order - 1;
    while (first < last && a.extents[first] == 1)
        first++;
    while (first < last && a.extents[last] == 1)
        last--;
    return first < last && weft_magnitude(a.strides[first]) < weft_magnitude(a.strides[last]);
}

static weft_status write_contiguous(const char *data, int64_t size, FILE *stream)
{
    for (int64_t done = 0; done < size; done += WRITE_BYTES)
        WEFT_TRY(
            weft_stream_write(stream, data + done, (size_t)weft_min(size - done, WRITE_BYTES)));
    return WEFT_OK;
}

static weft_status write_gathered(weft_walk *walk, int64_t count, FILE *stream)
{
    char buffer[GATHER_BYTES];
    const char *data = walk->iter.data;
    int64_t width = weft_element_bytes(&walk->iter);
    for (int64_t part; count > 0; count -= part) {
        part = weft_min(count, GATHER_BYTES / width);
        for (int64_t i = 0; i < part; i++)
            memcpy(buffer + i * width, data + weft_walk_next(walk) * width, (size_t)width);
        WEFT_TRY(weft_stream_write(stream, buffer, (size_t)(part * width)));
    }
    return WEFT_OK;
}

weft_status weft_npy_write(weft_iter a, FILE *stream)
{
    int64_t count = weft_count_elements(&a);
    weft_npy_header header = {.dtype = a.dtype, .order = a.order};
    header.fortran_order = count > 0 && leans_to_first_order(a);
    for (int mode = 0; mode < a.order; mode++)
        header.extents[mode] = a.extents[mode];
    char preamble[WEFT_NPY_PREAMBLE_SIZE];
    WEFT_TRY(weft_stream_write(stream, preamble, weft_npy_format_preamble(&header, preamble)));

    weft_walk walk = {.iter = a, .last_order = !header.fortran_order};
    return is_contiguous(a, walk.last_order)
               ? write_contiguous(a.data, count * weft_element_bytes(&a), stream)
               : write_gathered(&walk, count, stream);
}

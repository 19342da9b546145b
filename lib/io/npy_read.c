#include "base/dtype.h"
#include "base/error.h"
#include "base/memory.h"
#include "io/codecs.h"
#include "io/npy_header.h"
#include "io/signature.h"
#include "io/stream.h"
#include "runtime/context.h"

#include <math.h>
#include <string.h>

/* How much of a pipe must arrive before memory is spent on what its header promises. */
enum { PIPE_DEPOSIT = 1 << 14 };

static weft_status read_header_bytes(FILE *stream, void *bytes, size_t size)
{
    size_t count;
    WEFT_TRY(weft_stream_read(stream, bytes, size, &count));
    return count == size ? WEFT_OK
                         : WEFT_FAIL(WEFT_ERROR_FORMAT, "the file ends within its .npy header");
}

static weft_status read_magic(FILE *stream)
{
    char start[32];
    size_t count, more;
    WEFT_TRY(weft_stream_read(stream, start, WEFT_NPY_MAGIC_SIZE, &count));
    if (count == WEFT_NPY_MAGIC_SIZE && memcmp(start, WEFT_NPY_MAGIC, count) == 0)
        return WEFT_OK;
    if (count == 0)
        return WEFT_FAIL(WEFT_ERROR_FORMAT, "the file is empty");
    WEFT_TRY(weft_stream_read(stream, start + count, sizeof start - count, &more));
    WEFT_TRY(weft_refuse_foreign(start, count + more));
    return WEFT_FAIL(WEFT_ERROR_FORMAT, "the file does not begin as a .npy file does: if it is "
                                        "text, give it a name ending in .txt");
}

static weft_status read_header_length(FILE *stream, size_t *length)
{
    unsigned char version[2], field[4] = {0};
    WEFT_TRY(read_header_bytes(stream, version, sizeof version));
    if (version[0] < 1 || version[0] > 3 || version[1] != 0)
        return WEFT_FAIL(WEFT_ERROR_FORMAT,
                         "the file has .npy format %d.%d, but only 1.0, 2.0 and 3.0 are known",
                         version[0], version[1]);
    WEFT_TRY(read_header_bytes(stream, field, version[0] == 1 ? 2 : 4));
    *length = field[0] | (size_t)field[1] << 8 | (size_t)field[2] << 16 | (size_t)field[3] << 24;
    if (*length > WEFT_NPY_HEADER_LIMIT)
        return WEFT_FAIL(WEFT_ERROR_LIMIT, "the .npy header has %zu bytes, but the limit is %d",
                         *length, WEFT_NPY_HEADER_LIMIT);
    return WEFT_OK;
}

static weft_status read_header(const weft_allocator *allocator, FILE *stream,
                               weft_npy_header *header)
{
    size_t length;
    void *text;
    WEFT_TRY(read_magic(stream));
    WEFT_TRY(read_header_length(stream, &length));
    WEFT_TRY(weft_allocate("header", allocator, length, &text));
    weft_status status = read_header_bytes(stream, text, length);
    if (status == WEFT_OK)
        status = weft_npy_parse_header(text, length, header);
    weft_release(allocator, text, length);
    return status;
}

static weft_status truncated(size_t promised, size_t held)
{
    return WEFT_FAIL(WEFT_ERROR_FORMAT,
                     "the header promises %zu bytes of data, but the file holds only %zu", promised,
                     held);
}

static weft_status read_data(weft_reading *reading, const weft_npy_header *header, size_t size,
                             FILE *stream)
{
    int64_t remaining = weft_stream_remaining(stream);
    if (remaining >= 0 && (uint64_t)remaining < size)
        return truncated(size, (size_t)remaining);
    char deposit[PIPE_DEPOSIT];
    size_t first = size < sizeof deposit ? size : sizeof deposit, count;
    WEFT_TRY(weft_stream_read(stream, deposit, first, &count));
    if (count < first)
        return truncated(size, count);

    WEFT_TRY(weft_reading_allocate(reading, header->dtype, header->order, header->extents,
                                   !header->fortran_order, remaining >= 0));
    if (size == 0)
        return WEFT_OK;
    char *data = reading->tensor->data;
    memcpy(data, deposit, first);
    WEFT_TRY(weft_stream_read(stream, data + first, size - first, &count));
    return first + count < size ? truncated(size, first + count) : WEFT_OK;
}

static void swap_bytes(unsigned char *data, size_t size, size_t width)
{
    for (unsigned char *word = data; word < data + size; word += width) {
        for (size_t low = 0, high = width - 1; low < high; low++, high--) {
            unsigned char byte = word[low];
            word[low] = word[high];
            word[high] = byte;
        }
    }
}

static float widen(uint16_t half)
{
    int exponent = half >> 10 & 0x1f, fraction = half & 0x3ff;
    float magnitude = fraction ? NAN : INFINITY;
    if (exponent < 0x1f)
        magnitude = exponent ? (float)(0x400 + fraction) * 0x1p-25F * (float)(1U << exponent)
                             : (float)fraction * 0x1p-24F;
    return copysignf(magnitude, half >> 15 ? -1.0F : 1.0F);
}

/* From the end, since the floats take the place of the halves. */
static void widen_halves(unsigned char *data, int64_t count)
{
    for (int64_t i = count - 1; i >= 0; i--) {
        uint16_t half;
        memcpy(&half, data + i * sizeof half, sizeof half);
        float value = widen(half);
        memcpy(data + i * sizeof value, &value, sizeof value);
    }
}

weft_status weft_npy_read(weft_reading *reading, FILE *stream)
{
    weft_npy_header header;
    WEFT_TRY(read_header(&reading->ctx->allocator, stream, &header));
    size_t width = header.half ? sizeof(uint16_t) : weft_dtype_size(header.dtype);
    size_t size = (size_t)header.count * width;
    WEFT_TRY(read_data(reading, &header, size, stream));

    unsigned char *data = reading->tensor->data;
    if (header.swapped && size > 0)
        swap_bytes(data, size,
                   weft_dtype_kind(header.dtype) == WEFT_KIND_COMPLEX ? width / 2 : width);
    if (header.half)
        widen_halves(data, header.count);
    for (size_t i = 0; header.dtype == WEFT_BOOL && i < size; i++)
        data[i] = data[i] != 0;
    return WEFT_OK;
}

#include "io/decode.h"

#include "base/error.h"
#include "base/memory.h"
#include "io/signature.h"
#include "io/stream.h"

#include <string.h>

enum { FIRST_CHUNK = 1 << 16, BYTE_ORDER_MARK = 0xfeff, END_OF_DOS_FILE = 0x1a };

typedef struct decoder {
    const unsigned char *next, *end;
    int width; /* of a code unit in bytes */
    bool big_endian;
} decoder;

void weft_text_release(const weft_allocator *allocator, weft_text *text)
{
    weft_release(allocator, text->bytes, text->capacity);
    *text = (weft_text){0};
}

static weft_status reserve(const weft_allocator *allocator, size_t capacity, weft_text *text)
{
    void *bytes;
    WEFT_TRY(weft_allocate("text", allocator, capacity, &bytes));
    size_t length = text->length;
    if (length)
        memcpy(bytes, text->bytes, length);
    weft_text_release(allocator, text);
    *text = (weft_text){bytes, length, capacity};
    return WEFT_OK;
}

/* No encoding of text has so many zeros in a row. Stopping at them spares reading all of a large
 * binary file, or of an endless device. */
static bool has_run_of_zeros(const weft_text *raw)
{
    static const char zeros[8];
    return memmem(raw->bytes, raw->length, zeros, sizeof zeros) != NULL;
}

/* Leaves at least one byte free. */
static weft_status read_all(const weft_allocator *allocator, FILE *stream, weft_text *raw)
{
    for (size_t capacity = FIRST_CHUNK;;) {
        size_t count;
        WEFT_TRY(reserve(allocator, capacity, raw));
        WEFT_TRY(
            weft_stream_read(stream, raw->bytes + raw->length, capacity - 1 - raw->length, &count));
        raw->length += count;
        WEFT_TRY(weft_refuse_foreign(raw->bytes, raw->length));
        if (raw->length < capacity - 1 || has_run_of_zeros(raw))
            return WEFT_OK;
        int64_t remaining = weft_stream_remaining(stream);
        capacity += remaining > 0 ? (size_t)remaining + 1 : capacity;
    }
}

/* By the byte-order mark, or else by the zeros around a first character that is ASCII. */
static decoder detect_encoding(const weft_text *raw)
{
    const unsigned char *first = (const unsigned char *)raw->bytes;
    decoder in = {first, first + raw->length, 1, false};
    if (raw->length < 2)
        return in;
    in.big_endian = first[0] == 0 || (first[0] == 0xfe && first[1] == 0xff);
    if (in.big_endian || first[1] == 0 || (first[0] == 0xff && first[1] == 0xfe))
        in.width = 2;
    if (in.width == 2 && raw->length >= 4) {
        const unsigned char *high = in.big_endian ? first : first + 2;
        in.width = high[0] == 0 && high[1] == 0 ? 4 : 2;
    }
    return in;
}

static uint32_t next_utf8(decoder *in)
{
    uint32_t lead = *in->next++;
    if (lead < 0x80)
        return lead;
    int more = lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc2 || lead > 0xef || in->end - in->next < more)
        return '?';
    uint32_t code = lead & (0x3fU >> more);
    for (int i = 0; i < more; i++) {
        if ((in->next[i] & 0xc0) != 0x80)
            return '?';
        code = code << 6 | (in->next[i] & 0x3fU);
    }
    in->next += more;
    return more == 2 && code < 0x800 ? '?' : code;
}

/* No character beyond the basic plane can be part of a number, so those are '?' too. */
static uint32_t next_character(decoder *in)
{
    uint32_t code = 0;
    if (in->width == 1) {
        code = next_utf8(in);
    } else {
        for (int i = 0; i < in->width; i++)
            code = code << 8 | in->next[in->big_endian ? i : in->width - 1 - i];
        in->next += in->width;
    }
    return code > 0xffff || (code >= 0xd800 && code < 0xe000) ? '?' : code;
}

static bool is_digit(uint32_t code)
{
    return code >= '0' && code <= '9';
}

static bool three_digits_follow(decoder in)
{
    int digits = 0;
    while (digits < 4 && in.next < in.end && is_digit(next_character(&in)))
        digits++;
    return digits == 3;
}

static uint32_t simplify(uint32_t code, const decoder *in, char previous)
{
    if (code == 0xa0 || code == 0x2009 || code == 0x202f)
        return is_digit((uint32_t)previous) && three_digits_follow(*in) ? WEFT_DIGIT_SPACE : ' ';
    if (code == '\f' || code == '\v' || code == 0x3000 || (code >= 0x2000 && code <= 0x200a))
        return ' ';
    if (code == '\r' || code == 0x2028)
        return '\n';
    if (code == 0x2212)
        return '-';
    if (code > 0xff00 && code < 0xff5f) /* the full-width forms of ASCII */
        return code - 0xfee0;
    return code >= 0x7f && code < 0xa0 ? '?' : code;
}

static char *put_utf8(uint32_t code, char *out)
{
    if (code >= 0x800) {
        *out++ = (char)(0xe0 | code >> 12);
        *out++ = (char)(0x80 | (code >> 6 & 0x3f));
    } else if (code >= 0x80) {
        *out++ = (char)(0xc0 | code >> 6);
    }
    *out++ = (char)(code >= 0x80 ? 0x80 | (code & 0x3f) : code);
    return out;
}

/* UTF-8 never grows, so `text` may be the bytes that `in` reads. */
static weft_status transcode(decoder in, weft_text *text)
{
    char *out = text->bytes;
    int64_t line = 1;
    for (uint32_t code = 0; in.next < in.end;) {
        bool after_return = code == '\r';
        code = next_character(&in);
        if (code == BYTE_ORDER_MARK || code == 0x200b || (code == '\n' && after_return) ||
            (code == END_OF_DOS_FILE && in.next == in.end))
            continue;
        if (code < ' ' && (code < '\t' || code > '\r'))
            return WEFT_FAIL(WEFT_ERROR_FORMAT,
                             "line %" PRId64 " has the control character 0x%02x: the file is "
                             "neither text nor a NumPy array",
                             line, (unsigned)code);
        out = put_utf8(simplify(code, &in, (char)(out > text->bytes ? out[-1] : ' ')), out);
        line += out[-1] == '\n';
    }
    *out = '\0';
    text->length = (size_t)(out - text->bytes);
    return WEFT_OK;
}

static weft_status transcode_wide(const weft_allocator *allocator, decoder in, weft_text *text)
{
    size_t length = text->length;
    if (length % (size_t)in.width != 0)
        return WEFT_FAIL(WEFT_ERROR_FORMAT,
                         "the file begins like UTF-%d text but ends within a character",
                         8 * in.width);
    weft_text raw = *text;
    *text = (weft_text){0};
    weft_status status = reserve(allocator, length / 2 * 3 + 1, text);
    if (status == WEFT_OK)
        status = transcode(in, text);
    weft_text_release(allocator, &raw);
    return status;
}

weft_status weft_text_decode(const weft_allocator *allocator, FILE *stream, weft_text *text)
{
    *text = (weft_text){0};
    weft_status status = read_all(allocator, stream, text);
    if (status == WEFT_OK && has_run_of_zeros(text))
        status = WEFT_FAIL(WEFT_ERROR_FORMAT, "the file is neither text nor a NumPy array");
    if (status == WEFT_OK) {
        decoder in = detect_encoding(text);
        status = in.width == 1 ? transcode(in, text) : transcode_wide(allocator, in, text);
    }
    if (status != WEFT_OK)
        weft_text_release(allocator, text);
    return status;
}

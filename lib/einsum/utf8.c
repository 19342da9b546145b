#include "einsum/utf8.h"

/* The bytes after the first in the shortest form, which is the only valid one. */
static int tail_length(int code)
{
    return (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
}

int weft_utf8_decode(const char **text)
{
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return WEFT_NOT_UTF8;
    int tail = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0), code = bytes[0] & 0x3F >> tail;
    for (int i = 1; i <= tail; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return WEFT_NOT_UTF8;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (tail != tail_length(code) || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return WEFT_NOT_UTF8;
    *text += tail;
    return code;
}

weft_utf8 weft_utf8_encode(int code)
{
    static const unsigned char marks[] = {0, 0xC0, 0xE0, 0xF0};
    weft_utf8 encoded = {{0}};
    int tail = tail_length(code);
    for (int i = tail; i > 0; i--, code >>= 6)
        encoded.text[i] = (char)(0x80 | (code & 0x3F));
    encoded.text[0] = (char)(marks[tail] | code);
    return encoded;
}

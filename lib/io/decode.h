/* Turns a text file, however it was saved, into the one form that the parsers know. */
#ifndef WEFT_IO_DECODE_H
#define WEFT_IO_DECODE_H

#include <stdio.h>
#include <weft/context.h>

/* Stands for a no-break or thin space between a digit and three more. */
#define WEFT_DIGIT_SPACE '\037'

/* Valid UTF-8 that ends in NUL. Lines end in '\n', and the only other controls are tabs and
 * WEFT_DIGIT_SPACE. Digits, minus signs and spaces are ASCII. Bytes of a legacy code page, which
 * can matter only in titles, are '?'. */
typedef struct weft_text {
    char *bytes;
    size_t length;
    size_t capacity;
} weft_text;

/* Reads the stream to its end. */
weft_status weft_text_decode(const weft_allocator *allocator, FILE *stream, weft_text *text);

void weft_text_release(const weft_allocator *allocator, weft_text *text);

#endif

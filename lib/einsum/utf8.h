/* The characters of an expression. No locale takes part. */
#ifndef WEFT_EINSUM_UTF8_H
#define WEFT_EINSUM_UTF8_H

enum { WEFT_NOT_UTF8 = -1 };

typedef struct weft_utf8 {
    char text[5];
} weft_utf8;

/* The code point at `*text`, which is moved past it. A byte that begins none counts as one
 * character, WEFT_NOT_UTF8. */
int weft_utf8_decode(const char **text);

weft_utf8 weft_utf8_encode(int code);

#endif

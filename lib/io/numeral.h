/* The syntax of a number in a field, before it is known what its points and commas mean. */
#ifndef WEFT_IO_NUMERAL_H
#define WEFT_IO_NUMERAL_H

#include "io/fields.h"

typedef enum weft_field_kind {
    WEFT_FIELD_EMPTY,
    WEFT_FIELD_NUMBER,
    WEFT_FIELD_MISSING, /* NA, #DIV/0! and the like */
    WEFT_FIELD_DAMAGED, /* begins like a number: 12kg, $5 */
    WEFT_FIELD_WORD,
    WEFT_FIELD_KINDS
} weft_field_kind;

typedef enum weft_numeral_form {
    WEFT_NUMERAL_ABSENT,
    WEFT_NUMERAL_DIGITS,
    WEFT_NUMERAL_INFINITY,
    WEFT_NUMERAL_NAN
} weft_numeral_form;

typedef struct weft_numeral_part {
    weft_numeral_form form;
    bool negative;
    bool has_exponent;
    int exponent;       /* clamped far outside any type's range */
    weft_span mantissa; /* digits, points, commas and WEFT_DIGIT_SPACE */
} weft_numeral_part;

typedef struct weft_numeral {
    weft_numeral_part real, imaginary;
} weft_numeral;

/* The numeral is meaningful if the result is WEFT_FIELD_NUMBER. */
weft_field_kind weft_scan_field(weft_span field, weft_numeral *numeral);

/* Scans the cursor's field, and says what is wrong with it unless it is a number. */
weft_status weft_expect_numeral(const weft_cursor *cursor, weft_numeral *numeral);

#endif

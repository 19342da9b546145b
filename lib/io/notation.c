#include "io/notation.h"

#include "base/dtype.h"
#include "base/error.h"
#include "base/scalar.h"
#include "io/decode.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The exact expansion of a double has at most 1074 decimals. */
enum { MANTISSA_LIMIT = 1100 };

/* digits * 10^exponent. Without a decimal mark, strtod reads it alike in every locale. */
typedef struct decimal {
    char digits[MANTISSA_LIMIT + 16];
    int count;
    int exponent;
    bool plain; /* written as an integer */
} decimal;

static char other_mark(char mark)
{
    return mark == '.' ? ',' : '.';
}

/* Whether these are one to three digits, not 0 first, and then groups of three after `mark`. */
static bool is_grouped(weft_span whole, char mark)
{
    ptrdiff_t length = whole.end - whole.begin;
    for (ptrdiff_t i = 0; i < length; i++)
        if ((length - i) % 4 == 0 ? whole.begin[i] != mark : !weft_is_digit(whole.begin[i]))
            return false;
    return length > 4 && length % 4 != 0 && *whole.begin != '0';
}

static void observe_part(weft_notation *notation, const weft_numeral_part *part)
{
    char last = 0;
    int marks = 0;
    for (const char *next = part->mantissa.begin; next != part->mantissa.end; next++) {
        if (*next == '.' || *next == ',') {
            last = *next;
            marks++;
        }
    }
    bool thousands = marks > 0 && !part->has_exponent && is_grouped(part->mantissa, last);
    if (marks == 0 || (marks == 1 && thousands))
        return;
    char shown = (char)(thousands ? other_mark(last) : last);
    if (!notation->decimal)
        notation->decimal = shown;
    notation->grouped |= marks > 1 && shown == notation->decimal;
}

weft_notation weft_notation_start(char decimal_mark)
{
    return (weft_notation){.decimal = decimal_mark, .grouped = decimal_mark != 0};
}

weft_status weft_notation_observe(weft_notation *notation, const weft_cursor *cursor)
{
    weft_numeral numeral;
    WEFT_TRY(weft_expect_numeral(cursor, &numeral));
    observe_part(notation, &numeral.real);
    observe_part(notation, &numeral.imaginary);
    notation->imaginary |= numeral.imaginary.form != WEFT_NUMERAL_ABSENT;
    return WEFT_OK;
}

void weft_notation_settle(weft_notation *notation, char separator)
{
    notation->grouped |= separator == ',' && notation->decimal == '.';
    /* Semicolons are the habit of countries that write a thousand as 1.000. */
    if (!notation->decimal && separator != ';')
        notation->decimal = '.';
}

weft_dtype weft_notation_dtype(const weft_notation *notation, weft_dtype chosen)
{
    return chosen ? chosen : notation->imaginary ? WEFT_C128 : WEFT_F64;
}

static const char *skip_digits(const char *next, const char *end)
{
    while (next < end && weft_is_digit(*next))
        next++;
    return next;
}

static weft_status check_marks(const weft_notation *notation, const weft_cursor *cursor,
                               weft_span whole, weft_span fraction)
{
    const char *mark = skip_digits(whole.begin, whole.end);
    bool sound = skip_digits(fraction.begin, fraction.end) == fraction.end;
    if (sound && mark == whole.end)
        return WEFT_OK;
    if (sound && is_grouped(whole, *mark)) {
        if (*mark == WEFT_DIGIT_SPACE || notation->grouped)
            return WEFT_OK;
        return WEFT_FAIL_AT(cursor,
                            "is ambiguous, since '%c' may mark decimals or thousands: set the "
                            "option 'decimal' to the decimal mark",
                            *mark);
    }
    if (sound && notation->decimal && *mark == other_mark(notation->decimal))
        return WEFT_FAIL_AT(cursor, "is not a number where the decimal mark is '%c'",
                            notation->decimal);
    return WEFT_FAIL_AT(cursor, "is not a number");
}

static weft_status read_decimal(const weft_notation *notation, const weft_cursor *cursor,
                                const weft_numeral_part *part, decimal *number)
{
    weft_span whole = part->mantissa, fraction = {whole.end, whole.end};
    if (whole.end - whole.begin > MANTISSA_LIMIT)
        return WEFT_FAIL_AT(cursor, "has more than %d digits", MANTISSA_LIMIT);
    const char *mark = memchr(whole.begin, notation->decimal, (size_t)(whole.end - whole.begin));
    if (mark) {
        whole.end = mark;
        fraction.begin = mark + 1;
    }
    WEFT_TRY(check_marks(notation, cursor, whole, fraction));

    number->count = 0;
    for (const char *next = whole.begin; next < fraction.end; next++)
        if (weft_is_digit(*next))
            number->digits[number->count++] = *next;
    number->exponent = part->exponent - (int)(fraction.end - fraction.begin);
    number->plain = !mark && !part->has_exponent;
    return WEFT_OK;
}

/* False unless the number is whole and below 2^64. */
static bool to_magnitude(const decimal *number, uint64_t *magnitude)
{
    int whole_digits = number->count + number->exponent;
    *magnitude = 0;
    for (int i = 0; i < number->count || (i < whole_digits && *magnitude != 0); i++) {
        unsigned digit = i < number->count ? (unsigned)(number->digits[i] - '0') : 0;
        if (i >= whole_digits ? digit != 0
                              : __builtin_mul_overflow(*magnitude, 10, magnitude) ||
                                    __builtin_add_overflow(*magnitude, digit, magnitude))
            return false;
    }
    return true;
}

/* A float is not read through double, which would round twice. */
static double to_floating(decimal *number, bool single)
{
    char *out = number->digits + number->count;
    *out++ = 'e';
    *out++ = number->exponent < 0 ? '-' : '+';
    for (int power = 1000000, left = abs(number->exponent); power > 0; power /= 10)
        *out++ = (char)('0' + left / power % 10);
    *out = '\0';
    return single ? strtof(number->digits, NULL) : strtod(number->digits, NULL);
}

static weft_status read_floating(const weft_notation *notation, const weft_cursor *cursor,
                                 const weft_numeral_part *part, weft_dtype chosen, double *value)
{
    *value = part->form == WEFT_NUMERAL_NAN ? NAN : part->form ? INFINITY : 0;
    if (part->form == WEFT_NUMERAL_DIGITS) {
        decimal number;
        uint64_t exact;
        WEFT_TRY(read_decimal(notation, cursor, part, &number));
        *value = to_floating(&number, chosen == WEFT_F32 || chosen == WEFT_C64);
        if (isinf(*value))
            return WEFT_FAIL_AT(cursor, "is too large for %s",
                                weft_dtype_name(weft_notation_dtype(notation, chosen)));
        if (!chosen && number.plain && *value >= 0x1p53 && to_magnitude(&number, &exact) &&
            (*value == 0x1p64 || (uint64_t)*value != exact))
            return WEFT_FAIL_AT(cursor, "would be rounded in float64: set the option 'dtype' to "
                                        "int64 or uint64 to keep it, or to float64 to round it");
    }
    *value = copysign(*value, part->negative ? -1 : 1);
    return WEFT_OK;
}

static weft_status read_integer(const weft_notation *notation, const weft_cursor *cursor,
                                const weft_numeral_part *part, weft_dtype dtype, void *element)
{
    decimal number;
    uint64_t magnitude = 0;
    weft_element converted;
    if (part->form == WEFT_NUMERAL_DIGITS)
        WEFT_TRY(read_decimal(notation, cursor, part, &number));
    bool fits = part->form == WEFT_NUMERAL_DIGITS && to_magnitude(&number, &magnitude) &&
                (!part->negative || magnitude <= (uint64_t)INT64_MAX + 1);
    weft_scalar value = part->negative ? weft_int((int64_t)(0 - magnitude)) : weft_uint(magnitude);
    if (!fits || weft_scalar_convert("read", "the value", value, dtype, &converted) != WEFT_OK)
        return WEFT_FAIL_AT(cursor, "does not fit %s", weft_dtype_name(dtype));
    memcpy(element, &converted, weft_dtype_size(dtype));
    return WEFT_OK;
}

weft_status weft_notation_convert(const weft_notation *notation, const weft_cursor *cursor,
                                  weft_dtype chosen, void *element)
{
    weft_numeral numeral;
    WEFT_TRY(weft_expect_numeral(cursor, &numeral));
    weft_dtype dtype = weft_notation_dtype(notation, chosen);
    weft_kind kind = weft_dtype_kind(dtype);
    if (kind != WEFT_KIND_COMPLEX && numeral.imaginary.form != WEFT_NUMERAL_ABSENT)
        return WEFT_FAIL_AT(cursor, "is complex, but the type is %s", weft_dtype_name(dtype));
    if (kind != WEFT_KIND_COMPLEX && kind != WEFT_KIND_REAL)
        return read_integer(notation, cursor, &numeral.real, dtype, element);

    double parts[2];
    WEFT_TRY(read_floating(notation, cursor, &numeral.real, chosen, &parts[0]));
    WEFT_TRY(read_floating(notation, cursor, &numeral.imaginary, chosen, &parts[1]));
    if (dtype == WEFT_F32 || dtype == WEFT_C64)
        memcpy(element, (float[]){(float)parts[0], (float)parts[1]}, weft_dtype_size(dtype));
    else
        memcpy(element, parts, weft_dtype_size(dtype));
    return WEFT_OK;
}

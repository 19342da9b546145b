#include "io/numeral.h"

#include "io/decode.h"

#include <string.h>

enum { EXPONENT_LIMIT = 100000 };

static bool take(weft_span *rest, const char *word)
{
    if (!weft_span_starts(*rest, word))
        return false;
    rest->begin += strlen(word);
    return true;
}

static bool take_any(weft_span *rest, const char *characters)
{
    for (; rest->begin < rest->end && *characters; characters++) {
        if (*rest->begin == *characters) {
            rest->begin++;
            return true;
        }
    }
    return false;
}

static bool take_sign(weft_span *rest)
{
    return take_any(rest, "+-") && rest->begin[-1] == '-';
}

/* D and Q are Fortran's letters for double and quadruple precision. */
static bool scan_exponent(weft_span *rest, weft_numeral_part *part)
{
    if (!take_any(rest, "eEdDqQ"))
        return true;
    bool negative = take_sign(rest);
    for (; rest->begin < rest->end && weft_is_digit(*rest->begin); rest->begin++) {
        part->has_exponent = true;
        if (part->exponent < EXPONENT_LIMIT)
            part->exponent = 10 * part->exponent + (*rest->begin - '0');
    }
    part->exponent = negative ? -part->exponent : part->exponent;
    return part->has_exponent;
}

static bool scan_part(weft_span *rest, weft_numeral_part *part)
{
    part->negative = take_sign(rest);
    const char *next = rest->begin;
    for (; next < rest->end; next++) {
        if (weft_is_digit(*next))
            part->form = WEFT_NUMERAL_DIGITS;
        else if (*next != '.' && *next != ',' && *next != WEFT_DIGIT_SPACE)
            break;
    }
    if (part->form == WEFT_NUMERAL_DIGITS) {
        part->mantissa = (weft_span){rest->begin, next};
        rest->begin = next;
        return scan_exponent(rest, part);
    }
    if (take(rest, "infinity") || take(rest, "inf") || take(rest, "\342\210\236"))
        part->form = WEFT_NUMERAL_INFINITY;
    else if (take(rest, "nan"))
        part->form = WEFT_NUMERAL_NAN;
    return part->form != WEFT_NUMERAL_ABSENT;
}

/* numpy.savetxt writes a plus and then the part with its own sign. MATLAB and Julia put spaces
 * around the sign. */
static bool scan_imaginary(weft_span *rest, weft_numeral_part *part)
{
    bool minus = take_sign(rest);
    *rest = weft_span_trim(*rest);
    if (minus && take_any(rest, "+-"))
        return false;
    bool found = scan_part(rest, part);
    part->negative |= minus;
    return found;
}

/* Only a complex number may be in brackets, since accountants mean -5 by (5). */
static bool scan_number(weft_span rest, weft_numeral *numeral)
{
    bool bracketed = take_any(&rest, "(");
    if (!scan_part(&rest, &numeral->real))
        return false;
    if (weft_span_is_empty(rest))
        return !bracketed;
    weft_span sum = weft_span_trim(rest);
    if (weft_span_starts(sum, "+") || weft_span_starts(sum, "-")) {
        rest = sum;
        if (!scan_imaginary(&rest, &numeral->imaginary))
            return false;
    } else {
        numeral->imaginary = numeral->real;
        numeral->real = (weft_numeral_part){0};
    }
    bool unit = take(&rest, "im") || take_any(&rest, "ij");
    return unit && take_any(&rest, ")") == bracketed && weft_span_is_empty(rest);
}

static bool scan_truth(weft_span field, weft_numeral *numeral)
{
    static const char digits[] = "01";
    bool truth = weft_span_is(field, "true");
    *numeral = (weft_numeral){.real.form = WEFT_NUMERAL_DIGITS};
    numeral->real.mantissa = (weft_span){&digits[truth], &digits[truth + 1]};
    return truth || weft_span_is(field, "false");
}

static bool is_missing(weft_span field)
{
    static const char *const words[] = {"na", "n/a", "<na>", "null", "none", "missing"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (weft_span_is(field, words[i]))
            return true;
    return weft_span_is_error_cell(field);
}

/* Whether a digit comes before any letter. */
static bool begins_like_number(weft_span field)
{
    for (const char *next = field.begin; next < field.end; next++) {
        if (weft_is_digit(*next))
            return true;
        if ((*next | 0x20) >= 'a' && (*next | 0x20) <= 'z')
            return false;
        /* Of the other scripts' characters only currency signs are taken for no letters. */
        if ((unsigned char)*next >= 0xc3 &&
            !weft_span_starts((weft_span){next, field.end}, "\342\202"))
            return false;
    }
    return false;
}

weft_field_kind weft_scan_field(weft_span field, weft_numeral *numeral)
{
    *numeral = (weft_numeral){0};
    if (weft_span_is_empty(field))
        return WEFT_FIELD_EMPTY;
    if (scan_number(field, numeral) || scan_truth(field, numeral))
        return WEFT_FIELD_NUMBER;
    if (is_missing(field))
        return WEFT_FIELD_MISSING;
    return begins_like_number(field) ? WEFT_FIELD_DAMAGED : WEFT_FIELD_WORD;
}

weft_status weft_expect_numeral(const weft_cursor *cursor, weft_numeral *numeral)
{
    switch (weft_scan_field(cursor->field, numeral)) {
    case WEFT_FIELD_NUMBER:
        return WEFT_OK;
    case WEFT_FIELD_EMPTY:
        return WEFT_FAIL_AT(cursor, "the value is missing: write a number or nan");
    case WEFT_FIELD_MISSING:
        return WEFT_FAIL_AT(cursor, "marks a missing value: write a number or nan");
    default:
        return WEFT_FAIL_AT(cursor, "is not a number");
    }
}

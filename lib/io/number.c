#include "io/number.h"

#include "base/scalar.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Two parts, a sign and a unit fit in WEFT_NUMBER_SIZE. */
enum { REAL_SIZE = WEFT_NUMBER_SIZE / 2 - 1 };

/* Whatever "%g" wrote that is no digit, sign or exponent is the locale's decimal separator, which
 * can have several bytes. Replacing it needs no locale object, whose creation could fail. */
static int copy_with_point(const char *local, char *text)
{
    int length = 0;
    for (; *local; local++) {
        if (strchr("0123456789+-e", *local))
            text[length++] = *local;
        else if (length == 0 || text[length - 1] != '.')
            text[length++] = '.';
    }
    text[length] = '\0';
    return length;
}

int weft_format_rounded(double value, int digits, char *text)
{
    if (!isfinite(value))
        return snprintf(text, REAL_SIZE, "%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
    char local[WEFT_NUMBER_SIZE];
    (void)snprintf(local, sizeof local, "%.*g", digits, value);
    return copy_with_point(local, text);
}

/* Some readers take a float through double, so it must survive that too. */
static bool reads_back(const char *local, double value, bool single)
{
    if (!single)
        return strtod(local, NULL) == value;
    return strtof(local, NULL) == (float)value && (float)strtod(local, NULL) == (float)value;
}

int weft_format_real(double value, bool single, char *text)
{
    int digits = single ? FLT_DIG : DBL_DIG, enough = single ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG;
    for (; isfinite(value) && digits < enough; digits++) {
        char local[WEFT_NUMBER_SIZE];
        int length = snprintf(local, sizeof local, "%.*g", digits, value);
        if (length < WEFT_NUMBER_SIZE && reads_back(local, value, single))
            return copy_with_point(local, text);
    }
    return weft_format_rounded(value, enough, text);
}

int weft_format_element(weft_dtype dtype, const void *element, char unit, char *text)
{
    weft_scalar value = weft_scalar_load(dtype, element);
    if (value.dtype == WEFT_I64)
        return snprintf(text, WEFT_NUMBER_SIZE, "%" PRId64, value.as.i64);
    if (value.dtype == WEFT_U64)
        return snprintf(text, WEFT_NUMBER_SIZE, "%" PRIu64, value.as.u64);

    bool single = dtype == WEFT_F32 || dtype == WEFT_C64;
    int length = weft_format_real(value.as.c128[0], single, text);
    if (value.dtype == WEFT_C128) {
        double imaginary = value.as.c128[1];
        text[length++] = signbit(imaginary) && !isnan(imaginary) ? '-' : '+';
        length += weft_format_real(fabs(imaginary), single, text + length);
        text[length++] = unit;
        text[length] = '\0';
    }
    return length;
}

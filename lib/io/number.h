/* Numbers as text that reads back exactly, with a decimal point under every locale. */
#ifndef WEFT_IO_NUMBER_H
#define WEFT_IO_NUMBER_H

#include <weft/types.h>

/* Room for any number and its terminator. */
enum { WEFT_NUMBER_SIZE = 64 };

/* printf's "%.*g" in the C locale, for up to 17 digits. Non-finite values are "inf", "-inf" and
 * "nan". Returns the length. */
int weft_format_rounded(double value, int digits, char *text);

/* Few digits from which strtod, or strtof if `single`, recovers the value: "0.1", "-0", "1e+300".
 */
int weft_format_real(double value, bool single, char *text);

/* An element of a numeric type, without loss. Bool is 0 or 1, and complex is "1.5-2" followed by
 * `unit`, such as 'i'. */
int weft_format_element(weft_dtype dtype, const void *element, char unit, char *text);

#endif

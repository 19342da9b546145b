/* Finds out what separates the columns of a table. */
#ifndef WEFT_IO_SEPARATOR_H
#define WEFT_IO_SEPARATOR_H

#include "io/fields.h"

/* Takes Excel's line "sep=;" if that is the next one, and returns its separator, or else 0. */
char weft_take_declared_separator(weft_cursor *cursor);

/* Judges by the lines after the cursor. `decimal` is the caller's decimal mark, or 0. */
char weft_detect_separator(weft_cursor cursor, char decimal);

#endif

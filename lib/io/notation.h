/* What points and commas mean in one file, and so what value each of its numerals has. No locale
 * takes part. */
#ifndef WEFT_IO_NOTATION_H
#define WEFT_IO_NOTATION_H

#include "io/numeral.h"

typedef struct weft_notation {
    char decimal;   /* '.' or ',', or 0 while no numeral has shown which */
    bool grouped;   /* the other of the two is known to separate thousands */
    bool imaginary; /* some numeral has an imaginary part */
} weft_notation;

/* `decimal` is the caller's choice, or 0. */
weft_notation weft_notation_start(char decimal);

/* Learns from the cursor's field, which must be a number. 1,5 and 1.234,5 show the decimal mark,
 * whereas 1,234 does not. */
weft_status weft_notation_observe(weft_notation *notation, const weft_cursor *cursor);

/* Ends the observation of a file with this separator. */
void weft_notation_settle(weft_notation *notation, char separator);

/* The caller's choice, or else the type that holds all that was observed. */
weft_dtype weft_notation_dtype(const weft_notation *notation, weft_dtype chosen);

/* Stores the cursor's field as an element of type weft_notation_dtype(). Only a chosen type may
 * round an integer. */
weft_status weft_notation_convert(const weft_notation *notation, const weft_cursor *cursor,
                                  weft_dtype chosen, void *element);

#endif

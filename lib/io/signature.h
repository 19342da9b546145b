/* Recognises files that are often given in place of one that the library reads. */
#ifndef WEFT_IO_SIGNATURE_H
#define WEFT_IO_SIGNATURE_H

#include <weft/types.h>

/* Fails, saying what the file is and what to do, if these first bytes are those of such a file. */
weft_status weft_refuse_foreign(const char *start, size_t length);

#endif

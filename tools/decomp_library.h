/* The functions of libweft-decomp that the command calls. */
#ifndef TOOLS_DECOMP_LIBRARY_H
#define TOOLS_DECOMP_LIBRARY_H

#include <weft/decomp.h>

typedef struct decomp_library {
    __typeof__(weft_st_hosvd) *st_hosvd;
    __typeof__(weft_tucker) *tucker;
    __typeof__(weft_cp) *cp;
} decomp_library;

/* Fails if the library cannot be had, and says what is missing. */
decomp_library decomp_library_load(const char *subcommand_name);

#endif

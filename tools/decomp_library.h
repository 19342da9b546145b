/* The functions of libweft-decomp that the command calls. */
#ifndef TOOLS_DECOMP_LIBRARY_H
#define TOOLS_DECOMP_LIBRARY_H

#include <weft/decomp.h>

/* X(member, function) */
// clang-format off
#define DECOMP_FUNCTIONS(X)                                                                        \
    X(st_hosvd, weft_st_hosvd)                                                                     \
    X(tucker, weft_tucker_with)                                                                    \
    X(cp, weft_cp_with)                                                                            \
    X(tt, weft_tt)                                                                                 \
    X(svd, weft_svd)                                                                               \
    X(qr, weft_qr)                                                                                 \
    X(settings_create, weft_decomp_settings_create)                                                \
    X(settings_free, weft_decomp_settings_free)                                                    \
    X(set_missing, weft_decomp_set_missing)                                                        \
    X(set_nonnegative, weft_decomp_set_nonnegative)                                                \
    X(set_starts, weft_decomp_set_starts)                                                          \
    X(set_warning, weft_decomp_set_warning)
// clang-format on

#define DECOMP_MEMBER(member, function) __typeof__(function) *(member);

typedef struct decomp_library {
    DECOMP_FUNCTIONS(DECOMP_MEMBER)
} decomp_library;

/* Fails if the library cannot be had, and says what is missing. */
decomp_library decomp_library_load(const char *subcommand_name);

#endif

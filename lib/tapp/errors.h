/* The standard leaves error codes open, but programs compare them. Those below 64 therefore have
 * the numbers that TAPP's reference implementation returns. */
#ifndef WEFT_TAPP_ERRORS_H
#define WEFT_TAPP_ERRORS_H

#include <weft-tapp/tapp.h>
#include <weft/status.h>

enum {
    WEFT_TAPP_OK = 0,
    WEFT_TAPP_EXTENTS_AB = 1,
    WEFT_TAPP_EXTENTS_AD = 2,
    WEFT_TAPP_EXTENTS_BD = 3,
    WEFT_TAPP_INDEX_ONLY_IN_D = 4,
    WEFT_TAPP_ORDERS_CD = 5,
    WEFT_TAPP_INDICES_CD = 6,
    WEFT_TAPP_EXTENTS_CD = 7,
    WEFT_TAPP_D_OVERLAPS_ITSELF = 8,
    WEFT_TAPP_EXTENTS_AA = 9,
    WEFT_TAPP_EXTENTS_BB = 10,
    WEFT_TAPP_EXTENTS_DD = 11,
    WEFT_TAPP_NEGATIVE_ORDER = 14,
    WEFT_TAPP_NEGATIVE_EXTENT = 15,

    WEFT_TAPP_TYPE = 64,
    WEFT_TAPP_PRECISION,
    WEFT_TAPP_OPERATION,
    WEFT_TAPP_COMPLEX_TO_REAL,
    WEFT_TAPP_NULL,
    WEFT_TAPP_OBJECT,
    WEFT_TAPP_NEGATIVE_BATCHES,
    WEFT_TAPP_NO_ATTRIBUTE,
    WEFT_TAPP_TOO_LARGE,
    WEFT_TAPP_MEMORY,
    WEFT_TAPP_OTHER,
    WEFT_TAPP_ERROR_END
};

/* Returns from the enclosing function if the call fails. */
#define WEFT_TAPP_TRY(call)                                                                        \
    do {                                                                                           \
        TAPP_error error_ = (call);                                                                \
        if (error_ != WEFT_TAPP_OK)                                                                \
            return error_;                                                                         \
    } while (0)

TAPP_error weft_tapp_error_of(weft_status status);

#endif

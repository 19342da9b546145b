#include "tapp/errors.h"

#include <string.h>

static const char *const explanations[WEFT_TAPP_ERROR_END] = {
    [WEFT_TAPP_OK] = "no error",
    [WEFT_TAPP_EXTENTS_AB] = "an index has one extent in A and another in B",
    [WEFT_TAPP_EXTENTS_AD] = "an index has one extent in A and another in D",
    [WEFT_TAPP_EXTENTS_BD] = "an index has one extent in B and another in D",
    [WEFT_TAPP_INDEX_ONLY_IN_D] = "an index of D is in neither A nor B",
    [WEFT_TAPP_ORDERS_CD] = "C and D differ in their number of modes",
    [WEFT_TAPP_INDICES_CD] = "C and D differ in their indices",
    [WEFT_TAPP_EXTENTS_CD] = "C and D differ in their extents",
    [WEFT_TAPP_D_OVERLAPS_ITSELF] = "the strides of D put two of its elements at one address",
    [WEFT_TAPP_EXTENTS_AA] = "A repeats an index with another extent",
    [WEFT_TAPP_EXTENTS_BB] = "B repeats an index with another extent",
    [WEFT_TAPP_EXTENTS_DD] = "D repeats an index with another extent",
    [WEFT_TAPP_NEGATIVE_ORDER] = "the number of modes is negative",
    [WEFT_TAPP_NEGATIVE_EXTENT] = "an extent is negative",
    [WEFT_TAPP_TYPE] =
        "unsupported data type: Weft takes TAPP_F32, TAPP_F64, TAPP_C32 and TAPP_C64",
    [WEFT_TAPP_PRECISION] = "unsupported precision: it is no value of TAPP_prectype",
    [WEFT_TAPP_OPERATION] = "unsupported operation: Weft takes TAPP_IDENTITY and TAPP_CONJUGATE",
    [WEFT_TAPP_COMPLEX_TO_REAL] = "unsupported data types: an input is complex, but D is real",
    [WEFT_TAPP_NULL] = "a pointer that is needed is NULL",
    [WEFT_TAPP_OBJECT] = "an object is 0, or of the wrong kind",
    [WEFT_TAPP_NEGATIVE_BATCHES] = "the number of batches is negative",
    [WEFT_TAPP_NO_ATTRIBUTE] = "the key has no value",
    [WEFT_TAPP_TOO_LARGE] = "a tensor's size or addresses, or the number of terms, overflows",
    [WEFT_TAPP_MEMORY] = "out of memory",
    [WEFT_TAPP_OTHER] = "Weft failed, and weft_last_error() says why",
};

TAPP_error weft_tapp_error_of(weft_status status)
{
    switch (status) {
    case WEFT_OK:
        return WEFT_TAPP_OK;
    case WEFT_ERROR_OVERLAP:
        return WEFT_TAPP_D_OVERLAPS_ITSELF;
    case WEFT_ERROR_LIMIT:
        return WEFT_TAPP_TOO_LARGE;
    case WEFT_ERROR_MEMORY:
        return WEFT_TAPP_MEMORY;
    default:
        return WEFT_TAPP_OTHER;
    }
}

bool TAPP_check_success(TAPP_error error)
{
    return error == WEFT_TAPP_OK;
}

size_t TAPP_explain_error(TAPP_error error, size_t maxlen, char *message)
{
    bool known = error >= 0 && error < WEFT_TAPP_ERROR_END && explanations[error];
    const char *text = known ? explanations[error] : "unknown error code";
    if (maxlen == 0 || !message)
        return strlen(text);
    size_t length = strnlen(text, maxlen - 1);
    memcpy(message, text, length);
    message[length] = '\0';
    return length;
}

/* What the library knows about each element type. */
#ifndef WEFT_BASE_DTYPE_H
#define WEFT_BASE_DTYPE_H

#include <weft/types.h>

/* The length of a table indexed by weft_dtype. */
enum { WEFT_DTYPE_END = WEFT_OPAQUE + 1 };

typedef enum weft_kind {
    WEFT_KIND_INVALID,
    WEFT_KIND_BOOL,
    WEFT_KIND_SIGNED,
    WEFT_KIND_UNSIGNED,
    WEFT_KIND_REAL,
    WEFT_KIND_COMPLEX,
    WEFT_KIND_OPAQUE
} weft_kind;

typedef struct weft_dtype_description {
    const char *name;
    size_t size;
    weft_kind kind;
} weft_dtype_description;

extern const weft_dtype_description weft_dtypes[WEFT_DTYPE_END];

/* Inline, since a small product asks a dozen times. */
static inline const weft_dtype_description *weft_describe_dtype(weft_dtype dtype)
{
    return &weft_dtypes[(unsigned)dtype < WEFT_DTYPE_END ? dtype : 0];
}

static inline weft_kind weft_dtype_kind(weft_dtype dtype)
{
    return weft_describe_dtype(dtype)->kind;
}

#endif

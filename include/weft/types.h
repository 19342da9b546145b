/** @file
 * Element types and scalars.
 */
#ifndef WEFT_TYPES_H
#define WEFT_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <weft/status.h>

WEFT_BEGIN_DECLS

/** The largest order of a tensor. */
#define WEFT_MAX_ORDER 64

/** An element type. No type is 0, so one that was left unset is refused. */
typedef enum weft_dtype {
    WEFT_BOOL = 1, /**< One byte, 0 or 1. */
    WEFT_I8,       /**< int8_t */
    WEFT_I16,      /**< int16_t */
    WEFT_I32,      /**< int32_t */
    WEFT_I64,      /**< int64_t */
    WEFT_U8,       /**< uint8_t */
    WEFT_U16,      /**< uint16_t */
    WEFT_U32,      /**< uint32_t */
    WEFT_U64,      /**< uint64_t */
    WEFT_F32,      /**< float */
    WEFT_F64,      /**< double */
    WEFT_C64,      /**< Two floats: float _Complex, std::complex<float>. */
    WEFT_C128,     /**< Two doubles: double _Complex, std::complex<double>. */
    WEFT_OPAQUE    /**< Bytes of any size, which can be moved but not computed with. */
} weft_dtype;

/** The bytes in one element; 0 for WEFT_OPAQUE and for a value that is no type. */
WEFT_API size_t weft_dtype_size(weft_dtype dtype);

/** NumPy's name for the type, such as "float64"; "opaque"; or "invalid". */
WEFT_API const char *weft_dtype_name(weft_dtype dtype);

/** A number passed by value. Make one with weft_int(), weft_uint(), weft_real() or weft_complex().
 *
 * An operation converts it to its operands' type. Floating types round it. A value that an integer
 * type cannot hold, and an imaginary part for a real type, are refused with WEFT_ERROR_TYPE. */
typedef struct weft_scalar {
    weft_dtype dtype; /**< WEFT_I64, WEFT_U64, WEFT_F64 or WEFT_C128: the member in use. */
    union {
        int64_t i64;
        uint64_t u64;
        double f64;
        double c128[2]; /**< The real and the imaginary part. */
    } as;               /**< The value. */
} weft_scalar;

/** A complex scalar. */
static inline weft_scalar weft_complex(double real, double imaginary)
{
    weft_scalar scalar;
    scalar.dtype = WEFT_C128;
    scalar.as.c128[0] = real;
    scalar.as.c128[1] = imaginary;
    return scalar;
}

/** A real scalar. */
static inline weft_scalar weft_real(double value)
{
    weft_scalar scalar = weft_complex(value, 0);
    scalar.dtype = WEFT_F64;
    return scalar;
}

/** A signed integer scalar. */
static inline weft_scalar weft_int(int64_t value)
{
    weft_scalar scalar = weft_complex(0, 0);
    scalar.dtype = WEFT_I64;
    scalar.as.i64 = value;
    return scalar;
}

/** An unsigned integer scalar. */
static inline weft_scalar weft_uint(uint64_t value)
{
    weft_scalar scalar = weft_complex(0, 0);
    scalar.dtype = WEFT_U64;
    scalar.as.u64 = value;
    return scalar;
}

WEFT_END_DECLS

#endif

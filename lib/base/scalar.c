#include "base/scalar.h"

#include "base/dtype.h"
#include "base/error.h"

#include <string.h>

const weft_scalar weft_zero = {WEFT_I64, {.i64 = 0}}, weft_one = {WEFT_I64, {.i64 = 1}};

static double as_double(weft_scalar scalar)
{
    if (scalar.dtype == WEFT_I64)
        return (double)scalar.as.i64;
    return scalar.dtype == WEFT_U64 ? (double)scalar.as.u64 : scalar.as.f64;
}

/* Not through double, which would round twice. */
static float as_float(weft_scalar scalar)
{
    if (scalar.dtype == WEFT_I64)
        return (float)scalar.as.i64;
    return scalar.dtype == WEFT_U64 ? (float)scalar.as.u64 : (float)scalar.as.f64;
}

/* The two's complement of a scalar that is a whole number in the range of `dtype`. */
static bool as_integer(weft_scalar scalar, weft_dtype dtype, uint64_t *bits)
{
    double value = as_double(scalar);
    if (scalar.dtype == WEFT_I64 || scalar.dtype == WEFT_U64)
        *bits = scalar.as.u64;
    else if (value >= 0 && value < 0x1p64 && (double)(uint64_t)value == value)
        *bits = (uint64_t)value;
    else if (value < 0 && value >= -0x1p63 && (double)(int64_t)value == value)
        *bits = (uint64_t)(int64_t)value;
    else
        return false;

    uint64_t largest = dtype == WEFT_BOOL ? 1 : UINT64_MAX >> (64 - 8 * weft_dtype_size(dtype));
    if (weft_dtype_kind(dtype) != WEFT_KIND_SIGNED)
        return value >= 0 && *bits <= largest;
    return (value < 0 ? ~*bits : *bits) <= largest / 2;
}

static void store_integer(uint64_t bits, size_t size, weft_element *element)
{
    if (size == 1)
        element->u8 = (uint8_t)bits;
    else if (size == 2)
        element->u16 = (uint16_t)bits;
    else if (size == 4)
        element->u32 = (uint32_t)bits;
    else
        element->u64 = bits;
}

weft_status weft_scalar_convert(const char *operation, const char *name, weft_scalar scalar,
                                weft_dtype dtype, weft_element *element)
{
    if (scalar.dtype != WEFT_I64 && scalar.dtype != WEFT_U64 && scalar.dtype != WEFT_F64 &&
        scalar.dtype != WEFT_C128)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "%s: %s was not made by weft_int, weft_uint, weft_real or weft_complex",
                         operation, name);
    weft_kind kind = weft_dtype_kind(dtype);
    double imaginary = scalar.dtype == WEFT_C128 ? scalar.as.c128[1] : 0;
    if (kind == WEFT_KIND_INVALID || kind == WEFT_KIND_OPAQUE)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s is a number, but the elements are %s", operation,
                         name, weft_dtype_name(dtype));
    if (imaginary != 0 && kind != WEFT_KIND_COMPLEX)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s has imaginary part %g, but the elements are %s",
                         operation, name, imaginary, weft_dtype_name(dtype));

    uint64_t bits = 0;
    *element = (weft_element){.f64 = {0, 0}};
    if (dtype == WEFT_F64 || dtype == WEFT_C128) {
        element->f64[0] = as_double(scalar);
        element->f64[1] = imaginary;
    } else if (dtype == WEFT_F32 || dtype == WEFT_C64) {
        element->f32[0] = as_float(scalar);
        element->f32[1] = (float)imaginary;
    } else if (as_integer(scalar, dtype, &bits)) {
        store_integer(bits, weft_dtype_size(dtype), element);
    } else {
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s is %.17g, which %s cannot hold", operation, name,
                         as_double(scalar), weft_dtype_name(dtype));
    }
    return WEFT_OK;
}

weft_scalar weft_scalar_load(weft_dtype dtype, const void *element)
{
    weft_element value = {.f64 = {0, 0}};
    memcpy(&value, element, weft_dtype_size(dtype));
    switch (dtype) {
    case WEFT_BOOL:
        return weft_int(value.u8 != 0);
    case WEFT_I8:
        return weft_int(value.i8);
    case WEFT_I16:
        return weft_int(value.i16);
    case WEFT_I32:
        return weft_int(value.i32);
    case WEFT_I64:
        return weft_int(value.i64);
    case WEFT_U8:
        return weft_uint(value.u8);
    case WEFT_U16:
        return weft_uint(value.u16);
    case WEFT_U32:
        return weft_uint(value.u32);
    case WEFT_U64:
        return weft_uint(value.u64);
    case WEFT_F32:
        return weft_real(value.f32[0]);
    case WEFT_C64:
        return weft_complex(value.f32[0], value.f32[1]);
    case WEFT_C128:
        return weft_complex(value.f64[0], value.f64[1]);
    default:
        return weft_real(value.f64[0]);
    }
}

/* Conversion between weft_scalar and elements in memory. */
#ifndef WEFT_BASE_SCALAR_H
#define WEFT_BASE_SCALAR_H

#include <weft/types.h>

/* Room for one element of any numeric type. */
typedef union weft_element {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    uint64_t u64;
    int8_t i8;
    int16_t i16;
    int32_t i32;
    int64_t i64;
    float f32[2];
    double f64[2];
} weft_element;

extern const weft_scalar weft_zero, weft_one;

/* Converts by the rules of weft_scalar. `name` is the scalar's name in messages. */
weft_status weft_scalar_convert(const char *operation, const char *name, weft_scalar scalar,
                                weft_dtype dtype, weft_element *element);

/* For a floating type, or integers of 32 or 64 bits. */
static inline weft_element weft_element_one(weft_dtype dtype)
{
    weft_element one = {.f64 = {0, 0}};
    if (dtype == WEFT_F64 || dtype == WEFT_C128)
        one.f64[0] = 1;
    else if (dtype == WEFT_F32 || dtype == WEFT_C64)
        one.f32[0] = 1;
    else if (dtype == WEFT_I32 || dtype == WEFT_U32)
        one.u32 = 1;
    else
        one.u64 = 1;
    return one;
}

/* Whether a valid scalar is exactly this small whole number. */
static inline bool weft_scalar_equals(weft_scalar scalar, int value)
{
    if (scalar.dtype == WEFT_I64 || scalar.dtype == WEFT_U64)
        return scalar.as.i64 == value;
    return scalar.as.f64 == value && (scalar.dtype == WEFT_F64 || scalar.as.c128[1] == 0);
}

/* The exact value of an element of a numeric type. */
weft_scalar weft_scalar_load(weft_dtype dtype, const void *element);

#endif

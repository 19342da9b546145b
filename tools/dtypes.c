#include "dtypes.h"

#include <math.h>

bool is_integer(weft_dtype dtype)
{
    return dtype <= WEFT_U64;
}

bool is_complex(weft_dtype dtype)
{
    return dtype == WEFT_C64 || dtype == WEFT_C128;
}

/* Real number `i` in memory, where a complex element counts as two. On x86-64 and aarch64 a long
 * double holds every 64-bit integer. */
static long double number_at(const void *data, weft_dtype dtype, int64_t i)
{
    switch (dtype) {
    case WEFT_I8:
        return ((const int8_t *)data)[i];
    case WEFT_I16:
        return ((const int16_t *)data)[i];
    case WEFT_I32:
        return ((const int32_t *)data)[i];
    case WEFT_I64:
        return (long double)((const int64_t *)data)[i];
    case WEFT_U16:
        return ((const uint16_t *)data)[i];
    case WEFT_U32:
        return ((const uint32_t *)data)[i];
    case WEFT_U64:
        return (long double)((const uint64_t *)data)[i];
    case WEFT_F32:
    case WEFT_C64:
        return ((const float *)data)[i];
    case WEFT_F64:
    case WEFT_C128:
        return ((const double *)data)[i];
    default:
        return ((const uint8_t *)data)[i];
    }
}

/* The two tensors have one layout. */
static void check_kept(const char *source, const weft_tensor *before, const weft_tensor *after)
{
    weft_dtype from = weft_tensor_dtype(before), to = weft_tensor_dtype(after);
    const void *old_data = weft_tensor_data(before), *new_data = weft_tensor_data(after);
    bool narrows = (from == WEFT_F64 || from == WEFT_C128) && (to == WEFT_F32 || to == WEFT_C64);
    if (!is_integer(to) && !narrows)
        return;
    int64_t count = weft_tensor_size(before) * (is_complex(from) ? 2 : 1);
    int step = is_complex(to) && !is_complex(from) ? 2 : 1;
    for (int64_t i = 0; i < count; i++) {
        long double value = number_at(old_data, from, i), kept = number_at(new_data, to, i * step);
        if (narrows ? isfinite(value) && !isfinite(kept) : value != kept)
            fail("%s holds %.*Lg, which does not fit %s: choose another --dtype", source,
                 is_integer(from) ? 20 : 15, value, weft_dtype_name(to));
    }
}

static weft_tensor *converted(const call *given, const weft_tensor *tensor, weft_dtype dtype)
{
    weft_tensor *result;
    check(weft_tensor_create(given->ctx, dtype, weft_tensor_order(tensor),
                             weft_tensor_extents(tensor), weft_tensor_layout(tensor), &result));
    check(weft_iter_copy(given->ctx, weft_tensor_iter(tensor), weft_tensor_iter(result)));
    return result;
}

void convert_tensor(const call *given, const char *source, weft_dtype dtype, weft_tensor **tensor)
{
    if (weft_tensor_dtype(*tensor) == dtype)
        return;
    if (is_complex(weft_tensor_dtype(*tensor)) && !is_complex(dtype))
        fail("%s is complex, which does not fit %s: choose another --dtype", source,
             weft_dtype_name(dtype));
    weft_tensor *result = converted(given, *tensor, dtype);
    check_kept(source, *tensor, result);
    weft_tensor_free(*tensor);
    *tensor = result;
}

/* As in NumPy, single precision stays if it holds every value of every other type. */
static weft_dtype promoted_type(int count, weft_tensor *const *factors)
{
    bool integers = true, imaginary = false, wide = false;
    for (int i = 0; i < count; i++) {
        weft_dtype dtype = weft_tensor_dtype(factors[i]);
        integers &= is_integer(dtype);
        imaginary |= is_complex(dtype);
        wide |= dtype != WEFT_F32 && dtype != WEFT_C64 && weft_dtype_size(dtype) > 2;
    }
    if (integers)
        return WEFT_I64;
    if (imaginary)
        return wide ? WEFT_C128 : WEFT_C64;
    return wide ? WEFT_F64 : WEFT_F32;
}

static long double largest_magnitude(const weft_tensor *tensor)
{
    const void *data = weft_tensor_data(tensor);
    weft_dtype dtype = weft_tensor_dtype(tensor);
    long double largest = 0;
    for (int64_t i = weft_tensor_size(tensor) - 1; i >= 0; i--) {
        long double magnitude = fabsl(number_at(data, dtype, i));
        largest = magnitude > largest ? magnitude : largest;
    }
    return largest;
}

/* Only the result has to fit: what wraps on the way to it wraps back. */
static void check_range(const call *given, int count, weft_tensor *const *factors,
                        long double terms, weft_dtype dtype)
{
    long double bound = terms;
    for (int i = 0; i < count; i++)
        bound *= largest_magnitude(factors[i]);
    int bits = 8 * (int)weft_dtype_size(dtype) - (dtype == WEFT_I32 || dtype == WEFT_I64);
    if (bound < ldexpl(1, bits))
        return;
    if (!option_dtype(given))
        fail("the result could reach %.3Lg, which does not fit int64: pass --dtype float64 to "
             "round it, or --dtype int64 to let it wrap",
             bound);
    warn("the result could reach %.3Lg, and wraps where it does not fit %s", bound,
         weft_dtype_name(dtype));
}

void unify_types(const call *given, int count, weft_tensor **factors, long double terms)
{
    weft_dtype dtype = option_dtype(given);
    if (dtype && weft_dtype_size(dtype) < 4)
        fail_usage(given->command->name, "products need a --dtype of at least 32 bits, not %s",
                   weft_dtype_name(dtype));
    dtype = dtype ? dtype : promoted_type(count, factors);
    if (is_integer(dtype))
        check_range(given, count, factors, terms, dtype);
    for (int i = 0; i < count; i++) {
        if (weft_tensor_dtype(factors[i]) == dtype)
            continue;
        weft_tensor *result = converted(given, factors[i], dtype);
        weft_tensor_free(factors[i]);
        factors[i] = result;
    }
}

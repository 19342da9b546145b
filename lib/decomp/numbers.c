#include "decomp/numbers.h"

#include "decomp/labelled.h"

#include <complex.h>
#include <math.h>

double weft_dot(int64_t count, const double *a, const double *b)
{
    double sum = 0;
    for (int64_t at = 0; at < count; at++)
        sum += a[at] * b[at];
    return sum;
}

void weft_scale(int64_t count, double *numbers, double factor)
{
    for (int64_t at = 0; at < count; at++)
        numbers[at] *= factor;
}

void weft_add_scaled(int64_t count, double *to, double factor, const double *from)
{
    for (int64_t at = 0; at < count; at++)
        to[at] += factor * from[at];
}

void weft_turn(int64_t count, double *numbers, int64_t stride, double _Complex phase,
               bool is_complex)
{
    const double cosine = creal(phase), sine = cimag(phase);
    for (int64_t at = 0; at < count && phase != 1; at++) {
        double *entry = numbers + at * stride * (is_complex ? 2 : 1), real = *entry;
        entry[0] = is_complex ? real * cosine - entry[1] * sine : real * cosine;
        if (is_complex)
            entry[1] = real * sine + entry[1] * cosine;
    }
}

double _Complex weft_fix_phase(int64_t rows, double *column, weft_dtype dtype)
{
    const bool is_complex = weft_is_complex(dtype);
    double largest = 0, *found = NULL;
    for (int64_t row = 0; row < rows; row++) {
        double *entry = column + row * (is_complex ? 2 : 1);
        double size = is_complex          ? weft_squares(2, entry)
                      : dtype == WEFT_F32 ? fabsf((float)*entry)
                                          : fabs(*entry);
        found = size > largest ? entry : found;
        largest = size > largest ? size : largest;
    }
    if (!found)
        return 1;
    double _Complex phase =
        is_complex ? (found[0] - found[1] * I) / hypot(found[0], found[1]) : copysign(1, *found);
    weft_turn(rows, column, 1, phase, is_complex);
    if (is_complex)
        found[1] = 0;
    return phase;
}

/* The finaliser of SplitMix64. */
static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* Odd multiples of 2^-52. */
void weft_draw(uint64_t seed, uint64_t stream, int64_t count, double *numbers)
{
    uint64_t state = scramble(scramble(seed) + stream);
    for (int64_t at = 0; at < count; at++) {
        state += UINT64_C(0x9e3779b97f4a7c15);
        numbers[at] = (double)(scramble(state) >> 11 | 1) * 0x1p-52 - 1;
    }
}

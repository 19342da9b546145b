/* Loops over short runs of doubles. */
#ifndef WEFT_DECOMP_NUMBERS_H
#define WEFT_DECOMP_NUMBERS_H

#include <weft/types.h>

double weft_dot(int64_t count, const double *a, const double *b);

static inline double weft_squares(int64_t count, const double *numbers)
{
    return weft_dot(count, numbers, numbers);
}

void weft_scale(int64_t count, double *numbers, double factor);

/* to += factor * from */
void weft_add_scaled(int64_t count, double *to, double factor, const double *from);

/* Multiplies doubles, or pairs of them, that are `stride` such elements apart by a phase. */
void weft_turn(int64_t count, double *numbers, int64_t stride, double _Complex phase,
               bool is_complex);

/* Makes the first entry of the largest magnitude positive, as it will be once rounded to `dtype`,
 * which also tells whether the column is complex. Returns the phase by which it was multiplied. */
double _Complex weft_fix_phase(int64_t rows, double *column, weft_dtype dtype);

/* Uniform from -1 to 1, and never 0. Each stream of each seed has its own. */
void weft_draw(uint64_t seed, uint64_t stream, int64_t count, double *numbers);

#endif

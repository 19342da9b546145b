/* Sums, inner products and norms. A leaf adds up one segment in the element type; the sums of the
 * segments, and then of the parts, are added in double with their rounding errors kept. */
#include "elementwise/convert.h"
#include "elementwise/map.h"
#include "elementwise/operands.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>

typedef struct compensated {
    double sum, error;
} compensated;

/* A sum has a real and an imaginary part, and a norm has squares of three magnitudes. */
enum { REAL = 0, IMAGINARY = 1, SMALL = 0, MEDIUM = 1, LARGE = 2, TOTALS = 3 };

typedef struct totals {
    compensated floating[TOTALS];
    uint64_t integer;
} totals;

typedef struct reduction {
    weft_isa isa;
    weft_dtype dtype;
    const weft_typed_leaves *leaves; /* of the real type */
    bool is_complex, is_floating, conjugate;
    totals of[WEFT_PARTS];
} reduction;

/* Knuth's two-sum, which finds the rounding error of an addition exactly. */
static void add_to(compensated *total, double term)
{
    double sum = total->sum + term;
    if (isfinite(sum)) {
        double taken = sum - total->sum;
        total->error += (total->sum - (sum - taken)) + (term - taken);
    }
    total->sum = sum;
}

static double value_of(compensated total)
{
    return total.sum + total.error;
}

static totals reduce(const weft_context *ctx, const weft_iter *a, const weft_iter *b,
                     bool conjugate, weft_segment_function *function)
{
    weft_dtype real = weft_real_dtype(a->dtype);
    reduction job;
    job.isa = weft_context_isa(ctx);
    job.dtype = a->dtype;
    job.leaves = weft_leaves(ctx, real);
    job.is_complex = real != a->dtype;
    job.is_floating = weft_dtype_kind(real) == WEFT_KIND_REAL;
    job.conjugate = conjugate;
    memset(job.of, 0, (size_t)weft_min(weft_count_elements(a), WEFT_PARTS) * sizeof *job.of);
    weft_traversal traversal = {
        .count = b ? 2 : 1, .operands = {*a, b ? *b : *a}, .function = function, .argument = &job};
    int parts = weft_run_traversal(ctx, &traversal);

    totals all = {0};
    for (int part = 0; part < parts; part++) {
        all.integer += job.of[part].integer;
        for (int k = 0; k < TOTALS; k++) {
            add_to(&all.floating[k], job.of[part].floating[k].sum);
            all.floating[k].error += job.of[part].floating[k].error;
        }
    }
    return all;
}

/* Rounded to the precision of floating elements. */
static weft_scalar scalar_of(weft_dtype dtype, totals all)
{
    double real = value_of(all.floating[REAL]), imaginary = value_of(all.floating[IMAGINARY]);
    if (weft_real_dtype(dtype) == WEFT_F32) {
        real = (float)real;
        imaginary = (float)imaginary;
    }
    switch (weft_dtype_kind(dtype)) {
    case WEFT_KIND_REAL:
        return weft_real(real);
    case WEFT_KIND_COMPLEX:
        return weft_complex(real, imaginary);
    case WEFT_KIND_UNSIGNED:
        return weft_uint(all.integer);
    default:
        return weft_int((int64_t)all.integer);
    }
}

static void add_real(const reduction *job, totals *part, const weft_element *sum)
{
    if (job->is_floating)
        add_to(&part->floating[REAL], sum->f64[0] + sum->f64[1]);
    else
        part->integer += sum->u64;
}

static void sum_segment(void *argument, const weft_segment *segment)
{
    reduction *job = argument;
    totals *part = &job->of[segment->part];
    weft_element sum;
    job->leaves->sum(segment->data[0], NULL, job->is_complex ? 2 * segment->count : segment->count,
                     &sum);
    if (!job->is_complex) {
        add_real(job, part, &sum);
        return;
    }
    add_to(&part->floating[REAL], sum.f64[0]);
    add_to(&part->floating[IMAGINARY], sum.f64[1]);
}

weft_status weft_iter_sum(const weft_context *ctx, weft_iter a, weft_scalar *sum)
{
    WEFT_TRY(weft_check_input("sum", "A", &a));
    WEFT_TRY(weft_check_kind("sum", "A", &a, WEFT_NUMERIC));
    WEFT_TRY(weft_require("sum", "the result", sum));
    *sum = scalar_of(a.dtype, reduce(ctx, &a, NULL, false, sum_segment));
    return WEFT_OK;
}

static void inner_segment(void *argument, const weft_segment *segment)
{
    reduction *job = argument;
    totals *part = &job->of[segment->part];
    int64_t count = job->is_complex ? 2 * segment->count : segment->count;
    weft_element straight, crossed;
    job->leaves->dot(segment->data[0], segment->data[1], count, &straight);
    if (!job->is_complex) {
        add_real(job, part, &straight);
        return;
    }
    /* The odd terms are those with an imaginary part of A. */
    job->leaves->crossed_dot(segment->data[0], segment->data[1], count, &crossed);
    double sign = job->conjugate ? -1 : 1;
    add_to(&part->floating[REAL], straight.f64[0] - sign * straight.f64[1]);
    add_to(&part->floating[IMAGINARY], crossed.f64[0] + sign * crossed.f64[1]);
}

/* Extends the low bits of an integer sum as its type does. */
static uint64_t wrapped(weft_dtype dtype, uint64_t bits)
{
    size_t spare = 64 - 8 * weft_dtype_size(dtype);
    bits <<= spare;
    return weft_dtype_kind(dtype) == WEFT_KIND_SIGNED ? (uint64_t)((int64_t)bits >> spare)
                                                      : bits >> spare;
}

weft_status weft_iter_inner(const weft_context *ctx, weft_iter a, weft_iter b, bool conjugate,
                            weft_scalar *inner)
{
    WEFT_TRY(weft_check_operands("inner", &a, &b, NULL));
    WEFT_TRY(weft_check_kind("inner", "A", &a, WEFT_ARITHMETIC));
    WEFT_TRY(weft_check_same_type("inner", &a, "B", &b));
    WEFT_TRY(weft_require("inner", "the result", inner));
    totals all = reduce(ctx, &a, &b, conjugate, inner_segment);
    all.integer = wrapped(weft_real_dtype(a.dtype), all.integer);
    *inner = scalar_of(a.dtype, all);
    return WEFT_OK;
}

/* Scaled by this or its inverse, the squares of all doubles that are too small or too large are
 * normal numbers, with room for 2^60 of them. */
#define RESCALE 0x1p600

/* A plain sum of squares is kept if it is so far from both ends of its type's range that neither
 * terms that underflowed nor later additions can matter. Otherwise the segment is summed again. */
static void add_squares(const weft_typed_leaves *leaves, bool is_float, const void *reals,
                        int64_t count, totals *part)
{
    weft_element halves;
    leaves->dot(reals, reals, count, &halves);
    double plain = halves.f64[0] + halves.f64[1];
    bool large = isgreater(plain, 0x1p900), small = isless(plain, is_float ? 0x1p-80 : 0x1p-900);
    if (!large && !small)
        add_to(&part->floating[MEDIUM], plain);
    else if (is_float)
        add_to(&part->floating[MEDIUM], leaves->squares(reals, count, 1));
    else if (large)
        add_to(&part->floating[LARGE], leaves->squares(reals, count, 1 / RESCALE));
    else
        add_to(&part->floating[SMALL], leaves->squares(reals, count, RESCALE));
}

static void norm_segment(void *argument, const weft_segment *segment)
{
    reduction *job = argument;
    totals *part = &job->of[segment->part];
    if (job->is_floating) {
        add_squares(job->leaves, weft_real_dtype(job->dtype) == WEFT_F32, segment->data[0],
                    job->is_complex ? 2 * segment->count : segment->count, part);
        return;
    }
    for (int64_t done = 0; done < segment->count; done += WEFT_BATCH) {
        double batch[WEFT_BATCH];
        int64_t length = weft_min(WEFT_BATCH, segment->count - done);
        weft_convert(job->isa, job->dtype,
                     segment->data[0] + done * (int64_t)weft_dtype_size(job->dtype), length,
                     WEFT_F64, batch);
        add_squares(weft_leaves_for(job->isa, WEFT_F64), false, batch, length, part);
    }
}

weft_status weft_iter_norm(const weft_context *ctx, weft_iter a, double *norm)
{
    WEFT_TRY(weft_check_input("norm", "A", &a));
    WEFT_TRY(weft_check_kind("norm", "A", &a, WEFT_NUMERIC));
    WEFT_TRY(weft_require("norm", "the result", norm));
    totals all = reduce(ctx, &a, NULL, false, norm_segment);
    double small = sqrt(value_of(all.floating[SMALL])) / RESCALE;
    double medium = sqrt(value_of(all.floating[MEDIUM]));
    double large = sqrt(value_of(all.floating[LARGE])) * RESCALE;
    /* hypot would let an infinity hide a NaN. */
    *norm = isnan(medium) ? medium : hypot(large, hypot(medium, small));
    return WEFT_OK;
}

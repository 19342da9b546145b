/* What the tests of single leaves share. Their operands hold small whole numbers, so that every
 * type computes exactly and results can be compared bit for bit. */
#ifndef TESTS_KERNELS_LEAVES_H
#define TESTS_KERNELS_LEAVES_H

#include "base/arithmetic.h"
#include "base/dtype.h"
#include "kernels/product/kernels.h"
#include "support/random.h"
#include "support/test.h"

#include <complex.h>

static const weft_dtype leaf_dtypes[] = {WEFT_F32,  WEFT_F64, WEFT_C64,
                                         WEFT_C128, WEFT_I32, WEFT_I64};

enum { ROOM = 64 << 10 };

/* Operands of one type, and what C should become. */
typedef struct scene {
    _Alignas(WEFT_LINE) char a[ROOM], b[ROOM], c[ROOM], expected[ROOM];
    weft_dtype dtype;
    int64_t size;
    weft_scaling scaling;
    double complex alpha, beta;
} scene;

static inline double complex get(const scene *s, const char *element)
{
    weft_scalar value = weft_scalar_load(s->dtype, element);
    if (value.dtype == WEFT_I64)
        return (double)value.as.i64;
    if (value.dtype == WEFT_U64)
        return (double)value.as.u64;
    return value.as.c128[0] + (value.dtype == WEFT_C128 ? value.as.c128[1] : 0) * I;
}

static inline void put(const scene *s, void *element, double complex value)
{
    weft_element converted;
    if (weft_scalar_convert("test", "a value", weft_complex(creal(value), cimag(value)), s->dtype,
                            &converted) != WEFT_OK)
        ck_abort_msg("%s", weft_last_error());
    memcpy(element, &converted, (size_t)s->size);
}

static inline double complex small_number(const scene *s)
{
    bool has_parts = weft_dtype_kind(s->dtype) == WEFT_KIND_COMPLEX;
    return (double)random_between(-3, 3) + (has_parts ? (double)random_between(-3, 3) * I : 0);
}

static inline void set_scene(scene *s, weft_dtype dtype)
{
    s->dtype = dtype;
    s->size = (int64_t)weft_dtype_size(dtype);
    for (int64_t at = 0; at < ROOM; at += s->size) {
        put(s, s->a + at, small_number(s));
        put(s, s->b + at, small_number(s));
        put(s, s->expected + at, small_number(s));
    }
}

/* Chooses alpha, beta and the conjugations, and gives C what it was last expected to hold, cut down
 * to small numbers again. */
static inline void next_pass(scene *s)
{
    s->alpha = random_between(0, 1) ? 1 : 2;
    s->beta = (double)random_between(0, 2);
    s->scaling = (weft_scaling){.alpha_is_one = s->alpha == 1,
                                .beta_is_zero = s->beta == 0,
                                .beta_is_one = s->beta == 1,
                                .conjugate_a = random_between(0, 1),
                                .conjugate_b = random_between(0, 1)};
    put(s, &s->scaling.alpha, s->alpha);
    put(s, &s->scaling.beta, s->beta);
    memcpy(s->c, s->b, ROOM);
    memcpy(s->expected, s->b, ROOM);
}

static inline double complex term(const scene *s, int64_t in_a, int64_t in_b)
{
    double complex a = get(s, s->a + in_a), b = get(s, s->b + in_b);
    return (s->scaling.conjugate_a ? conj(a) : a) * (s->scaling.conjugate_b ? conj(b) : b);
}

/* Before the leaf runs. */
static inline void expect(scene *s, int64_t in_c, double complex sum)
{
    put(s, s->expected + in_c, s->alpha * sum + s->beta * get(s, s->c + in_c));
}

/* Zeros of either sign are equal. */
static inline bool is_as_expected(const scene *s)
{
    for (int64_t at = 0; at < ROOM; at += s->size)
        if (memcmp(s->c + at, s->expected + at, (size_t)s->size) != 0 &&
            get(s, s->c + at) != get(s, s->expected + at))
            return false;
    return true;
}

/* Runs a check for one type on every instruction set. */
static inline void on_every_isa(int type, void (*check)(scene *, const weft_product_kernels *))
{
    static scene s;
    random_start(type);
    set_scene(&s, leaf_dtypes[type]);
    for (weft_isa isa = WEFT_ISA_PORTABLE; isa < (weft_isa)WEFT_ISA_END; isa++)
        if (weft_isa_available(isa))
            check(&s, weft_product_kernels_for(isa, s.dtype));
}

#endif

/* Each leaf of the first-level operations, alone. */
#include "kernels/elementwise/leaves.h"
#include "leaves.h"

#include <math.h>

/* Several vectors, and a rest. */
enum { ELEMENTS = 77 };

static bool is_complex(const scene *s)
{
    return weft_dtype_kind(s->dtype) == WEFT_KIND_COMPLEX;
}

static double complex mapped(weft_map_kind kind, double complex a, double complex b)
{
    switch (kind) {
    case WEFT_MAP_ADD:
        return a + b;
    case WEFT_MAP_SUBTRACT:
        return a - b;
    case WEFT_MAP_MULTIPLY:
        return a * b;
    case WEFT_MAP_DIVIDE:
        return a / b;
    case WEFT_MAP_NEGATE:
        return -a;
    case WEFT_MAP_CONJUGATE:
        return conj(a);
    case WEFT_MAP_ABSOLUTE:
        return cabs(a);
    case WEFT_MAP_SCALE:
        return 2 * a;
    case WEFT_MAP_UPDATE:
        return 2 * a + 3 * b;
    case WEFT_MAP_CLIP:
        return fmin(fmax(creal(a), 2), 3);
    case WEFT_MAP_EQUAL:
        return a == b;
    case WEFT_MAP_NOT_EQUAL:
        return a != b;
    case WEFT_MAP_LESS:
        return creal(a) < creal(b);
    case WEFT_MAP_LESS_EQUAL:
        return creal(a) <= creal(b);
    default:
        return a;
    }
}

static void check_map(scene *s, weft_map_kind kind, weft_map_leaf *leaf)
{
    static scene from, to;
    static const weft_dtype wide[] = {WEFT_I64, WEFT_U64, WEFT_F64};
    from.dtype = kind >= WEFT_MAP_FROM_SIGNED ? wide[kind - WEFT_MAP_FROM_SIGNED] : s->dtype;
    to.dtype = s->dtype;
    if (kind >= WEFT_MAP_EQUAL && kind <= WEFT_MAP_LESS_EQUAL)
        to.dtype = WEFT_BOOL;
    else if (kind == WEFT_MAP_WIDEN)
        to.dtype = weft_dtype_kind(s->dtype) == WEFT_KIND_SIGNED ? WEFT_I64 : WEFT_F64;
    else if (kind == WEFT_MAP_ABSOLUTE && is_complex(s))
        to.dtype = s->dtype == WEFT_C64 ? WEFT_F32 : WEFT_F64;
    from.size = (int64_t)weft_dtype_size(from.dtype);
    to.size = (int64_t)weft_dtype_size(to.dtype);
    weft_factors factors = {.conjugate = false};
    put(s, &factors.alpha, 2);
    put(s, &factors.beta, 3);
    for (int64_t at = 0; at < ELEMENTS * from.size; at += from.size) {
        /* Quotients are whole, and no divisor is 0. */
        double complex b = small_number(&from), a = small_number(&from);
        b = b == 0 ? 1 : b;
        put(&from, from.b + at, from.dtype == WEFT_U64 ? 1 : b);
        put(&from, from.a + at, from.dtype == WEFT_U64 ? cabs(a) : a * b);
    }
    memset(to.c, 0x55, ROOM);
    leaf(to.c, from.a, from.b, ELEMENTS, &factors);
    for (int64_t i = 0; i < ELEMENTS; i++) {
        double complex right =
            mapped(kind, get(&from, from.a + i * from.size), get(&from, from.b + i * from.size));
        ck_assert_msg(cabs(get(&to, to.c + i * to.size) - right) < 1e-5, "%s, map %d",
                      weft_dtype_name(s->dtype), kind);
    }
    ck_assert_int_eq(to.c[ELEMENTS * to.size], 0x55);
}

static void check_maps(scene *s, const weft_product_kernels *kernels)
{
    const weft_typed_leaves *leaves = weft_leaves_for(kernels->isa, s->dtype);
    ck_assert(leaves->map[WEFT_MAP_ADD] && leaves->map[WEFT_MAP_UPDATE]);
    for (weft_map_kind kind = 0; kind < WEFT_MAP_END; kind++)
        if (leaves->map[kind])
            check_map(s, kind, leaves->map[kind]);
}

START_TEST(every_map_writes_its_elements_and_no_more)
{
    on_every_isa(_i, check_maps);
}
END_TEST

static double total_of(const scene *s, weft_sum_leaf *leaf, int64_t count)
{
    weft_element total;
    leaf(s->a, s->b, count, &total);
    /* Integers wrap, so only the bits of their own type count. */
    if (s->dtype == WEFT_I32)
        return (int32_t)total.u64;
    return s->dtype == WEFT_I64 ? (double)total.i64 : total.f64[0] + total.f64[1];
}

/* Complex operations use the leaves of their parts. */
static void check_reductions(scene *s, const weft_product_kernels *kernels)
{
    const weft_typed_leaves *leaves = weft_leaves_for(kernels->isa, s->dtype);
    const int64_t count = ELEMENTS + 1, size = s->size;
    double sum = 0, dot = 0, crossed = 0, squares = 0, largest = -INFINITY;
    int64_t equal = 0;
    for (int64_t i = 0; i < count; i++) {
        double complex a = get(s, s->a + i * size), b = get(s, s->b + i * size);
        sum += creal(a);
        dot += creal(a * b);
        crossed += creal(a * get(s, s->b + (i ^ 1) * size));
        squares += creal(4 * a * a);
        largest = fmax(largest, creal(a));
        equal += a == b;
    }
    ck_assert_int_eq(leaves->count_equal(s->a, s->b, count), equal);
    if (is_complex(s))
        return;
    ck_assert_double_eq(total_of(s, leaves->sum, count), sum);
    ck_assert_double_eq(total_of(s, leaves->dot, count), dot);
    weft_element extreme;
    put(s, &extreme, -9);
    leaves->extreme(s->a, count, true, &extreme);
    ck_assert_double_eq(creal(get(s, (const char *)&extreme)), largest);
    if (weft_dtype_kind(s->dtype) != WEFT_KIND_REAL)
        return;
    ck_assert_double_eq(total_of(s, leaves->crossed_dot, count), crossed);
    ck_assert_double_eq(leaves->squares(s->a, count, 2), squares);
}

START_TEST(every_reduction_takes_all_its_elements)
{
    on_every_isa(_i, check_reductions);
}
END_TEST

enum { SIDE = 32 };

static void assert_transposed(const scene *s, const char *mover)
{
    for (int64_t i = 0; i < (int64_t)SIDE * SIDE; i++)
        if (memcmp(s->c + i * s->size, s->a + (i / SIDE + i % SIDE * SIDE) * s->size,
                   (size_t)s->size) != 0)
            ck_abort_msg("%s misplaces element %d", mover, (int)i);
}

static void check_movers(scene *s, const weft_product_kernels *kernels)
{
    const weft_movers *movers = weft_movers_for(kernels->isa);
    const int64_t size = s->size, bytes = (int64_t)SIDE * SIDE * size;
    int64_t near[SIDE], far[SIDE];
    for (int64_t i = 0; i < SIDE; i++) {
        near[i] = i * size;
        far[i] = i * SIDE * size;
    }
    weft_lookahead none = {0};
    weft_line_writer writer = {.held = 0};
    for (int transposed = 0; transposed < 2; transposed++) {
        next_pass(s);
        movers->gather(&(weft_strip){s->a, near, far, SIDE, SIDE, 1, size, size, transposed}, s->c,
                       &none);
        assert_transposed(s, "gather");
    }
    next_pass(s);
    movers->scatter(&(weft_strip){s->c, near, far, SIDE, SIDE, 1, size, size, false}, s->a, &none);
    assert_transposed(s, "scatter");
    for (int band = WEFT_BAND_CELLS; band <= 2 * SIDE; band *= 2) {
        next_pass(s);
        movers->copy_bands(
            &(weft_banded_tile){s->a, s->a, s->c, far, far, SIDE, SIDE, size, band, true, {0, 0}});
        movers->finish(&writer);
        assert_transposed(s, "copy_bands");
    }

    next_pass(s);
    memcpy(s->expected + size, s->a, (size_t)bytes);
    movers->stream(&(weft_strip){s->c + size, far, near, SIDE, 1, SIDE, size, size, false}, 0, s->a,
                   &writer, &none);
    movers->finish(&writer);
    ck_assert(is_as_expected(s));

    const char *strands[WEFT_STRANDS];
    next_pass(s);
    for (int64_t i = 0; i < WEFT_STRANDS; i++) {
        strands[i] = s->a + i * 4096;
        memcpy(s->expected + i * ELEMENTS * size, strands[i], (size_t)(ELEMENTS * size));
    }
    movers->braid(strands, ELEMENTS * size, s->c);
    ck_assert(is_as_expected(s));
}

START_TEST(every_mover_puts_each_element_in_its_place)
{
    on_every_isa(_i, check_movers);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_map_writes_its_elements_and_no_more, 0, COUNT(leaf_dtypes));
    tcase_add_loop_test(tests, every_reduction_takes_all_its_elements, 0, COUNT(leaf_dtypes));
    tcase_add_loop_test(tests, every_mover_puts_each_element_in_its_place, 0, COUNT(leaf_dtypes));
}

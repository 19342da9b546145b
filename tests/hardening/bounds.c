/* Kernels touch nothing outside an operand. Every length up to two of the widest vectors meets an
 * inaccessible page at its start and at its end, on every type and instruction set. */
#include "elementwise/reduction/reduce.h"
#include "kernels/isa.h"
#include "support/candidates.h"
#include "support/random.h"
#include "support/test.h"

#include <signal.h>

enum { WIDEST_VECTOR = 64 };

static const weft_dtype product_types[] = {WEFT_F32,  WEFT_F64, WEFT_C64,
                                           WEFT_C128, WEFT_I32, WEFT_I64};

static int64_t longest(weft_dtype dtype)
{
    return WIDEST_VECTOR / (int64_t)weft_dtype_size(dtype) * 2 + 1;
}

/* Steps through each instruction set, plain and eager. Start it from all zeros. */
static bool next_context(weft_context *ctx)
{
    if (ctx->isa != WEFT_ISA_DEFAULT && !ctx->eager)
        return ctx->eager = true;
    for (weft_isa isa = ctx->isa + 1; isa <= WEFT_ISA_NEON; isa++) {
        if (weft_isa_available(isa)) {
            *ctx = eager_context(1, isa);
            ctx->eager = false;
            return true;
        }
    }
    return false;
}

START_TEST(a_step_outside_an_operand_is_fatal)
{
    /* A sanitizer would turn the signal into an exit status. */
    ck_assert(signal(SIGSEGV, SIG_DFL) != SIG_ERR);
    operands_touch(_i ? GUARD_AFTER : GUARD_BEFORE);
    operand *made = operand_create(WEFT_U8, WEFT_SHAPE(5), FIRST_ORDER);
    ((volatile char *)made->storage)[_i ? 5 : -1] = 0;
}
END_TEST

static void contract_everywhere(contraction *made)
{
    for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++)
        /* Only with a beta is the output read. */
        for (int beta = 0; weft_isa_available(isa) && beta <= 1; beta++) {
            made->beta = weft_int(beta);
            /* A stage needs an output whose fastest mode is in A. */
            unsigned expected = multiplying_solvers() & ~solver_bit("staged");
            if (~verify_candidates(made, isa, NULL, 1) & expected)
                ck_abort_msg("a solver left out %s on %s", made->description, weft_isa_name(isa));
        }
}

/* Records of every length up to a vector and one more, beside a mode that fills vectors: they are
 * picked from windows, or split and merged by relays. */
START_TEST(records_stay_inside)
{
    static const char *const specs[] = {"ad,ba->bd", "bd,ab->ad", "abd,bcd->acd", "ad,ad->d"};
    weft_dtype dtype = product_types[_i / 2];
    const int64_t lanes = longest(dtype) / 2;
    random_start(100 + _i);
    operands_touch(_i % 2 ? GUARD_AFTER : GUARD_BEFORE);
    for (int i = 0; i < COUNT(specs); i++)
        for (int64_t length = 2; length <= lanes + 1; length++) {
            int64_t extents[] = {length, random_between(2, 3), 2, lanes + random_between(0, 3)};
            contraction *made = contraction_create(specs[i], extents, dtype, FIRST_ORDER);
            for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++)
                for (int beta = 0; weft_isa_available(isa) && beta <= 1; beta++) {
                    made->beta = weft_int(beta);
                    ck_assert_uint_eq(verify_candidates(made, isa, "direct", 1),
                                      solver_bit("direct"));
                }
            contraction_free(made);
        }
}
END_TEST

/* Mode a, whose length varies, is the contiguous one in each role that a mode can have. */
START_TEST(contractions_stay_inside)
{
    static const char *const specs[] = {"ac,cb->ab", "ca,bc->ab",  "ac,bc->ba", "ab,ac->bc",
                                        "ab,ca->bc", "ab,ac->abc", "abc,c->ba", "ab->a"};
    weft_dtype dtype = product_types[_i / 2];
    random_start(_i);
    operands_touch(_i % 2 ? GUARD_AFTER : GUARD_BEFORE);
    for (int i = 0; i < COUNT(specs); i++) {
        for (int64_t length = 1; length <= longest(dtype); length++) {
            int64_t extents[] = {length, random_between(1, 9), random_between(1, 3)};
            contraction *made = contraction_create(specs[i], extents, dtype, FIRST_ORDER);
            contract_everywhere(made);
            contraction_free(made);
        }
    }
}
END_TEST

/* Short dots and segments, which load more than a fiber wherever another follows it. */
START_TEST(summed_fibers_stay_inside)
{
    static const char *const specs[] = {"ab,ab->b", "ab,a->b", "abc,ac->b"};
    weft_dtype dtype = product_types[_i / 2];
    random_start(200 + _i);
    operands_touch(_i % 2 ? GUARD_AFTER : GUARD_BEFORE);
    for (int i = 0; i < COUNT(specs); i++)
        for (int64_t length = 2; length <= longest(dtype); length++) {
            int64_t extents[] = {length, random_between(4, 12), random_between(4, 5)};
            contraction *made = contraction_create(specs[i], extents, dtype, FIRST_ORDER);
            const char *solver = i < 2 ? "direct" : "columns";
            for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++) {
                made->beta = weft_int(random_between(0, 1));
                if (weft_isa_available(isa))
                    ck_assert_uint_eq(verify_candidates(made, isa, solver, 1), solver_bit(solver));
            }
            contraction_free(made);
        }
}
END_TEST

/* The lanes of a packed vector are picked from between those of a short summed mode. */
START_TEST(interleaved_rows_stay_inside)
{
    weft_dtype dtype = product_types[_i / 2];
    random_start(300 + _i);
    operands_touch(_i % 2 ? GUARD_AFTER : GUARD_BEFORE);
    for (int64_t length = 2; length <= longest(dtype); length++) {
        int64_t extents[] = {length, 3, 2 + length % 3 / 2, 17};
        contraction *made = contraction_create("cad,cbd->ab", extents, dtype, FIRST_ORDER);
        for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++)
            if (weft_isa_available(isa))
                ck_assert_uint_eq(verify_candidates(made, isa, "packed", 1), solver_bit("packed"));
        contraction_free(made);
    }
}
END_TEST

static void assert_copied(const operand *from, const operand *to)
{
    for (int64_t i = 0; i < from->size; i++)
        if (memcmp(element_at(from->iter, i), element_at(to->iter, i),
                   weft_dtype_size(from->iter.dtype)) != 0)
            ck_abort_msg("element %d of %d differs", (int)i, (int)from->size);
}

/* Check's own assertions make a system call each. */
#define RUN(call)                                                                                  \
    do {                                                                                           \
        if ((call) != WEFT_OK)                                                                     \
            ck_abort_msg("%s: %s", #call, weft_last_error());                                      \
    } while (0)

static void run_arithmetic(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter c,
                           weft_iter real)
{
    weft_scalar two = weft_int(2), total;
    RUN(weft_iter_add(ctx, a, b, c));
    RUN(weft_iter_subtract(ctx, a, b, c));
    RUN(weft_iter_multiply(ctx, a, b, c));
    RUN(weft_iter_divide(ctx, a, b, c));
    RUN(weft_iter_add_scalar(ctx, a, two, c));
    RUN(weft_iter_subtract_scalar(ctx, a, two, c));
    RUN(weft_iter_multiply_scalar(ctx, a, two, c));
    RUN(weft_iter_divide_scalar(ctx, a, two, c));
    RUN(weft_iter_scalar_subtract(ctx, two, a, c));
    RUN(weft_iter_scalar_divide(ctx, two, a, c));
    RUN(weft_iter_negate(ctx, a, c));
    RUN(weft_iter_conjugate(ctx, a, c));
    RUN(weft_iter_real_part(ctx, a, real));
    RUN(weft_iter_imaginary_part(ctx, a, real));
    RUN(weft_iter_absolute_value(ctx, a, real));
    RUN(weft_iter_iota(ctx, two, c));
    RUN(weft_iter_inner(ctx, a, b, true, &total));
}

/* The searches find nothing, so that they run to the end. `c` becomes a copy of `a`. */
static void run_others(const weft_context *ctx, weft_iter a, weft_iter c, weft_iter truth)
{
    weft_scalar total;
    int64_t index[2], count;
    double norm;
    bool found, equal, ordered = a.dtype < WEFT_C64;
    RUN(weft_iter_sum(ctx, a, &total));
    RUN(weft_iter_norm(ctx, a, &norm));
    RUN(weft_iter_count(ctx, a, weft_int(1), &count));
    RUN(weft_iter_compare(ctx, a, c, ordered ? WEFT_LESS : WEFT_EQUAL, truth));
    RUN(weft_iter_compare_scalar(ctx, a, weft_int(1), WEFT_NOT_EQUAL, truth));
    if (ordered) {
        RUN(weft_iter_min_element(ctx, a, index));
        RUN(weft_iter_max_element(ctx, a, index));
        RUN(weft_iter_sort(ctx, a, 0, c));
    }
    RUN(weft_iter_fill(ctx, weft_int(0), c));
    RUN(weft_iter_find(ctx, c, weft_int(1), &found, index));
    RUN(weft_iter_copy(ctx, a, c));
    RUN(weft_iter_equal(ctx, a, c, &equal));
    if (found || !equal)
        ck_abort_msg("a search of %s is wrong", weft_dtype_name(a.dtype));
}

static void run_functions(const weft_context *ctx, weft_iter a, weft_iter b, weft_iter c,
                          weft_iter truth)
{
    const weft_scalar ones[] = {weft_int(1), weft_int(1)}, exponent = weft_int(5);
    bool close, floating = a.dtype >= WEFT_F32;
    RUN(weft_iter_where(ctx, truth, a, b, c));
    RUN(weft_iter_allclose(ctx, a, a, 0, 0, &close));
    RUN(weft_iter_concatenate(ctx, 1, &a, 0, c));
    for (weft_function function = WEFT_SQRT; floating && function < WEFT_POW; function++)
        RUN(weft_iter_apply(ctx, a, function, 0, NULL, c));
    if (a.dtype != WEFT_BOOL)
        RUN(weft_iter_apply(ctx, a, WEFT_POW, 1, &exponent, c));
    if (a.dtype < WEFT_C64)
        RUN(weft_iter_apply(ctx, a, WEFT_CLIP, 2, ones, c));
    if (floating)
        RUN(weft_iter_random(ctx, WEFT_NORMAL, 1, c));
}

static void run_elementwise(weft_dtype dtype, int order, const int64_t *extents, arrangement kind)
{
    weft_dtype part = dtype == WEFT_C64 ? WEFT_F32 : dtype == WEFT_C128 ? WEFT_F64 : dtype;
    weft_dtype other = (weft_dtype)random_between(part == dtype ? WEFT_BOOL : WEFT_C64, WEFT_C128);
    operand *a = operand_create(dtype, order, extents, kind);
    operand *b = operand_create(dtype, order, extents, FIRST_ORDER);
    operand *c = operand_create(dtype, order, extents, FIRST_ORDER);
    operand *real = operand_create(part, order, extents, FIRST_ORDER);
    operand *truth = operand_create(WEFT_BOOL, order, extents, FIRST_ORDER);
    operand *converted = operand_create(other, order, extents, FIRST_ORDER);
    for (weft_context ctx = {0}; next_context(&ctx);) {
        if (dtype != WEFT_BOOL)
            run_arithmetic(&ctx, a->iter, b->iter, c->iter, real->iter);
        RUN(weft_iter_copy(&ctx, a->iter, converted->iter));
        run_functions(&ctx, a->iter, b->iter, c->iter, truth->iter);
        run_others(&ctx, a->iter, c->iter, truth->iter);
        assert_copied(a, c);
    }
    operand *all[] = {a, b, c, real, truth, converted, NULL};
    for (operand **next = all; *next; next++)
        operand_free(*next);
}

START_TEST(elementwise_operations_stay_inside)
{
    weft_dtype dtype = (weft_dtype)(WEFT_BOOL + _i / 2);
    random_start(_i);
    operands_touch(_i % 2 ? GUARD_AFTER : GUARD_BEFORE);
    for (int64_t length = 1; length <= longest(dtype); length++) {
        run_elementwise(dtype, WEFT_SHAPE(length), FIRST_ORDER);
        run_elementwise(dtype, WEFT_SHAPE(length, 3), length % 2 ? LAST_ORDER : ANY_STRIDES);
    }
}
END_TEST

static void reduce_everywhere(weft_dtype dtype, int64_t rows, int64_t columns, int mode)
{
    operand *a = operand_create(dtype, WEFT_SHAPE(rows, columns), FIRST_ORDER);
    for (weft_reduction kind = WEFT_SUM; kind <= (dtype < WEFT_C64 ? WEFT_ARGMAX : WEFT_NORM);
         kind++) {
        operand *c =
            operand_create(weft_reduced_dtype(kind, dtype), 1, &a->extents[!mode], FIRST_ORDER);
        for (weft_context ctx = {0}; next_context(&ctx);)
            RUN(weft_iter_reduce(&ctx, a->iter, kind, 1, &mode, c->iter));
        operand_free(c);
    }
    operand_free(a);
}

/* Along fibers, across them, and down a long list of records. */
START_TEST(reductions_stay_inside)
{
    weft_dtype dtype = (weft_dtype)(WEFT_BOOL + _i / 2);
    random_start(_i);
    operands_touch(_i % 2 ? GUARD_AFTER : GUARD_BEFORE);
    for (int64_t length = 1; length <= longest(dtype) + 32; length++) {
        reduce_everywhere(dtype, length, 2, 0);
        reduce_everywhere(dtype, length, length % 3 ? random_between(2, 9) : random_between(64, 80),
                          1);
    }
}
END_TEST

static void transpose_everywhere(weft_dtype dtype, int64_t rows, int64_t columns)
{
    operand *a = operand_create(dtype, WEFT_SHAPE(rows, columns), LAST_ORDER);
    operand *c = operand_create(dtype, WEFT_SHAPE(rows, columns), FIRST_ORDER);
    weft_iter turned = {a->storage, dtype, 2, (int64_t[]){columns, rows}, (int64_t[]){1, columns},
                        0};
    for (weft_context ctx = {0}; next_context(&ctx);) {
        memset(c->storage, 0, c->bytes);
        RUN(weft_iter_transpose(&ctx, turned, (int[]){1, 0}, c->iter));
        assert_copied(a, c);
    }
    operand_free(a);
    operand_free(c);
}

/* One type of each size. A side of whole lines lets the output be written past the caches. */
START_TEST(transpositions_stay_inside)
{
    static const weft_dtype dtypes[] = {WEFT_U8, WEFT_U16, WEFT_F32, WEFT_F64, WEFT_C128};
    weft_dtype dtype = dtypes[_i / 2];
    int64_t line = longest(dtype) / 2;
    random_start(_i);
    operands_touch(_i % 2 ? GUARD_AFTER : GUARD_BEFORE);
    for (int64_t length = 1; length <= longest(dtype); length++) {
        transpose_everywhere(dtype, length, line);
        transpose_everywhere(dtype, line, length);
        transpose_everywhere(dtype, length, random_between(2, 19));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test_raise_signal(tests, a_step_outside_an_operand_is_fatal, SIGSEGV, 0, 2);
    tcase_add_loop_test(tests, records_stay_inside, 0, 2 * COUNT(product_types));
    tcase_add_loop_test(tests, contractions_stay_inside, 0, 2 * COUNT(product_types));
    tcase_add_loop_test(tests, summed_fibers_stay_inside, 0, 2 * COUNT(product_types));
    tcase_add_loop_test(tests, interleaved_rows_stay_inside, 0, 2 * COUNT(product_types));
    tcase_add_loop_test(tests, elementwise_operations_stay_inside, 0, 2 * WEFT_C128);
    tcase_add_loop_test(tests, reductions_stay_inside, 0, 2 * WEFT_C128);
    tcase_add_loop_test(tests, transpositions_stay_inside, 0, 2 * 5);
}

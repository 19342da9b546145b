/* Chains whose steps are fused along a mode of the output. */
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* Prime, so that the last slice is narrower. */
enum { LONG = 200003, SHORT = 6 };

static size_t largest_block;

static void *allocate_noting(size_t size, size_t alignment, void *user)
{
    (void)user;
    largest_block = size > largest_block ? size : largest_block;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void release_plainly(void *block, size_t size, void *user)
{
    (void)size, (void)user;
    free(block);
}

static double at(const operand *made, int64_t i, int64_t j)
{
    return ((double *)made->iter.data)[i * made->strides[0] + j * made->strides[1]];
}

/* c = 2 * (x M) * y - c, where c begins as y, for three teams. */
START_TEST(a_fused_chain_is_right_with_the_same_bits_and_little_memory)
{
    random_start(_i);
    operand *x = operand_create(WEFT_F64, WEFT_SHAPE(LONG, SHORT), (arrangement)_i);
    operand *y = operand_create(WEFT_F64, WEFT_SHAPE(LONG, SHORT), (arrangement)_i);
    operand *m = operand_create(WEFT_F64, WEFT_SHAPE(SHORT, SHORT), ANY_STRIDES);
    operand *c = operand_create(WEFT_F64, WEFT_SHAPE(LONG, SHORT), (arrangement)_i);
    const weft_iter iters[] = {x->iter, m->iter, y->iter};
    const void *inputs[] = {x->iter.data, m->iter.data, y->iter.data};
    char *serial = malloc(c->bytes);
    if (!serial)
        abort();
    for (int threads = 1; threads <= 3; threads++) {
        weft_context ctx = *weft_context_resolve(NULL);
        ctx.threads = threads;
        ctx.allocator = (weft_allocator){allocate_noting, release_plainly, NULL};
        weft_plan *plan;
        assert_ok(weft_einsum_plan(&ctx, "ni,ij,nj->nj", 3, iters, c->iter, &plan));
        ck_assert(plan_says(plan, "fused"));
        assert_ok(weft_iter_copy(NULL, y->iter, c->iter));
        assert_ok(weft_plan_execute(plan, weft_int(2), inputs, weft_int(-1), c->iter.data));
        if (threads == 1)
            memcpy(serial, c->storage, c->bytes);
        ck_assert(memcmp(serial, c->storage, c->bytes) == 0);
        weft_plan_free(plan);
    }
    ck_assert_uint_lt(largest_block, sizeof(double) * LONG * SHORT / 2);
    for (int64_t n = 0; n < LONG; n++)
        for (int64_t j = 0; j < SHORT; j++) {
            double sum = 0;
            for (int64_t i = 0; i < SHORT; i++)
                sum += at(x, n, i) * at(m, i, j);
            if (!(fabs(at(c, n, j) - (2 * sum - 1) * at(y, n, j)) < 1e-13))
                ck_abort_msg("element %d, %d is wrong", (int)n, (int)j);
        }
    free(serial);
    operand_free(x), operand_free(y), operand_free(m), operand_free(c);
}
END_TEST

static double _Complex element(const operand *made, int64_t a, int64_t b)
{
    return floating_load(made->iter.dtype, element_at(made->iter, a + b * made->extents[0]));
}

/* Rows are longer than a fine slice, and end in a narrower one. An eager context streams them. */
START_TEST(fine_slices_cut_several_modes_and_give_the_same_bits_when_streamed)
{
    enum { ROWS = 131, COLUMNS = 3001 };
    static const weft_dtype types[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128};
    random_start(20 + _i);
    operand *x = operand_create(types[_i], WEFT_SHAPE(ROWS, COLUMNS), LAST_ORDER);
    operand *y = operand_create(types[_i], WEFT_SHAPE(ROWS, COLUMNS), LAST_ORDER);
    operand *u = operand_create(types[_i], WEFT_SHAPE(ROWS), LAST_ORDER);
    operand *v = operand_create(types[_i], WEFT_SHAPE(COLUMNS), LAST_ORDER);
    operand *c = operand_create(types[_i], WEFT_SHAPE(ROWS, COLUMNS), LAST_ORDER);
    /* With five runs, it is too much for a single pass. */
    const weft_iter iters[] = {x->iter, u->iter, y->iter, v->iter, x->iter, y->iter};
    const void *inputs[] = {x->iter.data, u->iter.data, y->iter.data,
                            v->iter.data, x->iter.data, y->iter.data};
    char *first = malloc(c->bytes);
    if (!first)
        abort();
    for (int run = 0; run < 4; run++) {
        weft_context ctx = *weft_context_resolve(NULL);
        ctx.threads = run % 2 ? 3 : 1;
        ctx.eager = run / 2;
        weft_plan *plan;
        assert_ok(weft_einsum_plan(&ctx, "ab,a,ab,b,ab,ab->ab", 6, iters, c->iter, &plan));
        ck_assert(plan_says(plan, "along a, b"));
        assert_ok(weft_iter_fill(NULL, weft_real(NAN), c->iter));
        assert_ok(weft_plan_execute(plan, weft_int(2), inputs, weft_int(0), c->iter.data));
        if (run == 0)
            memcpy(first, c->storage, c->bytes);
        ck_assert(memcmp(first, c->storage, c->bytes) == 0);
        weft_plan_free(plan);
    }
    for (int64_t a = 0; a < ROWS; a++)
        for (int64_t b = 0; b < COLUMNS; b++) {
            double _Complex both = element(x, a, b) * element(y, a, b);
            double _Complex product = both * both * element(u, a, 0) * element(v, b, 0);
            if (!(cabs(element(c, a, b) - 2 * product) < 1e-5))
                ck_abort_msg("element %d, %d is wrong", (int)a, (int)b);
        }
    free(first);
    operand_free(x), operand_free(y), operand_free(u), operand_free(v), operand_free(c);
}
END_TEST

/* The output is the first input in reverse, so early slices would overwrite what late ones read. */
START_TEST(an_output_that_overlaps_an_input_is_not_fused)
{
    random_start(10);
    operand *x = operand_create(WEFT_F64, WEFT_SHAPE(LONG, SHORT), LAST_ORDER);
    operand *y = operand_create(WEFT_F64, WEFT_SHAPE(LONG, SHORT), LAST_ORDER);
    operand *m = operand_create(WEFT_F64, WEFT_SHAPE(SHORT, SHORT), LAST_ORDER);
    operand *apart = operand_create(WEFT_F64, WEFT_SHAPE(LONG, SHORT), LAST_ORDER);
    const weft_iter iters[] = {x->iter, m->iter, y->iter};
    assert_ok(weft_iter_einsum(NULL, "ni,ij,nj->nj", 3, iters, apart->iter));
    weft_iter reversed = x->iter;
    reversed.strides = (int64_t[]){-SHORT, 1};
    reversed.data = (double *)x->iter.data + (int64_t)(LONG - 1) * SHORT;
    assert_ok(weft_iter_einsum(NULL, "ni,ij,nj->nj", 3, iters, reversed));
    for (int64_t n = 0; n < LONG; n++)
        if (!(fabs(at(x, LONG - 1 - n, 2) - at(apart, n, 2)) < 1e-13))
            ck_abort_msg("row %d is wrong", (int)n);
    operand_free(x), operand_free(y), operand_free(m), operand_free(apart);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_fused_chain_is_right_with_the_same_bits_and_little_memory,
                        FIRST_ORDER, ANY_STRIDES + 1);
    tcase_add_loop_test(tests, fine_slices_cut_several_modes_and_give_the_same_bits_when_streamed,
                        0, 4);
    tcase_add_test(tests, an_output_that_overlaps_an_input_is_not_fused);
}

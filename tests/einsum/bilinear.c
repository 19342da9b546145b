/* Batches of bilinear forms, which take a single pass. */
#include "kernels/isa.h"
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

static double at(const operand *made, int64_t first, int64_t second)
{
    return creal(
        floating_load(made->iter.dtype, element_at(made->iter, first + second * made->extents[0])));
}

static void assert_forms(operand *const *inputs, const operand *old, int beta, const operand *c)
{
    const operand *x = inputs[0], *y = inputs[1], *m = inputs[2];
    for (int64_t n = 0; n < c->size; n++) {
        double sum = beta * at(old, n, 0);
        for (int64_t i = 0; i < m->extents[0]; i++)
            for (int64_t j = 0; j < m->extents[1]; j++)
                sum += (1 + beta) * at(x, n, i) * at(m, i, j) * at(y, n, j);
        if (isnan(sum) ? !isnan(at(c, n, 0)) : !(fabs(at(c, n, 0) - sum) < 1e-4))
            ck_abort_msg("form %d with %d columns is wrong", (int)n, (int)m->extents[1]);
    }
}

/* y has every length up to three vectors, a NaN beside its neighbour, and an inaccessible page. */
START_TEST(forms_are_right_with_the_same_bits_on_any_team)
{
    const weft_dtype dtype = _i % 2 ? WEFT_F32 : WEFT_F64;
    random_start(_i);
    operands_touch(_i / 2 ? GUARD_AFTER : GUARD_BEFORE);
    for (int64_t length = 2; length <= 48; length++) {
        const int64_t count = random_between(64, 200), terms = random_between(2, 7);
        operand *inputs[] = {operand_create(dtype, WEFT_SHAPE(count, terms), length % 4),
                             operand_create(dtype, WEFT_SHAPE(count, length), LAST_ORDER),
                             operand_create(dtype, WEFT_SHAPE(terms, length), ANY_STRIDES)};
        operand *old = operand_create(dtype, WEFT_SHAPE(count), FIRST_ORDER);
        operand *c = operand_create(dtype, WEFT_SHAPE(count), ANY_STRIDES);
        floating_store(dtype, element_at(inputs[1]->iter, 9), NAN);
        const weft_iter iters[] = {inputs[0]->iter, inputs[1]->iter, inputs[2]->iter};
        const void *data[] = {iters[0].data, iters[1].data, iters[2].data};
        const int beta = length % 3 == 0;
        char *serial = malloc(c->bytes);
        if (!serial)
            abort();
        for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++)
            for (int threads = 1; weft_isa_available(isa) && threads <= 3; threads += 2) {
                weft_context ctx = eager_context(threads, isa);
                weft_plan *plan;
                assert_ok(weft_einsum_plan(&ctx, "ni,nj,ij->n", 3, iters, c->iter, &plan));
                if (isa != WEFT_ISA_PORTABLE && length <= 6)
                    ck_assert(plan_says(plan, "one pass"));
                assert_ok(weft_iter_copy(NULL, old->iter, c->iter));
                assert_ok(weft_plan_execute(plan, weft_int(1 + beta), data, weft_int(beta),
                                            c->iter.data));
                weft_plan_free(plan);
                if (threads == 1)
                    memcpy(serial, c->storage, c->bytes);
                ck_assert(memcmp(serial, c->storage, c->bytes) == 0);
                assert_forms(inputs, old, beta, c);
            }
        free(serial);
        operand_free(inputs[0]), operand_free(inputs[1]), operand_free(inputs[2]);
        operand_free(old), operand_free(c);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, forms_are_right_with_the_same_bits_on_any_team, 0, 4);
}

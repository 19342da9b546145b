/* Networks with no sum, which take a single pass. */
#include "base/dtype.h"
#include "base/scalar.h"
#include "kernels/isa.h"
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

#include <complex.h>
#include <stdlib.h>

enum { MODES = 3, MOST_INPUTS = 8, ROUNDS = 12 };

static const weft_dtype dtypes[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128, WEFT_I32, WEFT_I64};

/* An input has the modes whose bits are set. The output comes last. */
typedef struct factors {
    int count;
    int64_t extents[MODES];
    unsigned modes[MOST_INPUTS + 1];
    int labels[MOST_INPUTS + 1][MODES];
    operand *operands[MOST_INPUTS + 1];
    weft_operand labelled[MOST_INPUTS + 1];
} factors;

/* Small whole numbers, whose products are exact in every type. */
static weft_scalar small_number(weft_dtype dtype)
{
    bool has_parts = weft_dtype_kind(dtype) == WEFT_KIND_COMPLEX;
    return weft_complex((double)random_between(-2, 2),
                        has_parts ? (double)random_between(-1, 1) : 0);
}

static double complex value_of(weft_scalar scalar)
{
    if (scalar.dtype == WEFT_I64)
        return (double)scalar.as.i64;
    return scalar.as.c128[0] + (scalar.dtype == WEFT_C128 ? scalar.as.c128[1] : 0) * I;
}

static void add_operand(factors *made, int place, weft_dtype dtype, unsigned modes)
{
    int64_t extents[MODES];
    int order = 0;
    for (int mode = 0; mode < MODES; mode++)
        if (modes >> mode & 1) {
            made->labels[place][order] = mode;
            extents[order++] = made->extents[mode];
        }
    operand *own = made->operands[place] = operand_create(dtype, order, extents, FIRST_ORDER);
    for (int64_t i = 0; i < own->size; i++) {
        weft_element element;
        if (weft_scalar_convert("test", "a value", small_number(dtype), dtype, &element) != WEFT_OK)
            abort();
        memcpy(element_at(own->iter, i), &element, weft_dtype_size(dtype));
    }
    made->modes[place] = modes;
    made->labelled[place] =
        (weft_operand){own->iter, made->labels[place], place < made->count && random_between(0, 1)};
}

static double complex element_for(const factors *made, int place, int64_t position)
{
    int64_t own = 0, step = 1;
    for (int mode = 0; mode < MODES; position /= made->extents[mode++])
        if (made->modes[place] >> mode & 1) {
            own += position % made->extents[mode] * step;
            step *= made->extents[mode];
        }
    const weft_iter iter = made->labelled[place].iter;
    double complex value = value_of(weft_scalar_load(iter.dtype, element_at(iter, own)));
    return made->labelled[place].conjugate ? conj(value) : value;
}

static void verify(const factors *made, const weft_context *ctx)
{
    const operand *output = made->operands[made->count];
    const weft_scalar alpha = random_between(0, 1) ? weft_int(1) : small_number(output->iter.dtype);
    const weft_scalar beta = weft_int(random_between(0, 1) * random_between(-1, 1));
    double complex *expected = malloc((size_t)output->size * sizeof *expected);
    if (!expected)
        abort();
    const void *inputs[MOST_INPUTS];
    for (int input = 0; input < made->count; input++)
        inputs[input] = made->labelled[input].iter.data;
    for (int64_t i = 0; i < output->size; i++) {
        expected[i] = value_of(alpha);
        for (int input = 0; input < made->count; input++)
            expected[i] *= element_for(made, input, i);
        expected[i] += value_of(beta) * element_for(made, made->count, i);
    }
    weft_plan *plan;
    assert_ok(
        weft_plan_create(ctx, made->count, made->labelled, made->labelled[made->count], &plan));
    ck_assert(plan_says(plan, "one pass"));
    assert_ok(weft_plan_execute(plan, alpha, inputs, beta, output->iter.data));
    for (int64_t i = 0; i < output->size; i++)
        if (element_for(made, made->count, i) != expected[i])
            ck_abort_msg("element %d is wrong on %s", (int)i, weft_isa_name(ctx->isa));
    weft_plan_free(plan);
    free(expected);
}

/* One to four runs, which span one mode or several, against an inaccessible page. An eager context
 * cuts and streams them. */
START_TEST(any_runs_and_single_elements_are_multiplied_in_one_pass)
{
    random_start(_i);
    for (int round = 0; round < ROUNDS; round++) {
        const int runs = 1 + round % 4;
        factors made = {
            .count = (int)random_between(runs < 3 ? 3 : runs, MOST_INPUTS),
            .extents = {random_between(64, round % 3 ? 99 : 700), random_between(2, 4), 2}};
        for (int i = 0; i < made.count; i++) {
            bool is_run = (i + round) % made.count < runs;
            unsigned others = round % 5 == 0 ? 3U * is_run : (unsigned)random_between(0, 3);
            add_operand(&made, i, dtypes[_i],
                        (i + round) % made.count == 0 ? 7 : others << 1 | is_run);
        }
        add_operand(&made, made.count, dtypes[_i], 7);
        for (weft_isa isa = WEFT_ISA_PORTABLE; isa <= WEFT_ISA_NEON; isa++)
            for (int threads = 1; weft_isa_available(isa) && threads <= 3; threads++) {
                weft_context ctx = eager_context(threads, isa);
                ctx.eager = threads > 1;
                verify(&made, &ctx);
            }
        for (int i = 0; i <= made.count; i++)
            operand_free(made.operands[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_runs_and_single_elements_are_multiplied_in_one_pass, 0,
                        COUNT(dtypes));
}

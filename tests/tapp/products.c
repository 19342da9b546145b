/* The values of TAPP's products. Elements are small whole numbers, so results are exact. */
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <weft-tapp/tapp.h>

enum { A, B, C, D, OPERANDS, INDICES = 5 };

/* Where C's elements are, or which input shares D's. */
enum { SEPARATE, C_IS_D, IN_PLACE, A_IS_D, SHARINGS };

static const weft_dtype dtypes[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128};

typedef struct product {
    int64_t extents[INDICES];
    struct argument {
        TAPP_datatype type;
        TAPP_element_op operation;
        int64_t indices[INDICES];
        operand *data;
    } arguments[OPERANDS];
    double complex alpha, beta;
} product;

static double complex random_number(TAPP_datatype type)
{
    double real = (double)random_between(-2, 2);
    return type < TAPP_C32 ? real : real + (double)random_between(-2, 2) * I;
}

static void make_data(const product *made, int order, struct argument *own)
{
    int64_t extents[INDICES];
    for (int mode = 0; mode < order; mode++)
        extents[mode] = made->extents[own->indices[mode]];
    weft_dtype dtype = dtypes[own->type];
    own->data = operand_create(dtype, order, extents, (arrangement)random_between(0, 3));
    for (size_t at = 0; at < own->data->bytes; at += weft_dtype_size(dtype))
        floating_store(dtype, own->data->storage + at, random_number(own->type));
}

static product random_product(int sharing)
{
    product made;
    for (int index = 0; index < INDICES; index++)
        made.extents[index] = random_between(0, 60) ? random_between(1, 5) : 0;
    TAPP_datatype widest = (TAPP_datatype)random_between(TAPP_F32, TAPP_C64);
    bool mixed = random_between(0, 3) == 0;
    int orders[OPERANDS];
    for (int i = A; i <= D; i++) {
        struct argument *own = &made.arguments[i];
        own->type = mixed && i != D ? (TAPP_datatype)random_between(0, widest | 1) : widest;
        orders[i] = (int)random_between(i == B ? 1 : 0, i == D ? 3 : 4);
        for (int mode = 0; mode < orders[i]; mode++) {
            int from = orders[A] > 0 && random_between(0, 1) ? A : B;
            own->indices[mode] =
                i == D ? made.arguments[from].indices[random_between(0, orders[from] - 1)]
                       : random_between(0, INDICES - 1);
        }
    }
    memcpy(made.arguments[C].indices, made.arguments[D].indices, sizeof made.arguments[D].indices);
    orders[C] = orders[D];
    for (int i = D; i >= A; i--) {
        if ((i == C && (sharing == C_IS_D || sharing == IN_PLACE)) || (i == A && sharing == A_IS_D))
            made.arguments[i] = made.arguments[D];
        else
            make_data(&made, orders[i], &made.arguments[i]);
        made.arguments[i].operation = (TAPP_element_op)random_between(0, 1);
    }
    made.alpha = random_number(widest);
    made.beta = random_number(widest);
    return made;
}

static char *element_of(const struct argument *own, const int64_t *index)
{
    const weft_iter *iter = &own->data->iter;
    int64_t offset = 0;
    for (int mode = 0; mode < iter->order; mode++)
        offset += index[own->indices[mode]] * iter->strides[mode];
    return (char *)iter->data + offset * (int64_t)weft_dtype_size(iter->dtype);
}

static double complex operate(const struct argument *own, double complex value)
{
    return own->operation == TAPP_CONJUGATE ? conj(value) : value;
}

static double complex value_of(const struct argument *own, const int64_t *index)
{
    return operate(own, floating_load(dtypes[own->type], element_of(own, index)));
}

/* Adds to `expected`, a copy of D's storage: beta * C if `first` is C, and else the product. */
static void add_terms(const product *made, int first, char *expected)
{
    const struct argument *given = made->arguments;
    int64_t ranges[INDICES] = {1, 1, 1, 1, 1}, index[INDICES], count = 1;
    for (int i = first; i <= D; i++)
        for (int mode = 0; mode < given[i].data->iter.order; mode++)
            ranges[given[i].indices[mode]] = made->extents[given[i].indices[mode]];
    for (int i = 0; i < INDICES; i++)
        count *= ranges[i];
    weft_dtype dtype = dtypes[given[D].type];
    for (int64_t position = 0; position < count; position++) {
        for (int64_t i = 0, rest = position; i < INDICES; rest /= ranges[i++])
            index[i] = rest % ranges[i];
        char *element = expected + (element_of(&given[D], index) - given[D].data->storage);
        double complex term =
            first == C ? made->beta * value_of(&given[C], index)
                       : made->alpha * value_of(&given[A], index) * value_of(&given[B], index);
        double complex before = first == C ? 0 : floating_load(dtype, element);
        floating_store(dtype, element, before + operate(&given[D], term));
    }
}

static TAPP_tensor_product plan_of(const product *made, TAPP_prectype precision)
{
    const struct argument *given = made->arguments;
    TAPP_tensor_info infos[OPERANDS];
    TAPP_error errors = 0;
    for (int i = A; i <= D; i++) {
        const weft_iter *iter = &given[i].data->iter;
        errors |= TAPP_create_tensor_info(&infos[i], given[i].type, iter->order, iter->extents,
                                          iter->strides);
    }
    TAPP_tensor_product plan;
    errors |= TAPP_create_tensor_product(&plan, 0, given[A].operation, infos[A], given[A].indices,
                                         given[B].operation, infos[B], given[B].indices,
                                         given[C].operation, infos[C], given[C].indices,
                                         given[D].operation, infos[D], given[D].indices, precision);
    for (int i = A; i <= D; i++)
        errors |= TAPP_destroy_tensor_info(infos[i]);
    ck_assert_int_eq(errors, 0);
    return plan;
}

static bool computes(const product *made, int sharing)
{
    const struct argument *given = made->arguments;
    const operand *d = given[D].data;
    char *expected = malloc(d->bytes + 1);
    if (!expected)
        abort();
    memcpy(expected, d->storage, d->bytes);
    add_terms(made, C, expected);
    add_terms(made, A, expected);

    double complex alpha, beta;
    floating_store(d->iter.dtype, &alpha, made->alpha);
    floating_store(d->iter.dtype, &beta, made->beta);
    TAPP_tensor_product plan =
        plan_of(made, random_between(0, 5) ? TAPP_DEFAULT_PREC : TAPP_F64F64_ACCUM_F64);
    bool right = !TAPP_execute_product(
        plan, 0, NULL, &alpha, given[A].data->iter.data, given[B].data->iter.data, &beta,
        sharing == IN_PLACE ? TAPP_IN_PLACE : given[C].data->iter.data, d->iter.data);
    for (size_t at = 0; at < d->bytes; at += weft_dtype_size(d->iter.dtype))
        right &= floating_load(d->iter.dtype, d->storage + at) ==
                 floating_load(d->iter.dtype, expected + at);
    free(expected);
    return !TAPP_destroy_tensor_product(plan) && right;
}

START_TEST(random_products_match_the_definition)
{
    random_start(_i);
    for (int round = 0; round < 400; round++) {
        product made = random_product(_i);
        ck_assert_msg(computes(&made, _i), "round %d", round);
        for (int i = A; i <= D; i++)
            if (i == D || made.arguments[i].data != made.arguments[D].data)
                operand_free(made.arguments[i].data);
    }
}
END_TEST

/* The inner product of two vectors of floats. */
static TAPP_tensor_product inner_product(int64_t extent, TAPP_prectype precision)
{
    TAPP_tensor_info vector, number;
    TAPP_tensor_product plan;
    const int64_t one = 1;
    ck_assert(!TAPP_create_tensor_info(&vector, TAPP_F32, 1, &extent, &one));
    ck_assert(!TAPP_create_tensor_info(&number, TAPP_F32, 0, NULL, NULL));
    ck_assert(!TAPP_create_tensor_product(&plan, 0, TAPP_IDENTITY, vector, &one, TAPP_IDENTITY,
                                          vector, &one, TAPP_IDENTITY, number, NULL, TAPP_IDENTITY,
                                          number, NULL, precision));
    ck_assert(!TAPP_destroy_tensor_info(vector) && !TAPP_destroy_tensor_info(number));
    return plan;
}

START_TEST(batches_run_after_all_are_checked)
{
    TAPP_tensor_product plan = inner_product(2, TAPP_DEFAULT_PREC);
    TAPP_executor executor;
    TAPP_status status;
    ck_assert(!TAPP_create_executor(&executor));
    float x[] = {1, 2}, y[] = {3, 4}, c = 100, d[] = {NAN, 1000}, one = 1, two = 2, zero = 0;
    const void *as[] = {x, y}, *bs[] = {y, y}, *cs[] = {&c, TAPP_IN_PLACE};
    void *ds[] = {&d[0], &d[1]};
    ck_assert(
        !TAPP_execute_batched_product(plan, executor, &status, 2, &two, as, bs, &one, cs, ds));
    ck_assert(d[0] == 122 && d[1] == 1050 && c == 100);
    ck_assert(!TAPP_destroy_status(status));
    ck_assert(!TAPP_execute_batched_product(plan, executor, NULL, 2, &one, as, bs, &one, NULL, ds));
    ck_assert(d[0] == 133 && d[1] == 1075);

    bs[1] = NULL;
    ck_assert(TAPP_execute_batched_product(plan, executor, NULL, 2, &one, as, bs, &one, cs, ds));
    ck_assert(TAPP_execute_batched_product(plan, executor, NULL, -1, &one, as, bs, &one, cs, ds));
    ck_assert(d[0] == 133 && d[1] == 1075);

    c = d[0] = NAN;
    ck_assert(!TAPP_execute_product(plan, executor, NULL, &one, x, y, &zero, &c, d));
    ck_assert_float_eq(d[0], 11);
    ck_assert(!TAPP_destroy_executor(executor) && !TAPP_destroy_tensor_product(plan));
}
END_TEST

/* Enough products for a team: apart and in descending order, all into one D, and each reading the
 * D of the one before as its C or as its A. */
START_TEST(a_long_batch_has_the_result_of_running_in_order)
{
    enum { APART, INTO_ONE, THROUGH_C, THROUGH_A, LENGTH = 50000 };
    static float d[2 * LENGTH + 2];
    static const void *as[LENGTH], *bs[LENGTH], *cs[LENGTH];
    static void *ds[LENGTH];
    TAPP_tensor_product plan = inner_product(2, TAPP_DEFAULT_PREC);
    const float x[] = {0, 1}, y[] = {1, 1}, one = 1;
    for (size_t i = 0; i < LENGTH; i++) {
        ds[i] = &d[_i == APART ? LENGTH - i : _i == INTO_ONE ? 0 : 2 * i + 2];
        as[i] = _i == THROUGH_A ? &d[2 * i] : x;
        bs[i] = y;
        cs[i] = _i == THROUGH_C ? &d[2 * i] : _i == THROUGH_A ? &one : ds[i];
    }
    ck_assert(!TAPP_execute_batched_product(plan, 0, NULL, LENGTH, &one, as, bs, &one, cs, ds));
    int wrong = 0;
    for (int i = 0; i < LENGTH; i++)
        wrong += *(float *)ds[i] != (float)(_i == APART ? 1 : _i == INTO_ONE ? LENGTH : i + 1);
    ck_assert_int_eq(wrong, 0);
    ck_assert(!TAPP_destroy_tensor_product(plan));
}
END_TEST

/* 8191 * 8191 needs 26 bits, so in floats the result would be 0. */
START_TEST(floats_can_be_multiplied_as_doubles)
{
    TAPP_tensor_product plan = inner_product(2, TAPP_F64F64_ACCUM_F64);
    float x[] = {8191, 0}, y[] = {8191, 0}, one = 1, c = -8190 * 8192, d;
    ck_assert(!TAPP_execute_product(plan, 0, NULL, &one, x, y, &one, &c, &d));
    ck_assert_float_eq(d, 1);
    ck_assert(!TAPP_destroy_tensor_product(plan));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_products_match_the_definition, 0, SHARINGS);
    tcase_add_test(tests, batches_run_after_all_are_checked);
    tcase_add_loop_test(tests, a_long_batch_has_the_result_of_running_in_order, 0, 4);
    tcase_add_test(tests, floats_can_be_multiplied_as_doubles);
}

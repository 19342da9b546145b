/* Each limit of docs/limits.md: what is at it works, and what is past it is refused by name. */
#include "support/files.h"
#include "support/test.h"

enum { MOST_INPUTS = 4096 };

static const int64_t zeros[WEFT_MAX_ORDER + 1];

static const int64_t *ones(void)
{
    static int64_t list[WEFT_MAX_ORDER + 1];
    for (int i = 0; i < COUNT(list); i++)
        list[i] = 1;
    return list;
}

START_TEST(the_order_of_an_operand_or_a_result)
{
    weft_tensor *a, *vector, *c = NULL;
    assert_fails(weft_tensor_create(NULL, WEFT_F64, 65, ones(), NULL, &a), WEFT_ERROR_SHAPE,
                 "order 65, but 0 to 64");
    assert_ok(weft_tensor_create(NULL, WEFT_F64, 64, ones(), NULL, &a));
    assert_ok(weft_tensor_create(NULL, WEFT_F64, 1, ones(), NULL, &vector));
    assert_fails(weft_outer(NULL, a, vector, &c), WEFT_ERROR_LIMIT, "order 65");
    assert_fails(weft_einsum(NULL, "...,a->...a", 2, (weft_tensor *[]){a, vector}, &c),
                 WEFT_ERROR_LIMIT, "order 65");
    ck_assert_ptr_null(c);
    assert_ok(weft_ttt(NULL, a, a, 32, weft_last_order(32), NULL, &c));
    ck_assert_int_eq(weft_tensor_order(c), 64);
    weft_tensor_free(a);
    weft_tensor_free(vector);
    weft_tensor_free(c);
}
END_TEST

/* A tensor over one byte, which is never read. */
static weft_status describe(int64_t extent, int64_t stride)
{
    char byte;
    weft_tensor *tensor = NULL;
    weft_iter memory = {&byte, WEFT_U8, 1, &extent, &stride, 0};
    weft_status status = weft_tensor_wrap(NULL, memory, NULL, NULL, &tensor);
    weft_tensor_free(tensor);
    return status;
}

START_TEST(the_size_and_the_span_of_a_tensor)
{
    const int64_t most = INT64_C(1) << 60;
    assert_ok(describe(most, 0));
    assert_fails(describe(most + 1, 0), WEFT_ERROR_LIMIT, "the size of");
    assert_ok(describe(2, most - 1));
    assert_fails(describe(2, most), WEFT_ERROR_LIMIT, "the addresses of");
    assert_fails(describe(2, INT64_MIN), WEFT_ERROR_LIMIT, "the addresses of");
    weft_tensor *a;
    assert_fails(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(most, 0), NULL, &a),
                 WEFT_ERROR_LIMIT, "overflows at mode 0");
}
END_TEST

START_TEST(the_terms_of_a_product)
{
    const int64_t n = INT64_C(1) << 22;
    weft_iter square = {NULL, WEFT_F32, 2, (int64_t[]){n, n}, (int64_t[]){1, n}, 0};
    weft_plan *plan;
    assert_fails(
        weft_einsum_plan(NULL, "ij,jk->ik", 2, (weft_iter[]){square, square}, square, &plan),
        WEFT_ERROR_LIMIT, "terms overflows");
}
END_TEST

/* The trace of a power of a shear, whose transpose stands last: 2 + (count - 1). */
START_TEST(the_number_of_inputs)
{
    static int labels[MOST_INPUTS + 1][2];
    static weft_operand inputs[MOST_INPUTS + 1];
    static const void *data[MOST_INPUTS];
    static const double shear[] = {1, 0, 1, 1}, transpose[] = {1, 1, 0, 1};
    weft_iter matrix = {NULL, WEFT_F64, 2, (int64_t[]){2, 2}, (int64_t[]){1, 2}, 0};
    for (int i = 0; i < MOST_INPUTS; i++) {
        labels[i][0] = i;
        labels[i][1] = (i + 1) % MOST_INPUTS;
        inputs[i] = (weft_operand){matrix, labels[i], false};
        data[i] = i < MOST_INPUTS - 1 ? shear : transpose;
    }
    weft_operand output = {.iter = {.dtype = WEFT_F64}};
    weft_plan *plan;
    assert_fails(weft_plan_create(NULL, MOST_INPUTS + 1, inputs, output, &plan), WEFT_ERROR_LIMIT,
                 "4097 inputs given, but 1 to 4096 are possible");
    assert_ok(weft_plan_create(NULL, MOST_INPUTS, inputs, output, &plan));
    double trace;
    assert_ok(weft_plan_execute(plan, weft_int(1), data, weft_int(0), &trace));
    ck_assert_double_eq(trace, MOST_INPUTS + 1);
    weft_plan_free(plan);
}
END_TEST

START_TEST(an_expression_has_any_length_but_a_term_has_not)
{
    enum { LENGTH = 1 << 22 };
    static char spec[LENGTH + 1];
    double value = 7, result = 0;
    weft_iter input = {&value, WEFT_F64, 64, ones(), zeros, 0};
    weft_iter output = {.data = &result, .dtype = WEFT_F64};
    memset(spec, ' ', LENGTH);
    memset(spec + LENGTH - 64, 'a', 64);
    assert_ok(weft_iter_einsum(NULL, spec, 1, &input, output));
    ck_assert_double_eq(result, 7);
    spec[0] = 'a';
    assert_fails(weft_iter_einsum(NULL, spec, 1, &input, output), WEFT_ERROR_ARGUMENT,
                 "a term has at most 64 labels");
    ck_assert_uint_lt(strlen(weft_last_error()), 300);
}
END_TEST

static weft_status read_with_header_of(int length)
{
    static char file[(1 << 20) + 32] = "\223NUMPY\2";
    for (int i = 0; i < 4; i++)
        file[8 + i] = (char)(length >> 8 * i);
    snprintf(file + 12, sizeof file - 12, "%-*s\n\7", length - 1,
             "{'descr': '|u1', 'fortran_order': False, 'shape': ()}");
    weft_tensor *tensor = NULL;
    weft_status status = read_bytes(NULL, file, 13 + (size_t)length, WEFT_FILE_NPY, NULL, &tensor);
    weft_tensor_free(tensor);
    return status;
}

START_TEST(the_length_of_a_npy_header)
{
    assert_ok(read_with_header_of(1 << 20));
    assert_fails(read_with_header_of((1 << 20) + 1), WEFT_ERROR_LIMIT, "the limit is 1048576");
}
END_TEST

START_TEST(the_digits_of_a_number)
{
    char text[1102];
    weft_tensor *tensor = NULL;
    snprintf(text, sizeof text, "%01101d", 7);
    assert_fails(read_bytes(NULL, text, 1101, WEFT_FILE_TXT, NULL, &tensor), WEFT_ERROR_FORMAT,
                 "more than 1100 digits");
    assert_ok(read_bytes(NULL, text + 1, 1100, WEFT_FILE_TXT, NULL, &tensor));
    ck_assert_double_eq(*(double *)weft_tensor_data(tensor), 7);
    weft_tensor_free(tensor);
}
END_TEST

START_TEST(the_number_of_threads)
{
    weft_context *ctx;
    assert_ok(weft_context_create(&ctx));
    assert_ok(weft_context_set_threads(ctx, 1024));
    assert_fails(weft_context_set_threads(ctx, 1025), WEFT_ERROR_ARGUMENT, "0 to 1024");
    weft_context_free(ctx);
}
END_TEST

/* No copy converts opaque elements, so no message may advise one. */
START_TEST(a_product_of_opaque_elements)
{
    weft_tensor *opaque, *numbers, *c = NULL;
    assert_ok(weft_tensor_create_opaque(NULL, 8, WEFT_SHAPE(1, 1), NULL, &opaque));
    assert_ok(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(1, 1), NULL, &numbers));
    weft_tensor *a = _i == 1 ? numbers : opaque, *b = _i == 2 ? numbers : opaque;
    weft_tensor *inputs[] = {a, b, b};
    const char *cause = "is opaque, but products need numbers";
    assert_fails(weft_ttv(NULL, a, b, 0, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_ttm(NULL, a, b, 0, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_outer(NULL, a, b, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_kronecker(NULL, a, b, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_khatri_rao(NULL, a, b, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_hadamard(NULL, a, b, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_mttkrp(NULL, a, 2, inputs + 1, 0, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_times_matrices(NULL, a, 2, inputs + 1, NULL, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_einsum(NULL, "ij,jk,kl", 3, inputs, &c), WEFT_ERROR_TYPE, cause);
    assert_fails(weft_einsum(NULL, "ij,jk", 2, inputs, &c), WEFT_ERROR_TYPE,
                 _i == 1 ? "einsum: B is opaque" : "einsum: A is opaque");
    ck_assert(!c && !strstr(weft_last_error(), "copy"));
    weft_tensor_free(opaque);
    weft_tensor_free(numbers);
}
END_TEST

START_TEST(the_length_of_a_message)
{
    weft_set_error("%2000s", "x");
    ck_assert_uint_eq(strlen(weft_last_error()), 1023);
    ck_assert_str_eq(weft_last_error() + 1020, "...");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_order_of_an_operand_or_a_result);
    tcase_add_test(tests, the_size_and_the_span_of_a_tensor);
    tcase_add_test(tests, the_terms_of_a_product);
    tcase_add_test(tests, the_number_of_inputs);
    tcase_add_test(tests, an_expression_has_any_length_but_a_term_has_not);
    tcase_add_test(tests, the_length_of_a_npy_header);
    tcase_add_test(tests, the_digits_of_a_number);
    tcase_add_test(tests, the_number_of_threads);
    tcase_add_loop_test(tests, a_product_of_opaque_elements, 0, 3);
    tcase_add_test(tests, the_length_of_a_message);
}

/* TAPP's descriptions, attributes and errors. */
#include "support/test.h"

#include <weft-tapp/tapp.h>

_Static_assert(TAPP_FLOAT == 0 && TAPP_DOUBLE == 1 && TAPP_SCOMPLEX == 2 && TAPP_DCOMPLEX == 3 &&
                   TAPP_DEFAULT_PREC + 1 == 0 && TAPP_CONJUGATE == 1,
               "programs that were compiled against other headers pass these numbers");

static void assert_explained(TAPP_error error, const char *words)
{
    char message[200];
    TAPP_explain_error(error, sizeof message, message);
    ck_assert(!TAPP_check_success(error));
    ck_assert_msg(strstr(message, words), "\"%s\" lacks \"%s\"", message, words);
}

START_TEST(a_description_can_be_read_and_changed)
{
    TAPP_tensor_info info;
    int64_t extents[3] = {0}, strides[3] = {0};
    ck_assert(!TAPP_create_tensor_info(&info, TAPP_F32, 2, (int64_t[]){4, 5}, (int64_t[]){1, -4}));
    ck_assert(!TAPP_set_nmodes(info, 3));
    ck_assert_int_eq(TAPP_set_nmodes(info, -1), 14);
    ck_assert_int_eq(TAPP_set_extents(info, (int64_t[]){7, 7, -1}), 15);
    ck_assert_int_eq(TAPP_get_nmodes(info), 3);
    TAPP_get_extents(info, extents);
    TAPP_get_strides(info, strides);
    ck_assert(extents[0] == 4 && extents[1] == 5 && extents[2] == 1);
    ck_assert(strides[0] == 1 && strides[1] == -4 && strides[2] == 0);

    ck_assert(!TAPP_set_nmodes(info, 1));
    ck_assert(!TAPP_set_extents(info, (int64_t[]){9}));
    ck_assert(!TAPP_set_strides(info, (int64_t[]){2}));
    TAPP_get_extents(info, extents);
    TAPP_get_strides(info, strides);
    ck_assert(extents[0] == 9 && strides[0] == 2 && extents[1] == 5);
    assert_explained(TAPP_set_strides(info, NULL), "NULL");
    assert_explained(TAPP_destroy_handle(info), "wrong kind");
    ck_assert(!TAPP_destroy_tensor_info(info));
}
END_TEST

START_TEST(attributes_keep_pointers)
{
    TAPP_handle handle;
    int first, second;
    void *value;
    ck_assert(!TAPP_create_handle(&handle));
    ck_assert(!TAPP_attr_set(handle, 1, &first) && !TAPP_attr_set(handle, -2, &first));
    ck_assert(!TAPP_attr_set(handle, -2, &second));
    ck_assert(!TAPP_attr_get(handle, 1, &value) && value == &first);
    ck_assert(!TAPP_attr_clear(handle, 1) && !TAPP_attr_clear(handle, 1));
    assert_explained(TAPP_attr_get(handle, 1, &value), "no value");
    ck_assert(!TAPP_attr_get(handle, -2, &value) && value == &second);
    assert_explained(TAPP_attr_set(0, 1, &first), "is 0");
    ck_assert(!TAPP_destroy_handle(handle) && !TAPP_destroy_handle(0));
}
END_TEST

START_TEST(an_explanation_fits_its_buffer)
{
    char message[8] = "xxxxxxx";
    ck_assert_uint_eq(TAPP_explain_error(15, 0, NULL), strlen("an extent is negative"));
    ck_assert_uint_eq(TAPP_explain_error(15, 5, message), 4);
    ck_assert_mem_eq(message, "an e\0xx", sizeof message);
    assert_explained(-1, "unknown");
    assert_explained(13, "unknown");
    assert_explained(1000, "unknown");
}
END_TEST

typedef struct product {
    const char *terms[4]; /* each mode is an index, an extent and a stride, as characters */
    TAPP_datatype types[4];
    TAPP_element_op operation;
    TAPP_prectype precision;
} product;

/* The error of planning, which executing must repeat without touching D. */
static TAPP_error error_of(product given)
{
    TAPP_tensor_info infos[4];
    int64_t indices[4][4];
    for (int i = 0; i < 4; i++) {
        int64_t extents[4], strides[4];
        int order = 0;
        for (const char *mode = given.terms[i]; mode && *mode; mode += 3, order++) {
            indices[i][order] = (int64_t)mode[0] << 40;
            extents[order] = mode[1] - '0';
            strides[order] = mode[2] - '0';
        }
        (void)TAPP_create_tensor_info(&infos[i], given.types[i], order, extents, strides);
    }
    TAPP_tensor_product plan;
    TAPP_error error = TAPP_create_tensor_product(
        &plan, 0, given.operation, infos[0], indices[0], TAPP_IDENTITY, infos[1], indices[1],
        TAPP_IDENTITY, infos[2], indices[2], TAPP_IDENTITY, infos[3], indices[3], given.precision);
    float one = 1, data[64] = {5};
    ck_assert_int_eq(TAPP_execute_product(plan, 0, NULL, &one, data, data, &one, data, data),
                     error);
    ck_assert_float_eq(data[0], 5);
    ck_assert(!TAPP_destroy_tensor_product(plan));
    for (int i = 0; i < 4; i++)
        ck_assert(!TAPP_destroy_tensor_info(infos[i]));
    return error;
}

START_TEST(bad_shapes_get_the_customary_codes)
{
    static const char *const terms[][4] = {
        {"a21", "a11", "", ""},    {"a21", "", "a31", "a31"},
        {"", "a21", "a31", "a31"}, {"", "", "a21", "a21"},
        {"a21", "", "", "a21"},    {"a21", "", "b21", "a21"},
        {"a21", "", "a31", "a21"}, {"a21", "b21", "a21b22", "a21b21"},
        {"a21a32", "", "", ""},    {"", "a21a32", "", ""}};
    for (int i = 0; i < COUNT(terms); i++)
        ck_assert_int_eq(
            error_of((product){.terms = {terms[i][0], terms[i][1], terms[i][2], terms[i][3]}}),
            i + 1);
}
END_TEST

START_TEST(what_is_unsupported_is_named)
{
    TAPP_tensor_info info;
    assert_explained(TAPP_create_tensor_info(&info, TAPP_F16, 0, NULL, NULL), "unsupported data");
    ck_assert_int_eq(TAPP_get_nmodes(info), -1);
    assert_explained(error_of((product){.types[1] = TAPP_BF16}), "unsupported data type");
    assert_explained(error_of((product){.types[3] = 0x1000}), "unsupported data type");
    assert_explained(error_of((product){.types[0] = TAPP_C32}), "but D is real");
    assert_explained(error_of((product){.operation = 2}), "unsupported operation");
    assert_explained(error_of((product){.precision = 3}), "unsupported precision");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_description_can_be_read_and_changed);
    tcase_add_test(tests, attributes_keep_pointers);
    tcase_add_test(tests, an_explanation_fits_its_buffer);
    tcase_add_test(tests, bad_shapes_get_the_customary_codes);
    tcase_add_test(tests, what_is_unsupported_is_named);
}

/* Damaged files and bad arguments that no other test brings. Each is refused with its reason. */
#include "support/files.h"
#include "support/tensors.h"

static void assert_unreadable(const void *bytes, size_t size, weft_file_format format,
                              const char *reason)
{
    weft_tensor *tensor = NULL;
    ck_assert_int_ne(read_bytes(NULL, bytes, size, format, NULL, &tensor), WEFT_OK);
    ck_assert_msg(strstr(weft_last_error(), reason), "%s", weft_last_error());
    ck_assert_ptr_null(tensor);
}

START_TEST(npy_headers)
{
    static const char *const cases[][2] = {
        {"{descr: '<f8'}", "a string"},
        {"{'descr' '<f8'}", "':'"},
        {"{'descr': '<f8' 'shape': ()}", "',' or '}'"},
        {"{'descr': '<f8', 'fortran_order': False, 'shape': 3}", "a tuple of extents"},
        {"{'descr': '<M8[s]', 'fortran_order': False, 'shape': ()}", "dates or durations"},
        {"{'descr': '|V2', 'fortran_order': False, 'shape': ()}", "raw bytes"},
        {"{'descr': '<f16', 'fortran_order': False, 'shape': ()}", "long doubles"},
    };
    enum { LENGTH_AT = 8, HEADER_AT = 10 };
    for (int i = 0; i < COUNT(cases); i++) {
        char file[128] = "\x93NUMPY\x01";
        int length = snprintf(file + HEADER_AT, sizeof file - HEADER_AT, "%s\n", cases[i][0]);
        file[LENGTH_AT] = (char)length;
        assert_unreadable(file, HEADER_AT + (size_t)length, WEFT_FILE_NPY, cases[i][1]);
    }
}
END_TEST

START_TEST(tns_headers)
{
    static const char *const cases[][2] = {
        {"tensor\n", "the file ends"},
        {"tensor\n2 2\n", "follows the order"},
        {"tensor\n2\n2 x\n", "is no extent"},
    };
    for (int i = 0; i < COUNT(cases); i++)
        assert_unreadable(cases[i][0], strlen(cases[i][0]), WEFT_FILE_TNS, cases[i][1]);
}
END_TEST

START_TEST(arguments)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2), NULL), *result = NULL;
    weft_tensor *vector = counting_tensor(WEFT_F64, WEFT_SHAPE(2), NULL), *vectors[2] = {NULL};
    weft_hopm_report report;
    assert_fails(weft_mttkrp(NULL, vector, 1, &a, 0, &result), WEFT_ERROR_SHAPE, "A has order 1");
    assert_fails(weft_mttkrp(NULL, a, 1, &vector, 0, &result), WEFT_ERROR_SHAPE, "has order 1");
    assert_fails(weft_hopm(NULL, a, &(weft_hopm_options){.start = 7}, vectors, &report),
                 WEFT_ERROR_ARGUMENT, "7 is no");
    assert_fails(
        weft_iter_transpose(NULL, weft_tensor_iter(a), (int[]){1, 0}, weft_tensor_iter(vector)),
        WEFT_ERROR_SHAPE, "A has order 2");
    assert_fails(weft_read(NULL, stdin, 77, NULL, &result), WEFT_ERROR_ARGUMENT, "no format");
    assert_fails(weft_write(a, WEFT_FILE_UNKNOWN, stdout), WEFT_ERROR_ARGUMENT, "no format");
    ck_assert(!result && !vectors[0] && !vectors[1]);
    assert_numbers(vector, 1, 2);
    free_tensors(a, vector);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, npy_headers);
    tcase_add_test(tests, tns_headers);
    tcase_add_test(tests, arguments);
}

/* Headers that NumPy does not write today, and damaged files. tests/command has those it does. */
#include "support/files.h"
#include "support/test.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define HEADER(type, shape) "{'descr': '" type "', 'fortran_order': False, 'shape': " shape ", }"

static char file[1 << 17];

/* Fills `file` and returns its size. */
static size_t make_file(int version, const char *header, size_t padding, const void *data,
                        size_t size)
{
    size_t start = version == 1 ? 10 : 12, length = strlen(header) + padding + 1;
    snprintf(file, sizeof file, "\223NUMPY%c", version);
    for (size_t i = 8; i < start; i++)
        file[i] = (char)(length >> 8 * (i - 8));
    snprintf(file + start, sizeof file - start, "%s%*s\n", header, (int)padding, "");
    memcpy(file + start + length, data, size);
    return start + length + size;
}

static weft_status read_header(const char *header, weft_tensor **tensor)
{
    size_t size = make_file(1, header, 0, "\1\2\3\4\5\6", 6);
    return read_bytes(NULL, file, size, WEFT_FILE_NPY, NULL, tensor);
}

static void assert_two_by_three(weft_tensor *tensor)
{
    uint8_t expected[] = {1, 2, 3, 4, 5, 6};
    weft_iter rows = {expected, WEFT_U8, 2, (int64_t[]){2, 3}, (int64_t[]){3, 1}, 0};
    ck_assert(same_elements(weft_tensor_iter(tensor), rows));
    weft_tensor_free(tensor);
}

static const char *const spellings[] = {
    HEADER("|u1", "(2, 3)"),
    "{'shape': (2, 3), 'fortran_order': False, 'descr': '|u1'}",
    "{\"descr\":\"u1\",\"shape\":(2,3,),\"fortran_order\":False}",
    "{u'descr': u'>u1', u'fortran_order': False, u'shape': (2L, 3L), }",
    " {\n\t'descr' : '=u1' ,\r\n'fortran_order' : False , 'shape' : ( 2 , 3 ) } ",
};

START_TEST(every_spelling_of_the_header_is_read)
{
    weft_tensor *tensor = NULL;
    assert_ok(read_header(spellings[_i], &tensor));
    assert_two_by_three(tensor);
}
END_TEST

START_TEST(every_version_is_read_with_a_long_header)
{
    weft_tensor *tensor = NULL;
    size_t size = make_file(_i, spellings[0], _i == 1 ? 700 : 70000, "\1\2\3\4\5\6", 6);
    assert_ok(read_bytes(NULL, file, size, WEFT_FILE_UNKNOWN, NULL, &tensor));
    assert_two_by_three(tensor);
}
END_TEST

#define EIGHT_ONES "1,1,1,1,1,1,1,1,"
#define ONES EIGHT_ONES EIGHT_ONES EIGHT_ONES EIGHT_ONES EIGHT_ONES EIGHT_ONES EIGHT_ONES EIGHT_ONES

static const struct {
    const char *header;
    weft_status status;
    const char *message;
} refusals[] = {
    {"", WEFT_ERROR_FORMAT, "expected '{'"},
    {"{'descr': '|u1', 'shape': (6,)}", WEFT_ERROR_FORMAT, "lacks 'fortran_order'"},
    {"{'shape': (6,), 'shape': (6,)}", WEFT_ERROR_FORMAT, "repeated key 'shape'"},
    {"{'descr': '|u1", WEFT_ERROR_FORMAT, "end of a short string"},
    {"{'fortran_order': 0}", WEFT_ERROR_FORMAT, "True or False"},
    {HEADER("|u1", "(6,)") "x", WEFT_ERROR_FORMAT, "only padding"},
    {HEADER("|u1", "(-6,)"), WEFT_ERROR_FORMAT, "expected an extent"},
    {HEADER("|u1", "(2 3)"), WEFT_ERROR_FORMAT, "',' or ')'"},
    {HEADER("|u1", "(7,)"), WEFT_ERROR_FORMAT,
     "promises 7 bytes of data, but the file holds only 6"},
    {HEADER("|u1", "(99999999999999999999,)"), WEFT_ERROR_LIMIT, "over 2^63"},
    {HEADER("<f8", "(4294967296, 4294967296)"), WEFT_ERROR_LIMIT, "over 2^63"},
    {HEADER("<f8", "(0, 4294967296, 4294967296)"), WEFT_ERROR_LIMIT, "over 2^63"},
    {HEADER("|u1", "(" ONES "1)"), WEFT_ERROR_LIMIT, "more than 64 modes"},
    {HEADER("<U3", "(1,)"), WEFT_ERROR_TYPE, "strings"},
    {HEADER("|O", "(1,)"), WEFT_ERROR_TYPE, "Python objects"},
    {HEADER("", "(1,)"), WEFT_ERROR_TYPE, "unknown type"},
    {"{'descr': [('x', '<f8')]}", WEFT_ERROR_TYPE, "structured array"},
};

START_TEST(a_bad_header_is_refused_with_its_cause)
{
    weft_tensor *tensor = NULL;
    assert_fails(read_header(refusals[_i].header, &tensor), refusals[_i].status,
                 refusals[_i].message);
    ck_assert_ptr_null(tensor);
}
END_TEST

START_TEST(the_largest_order_is_read)
{
    weft_tensor *tensor = NULL;
    assert_ok(read_header(HEADER("|u1", "(" ONES ")"), &tensor));
    ck_assert_int_eq(weft_tensor_order(tensor), WEFT_MAX_ORDER);
    weft_tensor_free(tensor);
}
END_TEST

START_TEST(any_byte_but_zero_is_true)
{
    weft_tensor *tensor = NULL;
    assert_ok(read_header(HEADER("|b1", "(3,)"), &tensor));
    ck_assert_mem_eq(weft_tensor_data(tensor), "\1\1\1", 3);
    weft_tensor_free(tensor);
}
END_TEST

START_TEST(a_bad_start_is_named)
{
    static const char *const cases[][2] = {{"PK\3\4 and so on", "zip archive, such as .npz"},
                                           {"MATLAB 5.0 MAT-file", "MATLAB .mat file"},
                                           {"1,2,3", "does not begin as a .npy"},
                                           {"", "is empty"},
                                           {"\223NUMPY\4\1", "format 4.1"}};
    weft_tensor *tensor = NULL;
    for (int i = 0; i < COUNT(cases); i++)
        assert_fails(
            read_bytes(NULL, cases[i][0], strlen(cases[i][0]), WEFT_FILE_NPY, NULL, &tensor),
            WEFT_ERROR_FORMAT, cases[i][1]);
    assert_fails(read_bytes(NULL, "\223NUMPY\2\0\1\0\20\0", 12, WEFT_FILE_NPY, NULL, &tensor),
                 WEFT_ERROR_LIMIT, "1048577 bytes, but the limit is 1048576");
}
END_TEST

START_TEST(a_file_cut_anywhere_is_refused)
{
    weft_tensor *tensor = NULL;
    size_t size = make_file(2, spellings[0], 3, "\1\2\3\4\5\6", 6);
    for (size_t kept = 0; kept < size; kept++)
        ck_assert_int_eq(read_bytes(NULL, file, kept, WEFT_FILE_NPY, NULL, &tensor),
                         WEFT_ERROR_FORMAT);
}
END_TEST

/* Another process writes the first `size` bytes of `file` into it. */
static FILE *open_pipe(size_t size)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    if (fork() == 0) {
        close(ends[0]);
        _exit(write(ends[1], file, size) != (ssize_t)size);
    }
    close(ends[1]);
    return fdopen(ends[0], "rb");
}

START_TEST(a_false_promise_is_refused_before_allocating)
{
    static const char data[50000];
    memory_use use = {.allowed = -1};
    weft_tensor *tensor = NULL;
    enter_scratch_folder();
    put_file("a.npy", file, make_file(1, HEADER("<f8", "(1000, 1000)"), 0, data, sizeof data));
    assert_fails(
        weft_load(counting_context(&use), "a.npy", NULL, &tensor), WEFT_ERROR_FORMAT,
        "load: a.npy: the header promises 8000000 bytes of data, but the file holds only 50000");
    FILE *stream = open_pipe(1000);
    assert_fails(weft_read(counting_context(&use), stream, WEFT_FILE_NPY, NULL, &tensor),
                 WEFT_ERROR_FORMAT, "promises 8000000");
    fclose(stream);
    ck_assert_uint_lt(use.peak, 1000);
}
END_TEST

START_TEST(a_pipe_is_read_one_array_at_a_time)
{
    static uint8_t data[100000];
    data[sizeof data - 1] = 7;
    size_t size = make_file(1, HEADER("|u1", "(100000,)"), 0, data, sizeof data);
    memcpy(file + size, file, 20000);
    FILE *stream = open_pipe(size + 20000);
    weft_tensor *first = NULL, *second = NULL;
    assert_ok(weft_read(NULL, stream, WEFT_FILE_UNKNOWN, NULL, &first));
    ck_assert_mem_eq(weft_tensor_data(first), data, sizeof data);
    assert_fails(weft_read(NULL, stream, WEFT_FILE_UNKNOWN, NULL, &second), WEFT_ERROR_FORMAT,
                 "promises 100000");
    weft_tensor_free(first);
    fclose(stream);
}
END_TEST

/* The file is a hole but for its ends, so it takes no room on the disk. */
START_TEST(a_file_over_2_gib_is_read)
{
    const int64_t count = ((int64_t)1 << 31) + 2;
    enter_scratch_folder();
    size_t start = make_file(1, HEADER("|u1", "(2, 1073741825)"), 0, "\5", 1) - 1;
    put_file("a.npy", file, start + 1);
    int descriptor = open("a.npy", O_WRONLY);
    ck_assert(pwrite(descriptor, "\11", 1, (off_t)start + count - 1) == 1 &&
              close(descriptor) == 0);

    weft_tensor *tensor = NULL;
    assert_ok(weft_load(NULL, "a.npy", NULL, &tensor));
    const uint8_t *data = weft_tensor_data(tensor);
    ck_assert(weft_tensor_size(tensor) == count && data[0] == 5 && data[count - 1] == 9);
    weft_tensor_free(tensor);
}
END_TEST

START_TEST(no_second_copy_is_made)
{
    static const char data[100000];
    const char *headers[] = {HEADER(">f8", "(100, 125)"), HEADER(">f2", "(100, 250)")};
    memory_use use = {.allowed = -1};
    weft_tensor *tensor = NULL;
    size_t size = make_file(1, headers[_i], 0, data, sizeof data);
    assert_ok(read_bytes(counting_context(&use), file, size, WEFT_FILE_NPY, NULL, &tensor));
    ck_assert_uint_lt(use.peak, sizeof data + 4096);
    weft_tensor_free(tensor);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_spelling_of_the_header_is_read, 0, COUNT(spellings));
    tcase_add_loop_test(tests, every_version_is_read_with_a_long_header, 1, 4);
    tcase_add_loop_test(tests, a_bad_header_is_refused_with_its_cause, 0, COUNT(refusals));
    tcase_add_test(tests, the_largest_order_is_read);
    tcase_add_test(tests, any_byte_but_zero_is_true);
    tcase_add_test(tests, a_bad_start_is_named);
    tcase_add_test(tests, a_file_cut_anywhere_is_refused);
    tcase_add_test(tests, a_false_promise_is_refused_before_allocating);
    tcase_add_test(tests, a_pipe_is_read_one_array_at_a_time);
    tcase_add_test(tests, a_file_over_2_gib_is_read);
    tcase_add_loop_test(tests, no_second_copy_is_made, 0, 2);
}

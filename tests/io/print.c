/* The text that printing and the MATLAB writer produce. matlab.sh runs the latter in Octave. */
#include "support/tensors.h"

#include <math.h>
#include <stdio.h>

static char text[1 << 14];

/* What is printed, or with a name what is written for MATLAB. Frees the tensor. */
static const char *text_of(weft_tensor *tensor, const char *name)
{
    FILE *stream = fmemopen(text, sizeof text, "w");
    ck_assert_ptr_nonnull(stream);
    assert_ok(name ? weft_write_matlab(tensor, name, stream) : weft_print(tensor, stream));
    ck_assert_int_eq(fclose(stream), 0);
    weft_tensor_free(tensor);
    return text;
}

START_TEST(a_tensor_prints_as_matrices_under_their_indices)
{
    weft_tensor *a = counting_tensor(WEFT_I32, WEFT_SHAPE(2, 3, 2), weft_last_order(3));
    assert_ok(weft_set_offsets(a, (int64_t[]){0, 1, -1}));
    ck_assert_str_eq(text_of(a, NULL), "int32 {2, 3, 2} from {0, 1, -1}\n"
                                       "(:, :, -1)\n   1   3   5\n   2   4   6\n"
                                       "(:, :, 0)\n   7   9  11\n   8  10  12\n");
}
END_TEST

START_TEST(every_kind_of_tensor_prints)
{
    weft_tensor *z = counting_tensor(WEFT_C64, 0, NULL, NULL), *opaque;
    set_number_at(z, 0, 0.5 - 2 * I);
    ck_assert_str_eq(text_of(z, NULL), "complex64 {}\n  0.5-2i\n");
    ck_assert_str_eq(text_of(tensor_of(WEFT_SHAPE(3), (double[]){1 / 3., -INFINITY, NAN}), NULL),
                     "float64 {3}\n  0.333333      -inf       nan\n");
    ck_assert_str_eq(text_of(counting_tensor(WEFT_BOOL, WEFT_SHAPE(2, 0), NULL), NULL),
                     "bool {2, 0}\n");
    assert_ok(weft_tensor_create_opaque(NULL, 40, WEFT_SHAPE(1), NULL, &opaque));
    memset(weft_tensor_data(opaque), 0xab, 1);
    ck_assert_str_eq(text_of(opaque, NULL), "opaque {1}\n  ab000000000000000000000000000000..\n");
}
END_TEST

START_TEST(long_tensors_are_abbreviated)
{
    ck_assert_str_eq(text_of(counting_tensor(WEFT_F32, WEFT_SHAPE(300), NULL), NULL),
                     "float32 {300}\n    1    2    3  ...  298  299  300\n");
    ck_assert_str_eq(text_of(counting_tensor(WEFT_F32, WEFT_SHAPE(300, 1), NULL), NULL),
                     "float32 {300, 1}\n    1\n    2\n    3\n  ...\n  298\n  299\n  300\n");
    text_of(counting_tensor(WEFT_F32, WEFT_SHAPE(2, 2, 2, 2, 2, 2, 2, 2, 2, 2), NULL), NULL);
    ck_assert(strlen(text) < 500 && strstr(text, "\n...\n(:, :, 1, 0, 1, 1, 1, 1, 1, 1)\n  1013"));
}
END_TEST

START_TEST(matlab_statements_concatenate_matrices)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(3, 4, 2), weft_last_order(3));
    for (int position = 0; position < 24; position++)
        *(double *)weft_at_position(a, position) = position;
    ck_assert_str_eq(text_of(a, "A"), "A = cat(3, [ 0 2 4 6 ; 8 10 12 14 ; 16 18 20 22 ], "
                                      "[ 1 3 5 7 ; 9 11 13 15 ; 17 19 21 23 ]);\n");
    ck_assert_str_eq(text_of(counting_tensor(WEFT_I64, WEFT_SHAPE(2), NULL), "v_2"),
                     "v_2 = int64([ 1 ; 2 ]);\n");
}
END_TEST

START_TEST(what_matlab_cannot_take_is_refused_before_writing)
{
    static const char *const names[] = {
        "",
        "2a",
        "_a",
        "a b",
        "a;b",
        "\xc3\xa4",
        "end",
        "until",
        "cat",
        "nan",
        "a123456789012345678901234567890123456789012345678901234567890123"};
    weft_tensor *a = counting_tensor(WEFT_F64, 0, NULL, NULL), *opaque;
    FILE *stream = fmemopen(text, sizeof text, "w");
    ck_assert_ptr_nonnull(stream);
    for (int i = 0; i < COUNT(names); i++)
        assert_fails(weft_write_matlab(a, names[i], stream), WEFT_ERROR_ARGUMENT, names[i]);
    assert_ok(weft_tensor_create_opaque(NULL, 8, 0, NULL, NULL, &opaque));
    assert_fails(weft_write_matlab(opaque, "A", stream), WEFT_ERROR_TYPE, "opaque");
    assert_fails(weft_write_matlab(a, "A", NULL), WEFT_ERROR_ARGUMENT, "stream");
    ck_assert(ftell(stream) == 0 && fclose(stream) == 0);
    free_tensors(a, opaque);
}
END_TEST

START_TEST(a_stream_without_room_is_reported)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(9, 9), NULL);
    for (int matlab = 0; matlab < 2; matlab++) {
        FILE *stream = fmemopen(text, 20, "w");
        ck_assert_ptr_nonnull(stream);
        assert_fails(matlab ? weft_write_matlab(a, "A", stream) : weft_print(a, stream),
                     WEFT_ERROR_IO, "cannot write");
        (void)fclose(stream);
    }
    weft_tensor_free(a);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_tensor_prints_as_matrices_under_their_indices);
    tcase_add_test(tests, every_kind_of_tensor_prints);
    tcase_add_test(tests, long_tensors_are_abbreviated);
    tcase_add_test(tests, matlab_statements_concatenate_matrices);
    tcase_add_test(tests, what_matlab_cannot_take_is_refused_before_writing);
    tcase_add_test(tests, a_stream_without_room_is_reported);
}

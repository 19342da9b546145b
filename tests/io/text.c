/* Text as people save it. */
#include "support/files.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>

typedef struct example {
    const char *text;
    const char *outcome; /* the shape and the values row by row, or part of the error message */
    weft_text_options options;
    weft_file_format format; /* CSV if not given */
} example;

#define CLEAN .outcome = "2x3: 1.5 -2 1000 4 0.25 6"
#define NO_VALUES "all of the row's values are missing"
#define TEXT .format = WEFT_FILE_TXT
#define TNS .format = WEFT_FILE_TNS

static const example readable[] = {
    {.text = "1.5,-2,1000\n4,0.25,6\n", CLEAN},
    {.text = "\357\273\2771.5,-2,1000\r\n4,0.25,6", CLEAN},
    {.text = "1.5,-2,1000\r4,0.25,6\r\032", CLEAN},
    {.text = "\n1.5, -2, 1000\n  \n\n4,\t0.25 ,6\n\n", CLEAN},
    {.text = "1.5\t-2\t1000\n4\t0.25\t6\t\n", CLEAN},
    {.text = "   1.5   -2  1000\n\t4 .25\t\t+6.\n", CLEAN, TEXT},
    {.text = "1,5;-2;1000\n4;0,25;6\n", CLEAN},
    {.text = "1,5\t-2\t1000\n4\t0,25\t6\n", CLEAN},
    {.text = "1,5 -2 1000\n4 0,25 6\n", CLEAN, TEXT},
    {.text = "1,5;-2;1.000,0\n4;0,25;6\n", CLEAN},
    {.text = "1,5;-2;1\302\240000\n4;0,25;6\n", CLEAN},
    {.text = "1.5|-2|1000\n4|0.25|6\n", CLEAN},
    {.text = "\"1.5\",\"-2\",\"1,000\"\n'4',\" 0.25\",\"6\"\n", CLEAN},
    {.text = "\"1,5\",-2,1000\n4,\"0,25\",6\n", CLEAN},
    {.text = "15D-1 -2.0d0 1.0D+3\n4E0 2.5e-01 0.6Q1\n", CLEAN, TEXT},
    {.text = "\357\274\221.5,\342\210\2222,1000\n4,0.25,6\n", CLEAN},
    {.text = "x,y,z\n1.5,-2,1000\n4,0.25,6\n", CLEAN},
    {.text = "\"x; in m\",\"y, in \265m\",2nd\n1.5,-2,1000\n4,0.25,6\n", CLEAN},
    {.text = "Report 7,,\n,,\nx,y,z\n-,m,\n1.5,-2,1000\n4,0.25,6\n,,\n,,\n", CLEAN},
    {.text = ",,\n,,\n1.5,-2,1000\n4,0.25,6\n", CLEAN},
    {.text = "Title,,\n,,\n1.5,-2,1000\n4,0.25,6\n", CLEAN, .options.skip_rows = 1},
    {.text = "Author,Ann,\n,,\n1.5,-2,1000\n4,0.25,6\n", CLEAN},
    {.text = "x,y,z\n\n1.5,-2,1000\n4,0.25,6\n", CLEAN},
    {.text = "x,y,z\n,,\n1.5,-2,1000\n4,0.25,6\n", CLEAN, .options.skip_rows = 2},
    {.text = "Title,,,\n,,,\na,1.5,-2,1000\nb,4,0.25,6\n", CLEAN, .options.skip_columns = 1},
    {.text = "Year,2024\n1.5,-2,1000\n4,0.25,6\n", CLEAN},
    {.text = "Run 3 of 5\n1.5 -2 1000\n4 0.25 6\n", CLEAN, TEXT},
    {.text = "Matrix\n1.5 -2 1000\n4 0.25 6\n", CLEAN, TEXT},
    {.text = "# 9 9 9\n% 9\n1.5 -2 1000 # first\n// 9\n4 0.25 6\n", CLEAN, TEXT},
    {.text = "# name: A\n# type: matrix\n# rows: 2\n 1.5 -2 1000\n 4 0.25 6\n", CLEAN, TEXT},
    {.text = "```csv\n1.5,-2,1000\n4,0.25,6\n```\n", CLEAN},
    {.text = "sep=;\n1.5;-2;1000\n4;0.25;6\n", CLEAN},
    {.text = ",1.5,-2,1000,\n,4,0.25,6,\n", CLEAN},
    {.text = "1,5;-2;1.000\n4;0,25;6\n", CLEAN, .options.decimal = ','},
    {.text = "1.5:-2:1000\n4:0.25:6\n", CLEAN, .options.separator = ':'},
    {.text = "7,8,9\n1.5,-2,1000\n4,0.25,6\n", CLEAN, .options.skip_rows = 1},
    {.text = ",x,y,z\nrow a,1.5,-2,1000\nrow b,4,0.25,6\n", CLEAN, .options.skip_columns = 1},
    {.text = "tensor\n2\n2 3\n1.5\n4\n-2\n0.25\n1000\n6\n", CLEAN, TNS},
    {.text = "\357\273\277Tensor\r\n\r\n2 \r\n2\t3\r\n1,5 4 -2\r\n0,25 1D3 \"6\"", CLEAN, TNS},
    {.text = "tensor\n2\n2 3\n1.5 4 -2 0.25 1000 6\n", CLEAN, TEXT},
    {.text = "matrix\n2\n2 3\n1.5 -2 1000 4 0.25 6\n", CLEAN, TNS, .options.matrix_order = 'C'},
    {.text = "matrix\n2\n2 3\n1.5 4 -2 0.25 1000 6\n", CLEAN, TNS, .options.matrix_order = 'F'},
    {.text = "matrix\n2\n1 2\n1 2\n", .outcome = "1x2: 1 2", TNS},
    {.text = "tensor\n0\n\n7\n", .outcome = ": 7", TNS},
    {.text = "id,x,y,z,kind\n7,1.5,-2,1000,a b\n8,4,0.25,6,\n",
     CLEAN,
     .options = {.skip_columns = 1, .columns = 3}},
    {.text = "1,2\n3,4\n", .outcome = "2x2: 1 2 3 4"},
    {.text = "0,1,2\n3,4,5\n", .outcome = "2x3: 0 1 2 3 4 5"},
    {.text = "x,y\n1,05\n", .outcome = "2: 1 5", TEXT},
    {.text = "1,5\n2,25\n3\n", .outcome = "3: 1.5 2.25 3", .options.decimal = ','},
    {.text = "1,5\n2,25\n", .outcome = "2x2: 1 5 2 25", TEXT, .options.separator = ','},
    {.text = "1,2,3\n", .outcome = "3: 1 2 3"},
    {.text = "1,2,3\n", .outcome = "1x3: 1 2 3", .options.keep_matrix = true},
    {.text = "weight\n1\n2\n", .outcome = "2: 1 2"},
    {.text = "TRUE,false,Inf,-infinity,NaN,-0\n", .outcome = "6: 1 0 inf -inf nan -0"},
    {.text = "1e-999 0.000e99999999999 1.234\n", .outcome = "3: 0 0 1.234", TEXT},
};

static const example refused[] = {
    {.text = "", .outcome = "the file is empty"},
    {.text = "x,y\n", .outcome = "holds no numbers"},
    {.text = "1,2,3\n4,5\n", .outcome = "line 2, column 3: the row ends early"},
    {.text = "1 2\n\n3 4 5\n", .outcome = "line 3, column 3: '5' is a value too many", TEXT},
    {.text = "1,,3\n4,5,6\n", .outcome = "line 1, column 2: the value is missing"},
    {.text = "1,2,\n4,5,6\n", .outcome = "line 1, column 3: the value is missing"},
    {.text = ",2,3\n4,5,6\n", .outcome = "line 1, column 1: the value is missing"},
    {.text = "1\t\t3\n4\t5\t\n", .outcome = "line 1, column 2: the value is missing"},
    {.text = "x,y,z\n1,2,\n4,5,\n", .outcome = "line 2, column 3: the value is missing"},
    {.text = "1,2,3\n,,\n4,5,6\n",
     .outcome = "line 2, column 1: all of the row's values are missing"},
    {.text = "1\t2\n\t\n4\t5\n",
     .outcome = "line 2, column 1: all of the row's values are missing"},
    {.text = "1\n\"\"\n4\n", .outcome = "line 2, column 1: all of the row's values are missing"},
    {.text = "a,b,c\n,,\n1.5,2,3\n4,5,6\n", .outcome = "line 2, column 1: " NO_VALUES},
    {.text = "Title;;\n;;\na;b;c\n;;\n;;\n1;2;3\n", .outcome = "line 4, column 1: " NO_VALUES},
    {.text = "a\tb\n\t\n1\t2\n", .outcome = "line 2, column 1: " NO_VALUES},
    {.text = "a\n\"\"\n1\n2\n", .outcome = "line 2, column 1: " NO_VALUES},
    {.text = "a,b,c\nm,,\n,,\n1,2,3\n", .outcome = "line 3, column 1: " NO_VALUES},
    {.text = "0,1\n,\n1.5,2\n", .outcome = "line 2, column 1: " NO_VALUES, .options.skip_rows = 1},
    {.text = ",a,b\n0,,\n1,1.5,2\n",
     .outcome = "line 2, column 2: " NO_VALUES,
     .options.skip_columns = 1},
    {.text = "0,,\n1,1.5,2\n",
     .outcome = "line 1, column 2: " NO_VALUES,
     .options.skip_columns = 1},
    {.text = ",,a\n1.5,2,b\n", .outcome = "line 1, column 1: " NO_VALUES, .options.columns = 2},
    {.text = "1.5,2,a\n,,b\n",
     .outcome = "line 2, column 1: the value is missing",
     .options.columns = 2},
    {.text = "a,b,c\nNA,,\n1,2,3\n", .outcome = "line 2, column 1: 'NA' marks a missing value"},
    {.text = "1\n1--2j\n", .outcome = "'1--2j' is not a number"},
    {.text = "1\n1+-+2j\n", .outcome = "'1+-+2j' is not a number"},
    {.text = "1 - 2i\n3 4\n", .outcome = "'-' is not a number"},
    {.text = "1;2\n3;1 + 2\n", .outcome = "'1 + 2' is not a number"},
    {.text = "x,y\nNA,NA\n1,2\n", .outcome = "line 2, column 1: 'NA' marks a missing value"},
    {.text = "#N/A,2,3\n4,5,6\n", .outcome = "line 1, column 1: '#N/A' marks a missing value"},
    {.text = "1\n#DIV/0!\n", .outcome = "line 2, column 1: '#DIV/0!' marks a missing value"},
    {.text = "x,y\nabout 1,2\n3,4\n", .outcome = "line 2, column 1: 'about 1' is not a number"},
    {.text = "12kg\n13\n", .outcome = "line 1, column 1: '12kg' is not a number"},
    {.text = "a,1,2\nb,3,4\n", .outcome = "'skip-columns'"},
    {.text = "1,2,a\n3,4,b\n", .outcome = "for labels at the right 'columns'"},
    {.text = "1,2\n3,4\n",
     .outcome = "line 1, column 3: the value is missing",
     .options.columns = 3},
    {.text = "a,1,2\nb,,\n",
     .outcome = "line 2, column 2: the value is missing",
     .options.skip_columns = 1},
    {.text = "a,1,2\nb\nc,3,4\n",
     .outcome = "line 2, column 2: the row ends early",
     .options.skip_columns = 1},
    {.text = ",0,1\n0,1.5,2.5\n", .outcome = "'skip-rows' if this is a header"},
    {.text = "1,2\nTotal,3\n", .outcome = "line 2, column 1: 'Total' is not a number"},
    {.text = "1;(2)\n", .outcome = "line 1, column 2: '(2)' is not a number"},
    {.text = "1;2\n3;4-\n", .outcome = "line 2, column 2: '4-' is not a number"},
    {.text = "1\n0x10\n", .outcome = "'0x10' is not a number"},
    {.text = "1\n1.2.3\n", .outcome = "'1.2.3' is not a number"},
    {.text = "1.234;5\n", .outcome = "line 1, column 1: '1.234' is ambiguous"},
    {.text = "1,234\t5\n", .outcome = "line 1, column 1: '1,234' is ambiguous"},
    {.text = "1,5;1.234\n", .outcome = "line 1, column 2: '1.234' is ambiguous"},
    {.text = "1,5;2.5\n", .outcome = "'2.5' is not a number where the decimal mark is ','"},
    {.text = "1,5\n2,25\n", .outcome = "line 1, column 1: '1,5' is ambiguous", TEXT},
    {.text = "Wert\n1,5\n2,25\n", .outcome = "line 2, column 1: '1,5' is ambiguous"},
    {.text = "1,5\n2,05\n", .outcome = "'1,5' is ambiguous"},
    {.text = "1,5\n2\n", .outcome = "for decimal commas"},
    {.text = ",x,y\n0,1.5,2.5\n1,3.5,4.5\n",
     .outcome = "line 2, column 1: '0' may be a row's number"},
    {.text = "\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" 3 4\n", .outcome = "may be a row's number", TEXT},
    {.text = "0,1,2\n1.5,2.0,3.5\n", .outcome = "may begin a header that numbers the columns"},
    {.text = "1 9007199254740993\n", .outcome = "column 2: '9007199254740993' would be rounded"},
    {.text = "1e999\n", .outcome = "too large for float64"},
    {.text = "1e39\n", .outcome = "too large for float32", .options.dtype = WEFT_F32},
    {.text = "1.5\n", .outcome = "'1.5' does not fit int32", .options.dtype = WEFT_I32},
    {.text = "256\n", .outcome = "does not fit uint8", .options.dtype = WEFT_U8},
    {.text = "-9223372036854775809\n", .outcome = "does not fit int64", .options.dtype = WEFT_I64},
    {.text = "18446744073709551616\n", .outcome = "does not fit uint64", .options.dtype = WEFT_U64},
    {.text = "nan\n", .outcome = "does not fit int64", .options.dtype = WEFT_I64},
    {.text = "1+2j\n", .outcome = "is complex, but the type is float64", .options.dtype = WEFT_F64},
    {.text = "1\n2\1\n", .outcome = "line 2 has the control character 0x01"},
    {.text = "\377\3761", .outcome = "ends within a character"},
    {.text = "PK\3\4", .outcome = "zip archive"},
    {.text = "# name: r\n# type: double_range\n1 5 1\n", .outcome = "save -v7"},
    {.text = "1 1 1 2.5\n", .outcome = "has the word 'tensor'", TNS},
    {.text = "sptensor\n2\n2 2\n1\n1 1 3\n", .outcome = "'sptensor' is no dense tensor", TNS},
    {.text = "matrix\n2\n2 2\n1 2 3 4\n", .outcome = "'matrix' is ambiguous", TNS},
    {.text = "tensor real\n1\n1\n1\n", .outcome = "'real' is no element type", TNS},
    {.text = "tensor\n65\n", .outcome = "line 2, column 1: '65' is no order", TNS},
    {.text = "tensor\n3\n2 2\n1\n", .outcome = "line 3, column 3: an extent is missing", TNS},
    {.text = "tensor\n1\n2 2\n1\n", .outcome = "line 3, column 2: '2' is an extent too many", TNS},
    {.text = "tensor\n2\n9999999999 9999999999\n", .outcome = "over 2^63", TNS},
    {.text = "tensor\n1\n99999999999\n1\n", .outcome = "ends after 1 of 99999999999 values", TNS},
    {.text = "tensor\n1\n1\n1\n2\n", .outcome = "line 5, column 1: '2' is a value too many", TNS},
};

static weft_status read_example(const example *given, weft_tensor **tensor)
{
    return read_bytes(NULL, given->text, strlen(given->text),
                      given->format ? given->format : WEFT_FILE_CSV, &given->options, tensor);
}

static void assert_outcome(weft_tensor *tensor, const char *expected)
{
    char text[256];
    FILE *stream = fmemopen(text, sizeof text, "w");
    weft_iter read = weft_tensor_iter(tensor);
    ck_assert(read.dtype == WEFT_F64 && read.order <= 2);
    for (int mode = 0; mode < read.order; mode++)
        fprintf(stream, "%s%d", mode ? "x" : "", (int)read.extents[mode]);
    fputc(':', stream);
    for (int64_t i = 0; i < weft_tensor_size(tensor); i++) {
        int64_t at = read.order < 2 ? i
                                    : i / read.extents[1] * read.strides[0] +
                                          i % read.extents[1] * read.strides[1];
        fprintf(stream, " %.15g", ((const double *)read.data)[at]);
    }
    fclose(stream);
    ck_assert_str_eq(text, expected);
    weft_tensor_free(tensor);
}

START_TEST(untidy_text_gives_the_tensor_of_a_clean_file)
{
    weft_tensor *tensor = NULL;
    assert_ok(read_example(&readable[_i], &tensor));
    assert_outcome(tensor, readable[_i].outcome);
}
END_TEST

START_TEST(what_is_ambiguous_ragged_or_missing_is_refused_with_its_place)
{
    weft_tensor *tensor = NULL;
    assert_fails(read_example(&refused[_i], &tensor), WEFT_ERROR_FORMAT, refused[_i].outcome);
    ck_assert_ptr_null(tensor);
}
END_TEST

/* The three bits of _i choose UTF-32, big-endian and a byte-order mark. */
START_TEST(wide_encodings_are_read)
{
    static const uint_least16_t text[] =
        u"\ufeffx\t\u6e29\tz\r\n1.5\t\u22122\t1000\r\n4\t.25\t6\r\n";
    size_t width = _i & 1 ? 4 : 2, size = 0;
    unsigned char bytes[4 * COUNT(text)];
    for (int i = _i & 4 ? 0 : 1; text[i]; i++)
        for (size_t byte = 0; byte < width; byte++)
            bytes[size++] = (unsigned char)(text[i] >> 8 * (_i & 2 ? width - 1 - byte : byte));
    weft_tensor *tensor = NULL;
    assert_ok(read_bytes(NULL, bytes, size, WEFT_FILE_UNKNOWN, NULL, &tensor));
    assert_outcome(tensor, readable[0].outcome);
}
END_TEST

static void assert_elements(example given, weft_dtype dtype, const void *expected, size_t size)
{
    weft_tensor *tensor = NULL;
    assert_ok(read_example(&given, &tensor));
    ck_assert_int_eq(weft_tensor_dtype(tensor), dtype);
    ck_assert_uint_eq((size_t)weft_tensor_size(tensor) * weft_dtype_size(dtype), size);
    ck_assert_mem_eq(weft_tensor_data(tensor), expected, size);
    weft_tensor_free(tensor);
}

START_TEST(values_are_exact_in_their_type)
{
    const int64_t integers[] = {INT64_MIN, 9007199254740993, 1200, 0};
    assert_elements((example){.text = "-9223372036854775808,9007199254740993,1.200e+03,-0.0",
                              .options.dtype = WEFT_I64},
                    WEFT_I64, integers, sizeof integers);
    const double parts[] = {1, 2, 0, -3, 400, -0.5, 5, 0};
    assert_elements((example){.text = "1+2i -3j (4e+2-.5j) 5"}, WEFT_C128, parts, sizeof parts);
    /* Through double, this rounds to a tie and then down. */
    const float above_tie = 0x1.000002p0F;
    assert_elements((example){.text = "1.00000005960464477539062501", .options.dtype = WEFT_F32},
                    WEFT_F32, &above_tie, sizeof above_tie);
}
END_TEST

START_TEST(complex_numbers_are_read_as_programs_write_them)
{
    static const char *const texts[] = {
        " (1.0e+00+-2.0e+00j)  (3.0e+00+4.0e+00j)\n (5.0e+00+-6.0e+00j)  (7.0e+00+0.0e+00j)\n",
        " (+1+-2j), (+3++4j)\n (+5+-6j), (+7++0j)\n", "1 - 2i,3 + 4i\n5 - 6i,7 + 0i\n",
        "1.0 - 2.0im\t3.0 + 4.0im\n5.0 - 6.0im\t7.0 + 0.0im\n", "1,0+-2,0j;3+4j\n5+-6j;7\n"};
    const double parts[] = {1, -2, 3, 4, 5, -6, 7, 0};
    for (int i = 0; i < COUNT(texts); i++)
        assert_elements((example){.text = texts[i], TEXT}, WEFT_C128, parts, sizeof parts);
    static const char *const columns[] = {"1.0 - 2.0im\n3.0 + 4.0im\n5.0 - 6.0im\n7.0 + 0.0im\n",
                                          "z\n  1 - 2i\n  3 + 4i\n  5 - 6i\n  7\n"};
    for (int i = 0; i < COUNT(columns); i++)
        assert_elements((example){.text = columns[i]}, WEFT_C128, parts, sizeof parts);
    const double edges[] = {-INFINITY, -INFINITY, 0, -0.0};
    assert_elements((example){.text = "(-inf+-infj) (0+-0j)"}, WEFT_C128, edges, sizeof edges);
}
END_TEST

START_TEST(a_number_may_have_1100_digits)
{
    char text[1102] = "1.";
    memset(text + 2, '0', 1098);
    assert_elements((example){.text = text}, WEFT_F64, &(double){1}, sizeof(double));
    text[1100] = '0';
    weft_tensor *tensor = NULL;
    assert_fails(read_example(&(example){.text = text}, &tensor), WEFT_ERROR_FORMAT,
                 "000...' has more than 1100 digits");
}
END_TEST

START_TEST(bad_options_are_refused)
{
    const weft_text_options options[] = {
        {.separator = '5'}, {.decimal = ';'}, {.matrix_order = 'R'}, {.skip_rows = -1}};
    weft_tensor *tensor = NULL;
    for (int i = 0; i < COUNT(options); i++)
        ck_assert_int_eq(read_example(&(example){.text = "1", .options = options[i]}, &tensor),
                         WEFT_ERROR_ARGUMENT);
    assert_fails(read_example(&(example){.text = "1", .options.dtype = WEFT_OPAQUE}, &tensor),
                 WEFT_ERROR_TYPE, "no numeric type");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, untidy_text_gives_the_tensor_of_a_clean_file, 0, COUNT(readable));
    tcase_add_loop_test(tests, what_is_ambiguous_ragged_or_missing_is_refused_with_its_place, 0,
                        COUNT(refused));
    tcase_add_loop_test(tests, wide_encodings_are_read, 0, 8);
    tcase_add_test(tests, values_are_exact_in_their_type);
    tcase_add_test(tests, complex_numbers_are_read_as_programs_write_them);
    tcase_add_test(tests, a_number_may_have_1100_digits);
    tcase_add_test(tests, bad_options_are_refused);
}

/* What is written reads back as the same tensor. */
#include "support/files.h"
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_round_trip(weft_iter a, weft_file_format format)
{
    char *bytes;
    size_t size;
    FILE *stream = open_memstream(&bytes, &size);
    assert_ok(weft_iter_write(a, format, stream));
    fclose(stream);
    weft_text_options table = {.dtype = a.dtype, .keep_matrix = a.order == 2};
    weft_tensor *read = NULL;
    assert_ok(
        read_bytes(NULL, bytes, size, format, format >= WEFT_FILE_CSV ? &table : NULL, &read));
    ck_assert_msg(same_elements(a, weft_tensor_iter(read)), "%s in format %d",
                  weft_dtype_name(a.dtype), format);
    weft_tensor_free(read);
    free(bytes);
}

/* Random bits reach every exponent, denormals and NaN. */
static operand *random_operand(weft_dtype dtype, int order, int64_t least_extent)
{
    int64_t extents[4];
    for (int mode = 0; mode < order; mode++)
        extents[mode] = random_between(least_extent, 5);
    operand *made = operand_create(dtype, order, extents, (arrangement)random_between(0, 3));
    for (size_t i = 0; i < made->bytes; i++)
        made->storage[i] = (char)(random_bits() & (dtype == WEFT_BOOL ? 1 : 0xff));
    return made;
}

START_TEST(any_view_of_any_type_survives_every_format)
{
    random_start(_i);
    for (int trial = 0; trial < 100; trial++) {
        weft_file_format format = (weft_file_format)(WEFT_FILE_NPY + trial % 5);
        bool table = format >= WEFT_FILE_CSV;
        operand *a =
            random_operand((weft_dtype)_i, (int)random_between(table, table ? 2 : 4), table);
        assert_round_trip(a->iter, format);
        operand_free(a);
    }
}
END_TEST

START_TEST(a_view_larger_than_any_buffer_survives)
{
    random_start(0);
    operand *a = operand_create(WEFT_C128, 2, (int64_t[]){97, 101}, ANY_STRIDES);
    assert_round_trip(a->iter, (weft_file_format)_i);
    operand_free(a);
}
END_TEST

/* Compiled here, since a machine need not have any locale but C. */
static void use_decimal_comma(void)
{
    static const char definition[] =
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n";
    char *arguments[] = {"localedef", "-c", "--quiet", "-i", "./definition", "./comma", NULL};
    char folder[4096], text[16];
    pid_t child;
    enter_scratch_folder();
    put_file("definition", definition, strlen(definition));
    ck_assert_int_eq(posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environ), 0);
    ck_assert(waitpid(child, NULL, 0) == child && getcwd(folder, sizeof folder));
    setenv("LOCPATH", folder, 1);
    ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, "comma"));
    snprintf(text, sizeof text, "%.1f", 1.5);
    ck_assert_str_eq(text, "1,5");
}

START_TEST(special_values_survive_under_a_decimal_comma)
{
    double doubles[] = {1.5,          INFINITY, -INFINITY, NAN,        -0.0,
                        DBL_TRUE_MIN, DBL_MAX,  0.1,       0x1p53 + 2, 1e22};
    float floats[] = {1.5F,         INFINITY, -INFINITY, NAN,     -0.0F,
                      FLT_TRUE_MIN, FLT_MAX,  0.1F,      1234.5F, 1e22F};
    use_decimal_comma();
    for (int format = WEFT_FILE_TNS; format <= WEFT_FILE_TXT; format++) {
        for (int dtype = WEFT_F32; dtype <= WEFT_C128; dtype++) {
            void *data = dtype == WEFT_F32 || dtype == WEFT_C64 ? (void *)floats : doubles;
            int64_t extents[] = {5, dtype >= WEFT_C64 ? 1 : 2}, strides[] = {1, 5};
            assert_round_trip((weft_iter){data, (weft_dtype)dtype, 2, extents, strides, 0},
                              (weft_file_format)format);
        }
    }
}
END_TEST

START_TEST(the_text_that_is_written_is_plain)
{
    double values[] = {0, 0.5, 1, 0.25};
    weft_iter a = {values, WEFT_F64, 2, (int64_t[]){2, 2}, (int64_t[]){1, 2}, 0};
    enter_scratch_folder();
    assert_ok(weft_iter_save(a, "a.CSV"));
    ck_assert_str_eq(file_text("a.CSV"), "0.0,1.0\n0.5,0.25\n");
    assert_round_trip(a, WEFT_FILE_CSV);
    assert_ok(weft_iter_save(a, "a.tns"));
    ck_assert_str_eq(file_text("a.tns"), "tensor\n2\n2 2\n0\n0.5\n1\n0.25\n");
    assert_ok(weft_iter_save((weft_iter){.data = &(int8_t){-3}, .dtype = WEFT_I8}, "a.tns"));
    ck_assert_str_eq(file_text("a.tns"), "tensor int8\n0\n\n-3\n");
}
END_TEST

START_TEST(a_result_that_exists_is_written_only_on_success)
{
    double values[] = {9, 9, 9, 9};
    weft_tensor *view;
    weft_iter every_other = {values, WEFT_F64, 1, (int64_t[]){2}, (int64_t[]){2}, 0};
    assert_ok(weft_tensor_wrap(NULL, every_other, NULL, NULL, &view));
    assert_ok(read_bytes(NULL, "1 2", 3, WEFT_FILE_TXT, NULL, &view));
    assert_fails(read_bytes(NULL, "3 1e999", 7, WEFT_FILE_TXT, NULL, &view), WEFT_ERROR_FORMAT,
                 "large");
    assert_fails(read_bytes(NULL, "3 4 5", 5, WEFT_FILE_TXT, NULL, &view), WEFT_ERROR_SHAPE, "3");
    assert_fails(read_bytes(NULL, "3 4j", 4, WEFT_FILE_TXT, NULL, &view), WEFT_ERROR_TYPE,
                 "complex128");
    ck_assert(values[0] == 1 && values[1] == 9 && values[2] == 2 && values[3] == 9);
    weft_tensor_free(view);
}
END_TEST

START_TEST(lack_of_memory_at_any_point_leaks_nothing)
{
    double value = 1;
    enter_scratch_folder();
    assert_ok(weft_iter_save((weft_iter){.data = &value, .dtype = WEFT_F64}, "a.npy"));
    put_file("a.csv", "1\0,\0002\0", 6);
    weft_tensor *tensor = NULL;
    for (int allowed = 0; !tensor; allowed++) {
        memory_use use = {.allowed = allowed};
        weft_status status =
            weft_load(counting_context(&use), _i ? "a.npy" : "a.csv", NULL, &tensor);
        ck_assert_int_eq(status, tensor ? WEFT_OK : WEFT_ERROR_MEMORY);
        weft_tensor_free(tensor);
        ck_assert_uint_eq(use.now, 0);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_view_of_any_type_survives_every_format, WEFT_BOOL, WEFT_OPAQUE);
    tcase_add_loop_test(tests, a_view_larger_than_any_buffer_survives, WEFT_FILE_NPY,
                        WEFT_FILE_TSV);
    tcase_add_test(tests, special_values_survive_under_a_decimal_comma);
    tcase_add_test(tests, the_text_that_is_written_is_plain);
    tcase_add_test(tests, a_result_that_exists_is_written_only_on_success);
    tcase_add_loop_test(tests, lack_of_memory_at_any_point_leaks_nothing, 0, 2);
}

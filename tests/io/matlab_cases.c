/* Writes a script for matlab.sh: tensors of every numeric type and many shapes, each followed by a
 * comparison of its class, size and bits with what Octave made of it. It adopts the locale of the
 * environment, and names the decimal separator in the first line. */
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

static const char *const classes[] = {"",       "logical", "int8",   "int16",  "int32",
                                      "int64",  "uint8",   "uint16", "uint32", "uint64",
                                      "single", "double",  "single", "double"};

/* Prints `size` bytes of each element, from its byte `first` on, as Octave's numbers. */
static void print_bits(FILE *script, weft_iter a, int64_t count, size_t first, size_t size)
{
    fputs(", [", script);
    for (int64_t position = 0; position < count; position++)
        for (size_t byte = first; byte < first + size; byte++)
            fprintf(script, " %d", ((unsigned char *)element_at(a, position))[byte]);
    fputs(" ]", script);
}

static void write_case(FILE *script, weft_iter a)
{
    assert_ok(weft_iter_write_matlab(a, "X", script));
    int64_t count = 1;
    fprintf(script, "check_case(X, '%s', [", classes[a.dtype]);
    for (int mode = 0; mode < a.order; mode++) {
        fprintf(script, " %d", (int)a.extents[mode]);
        count *= a.extents[mode];
    }
    fputs(" 1 1 ]", script);
    size_t parts = a.dtype == WEFT_C64 || a.dtype == WEFT_C128 ? 2 : 1;
    size_t size = weft_dtype_size(a.dtype) / parts;
    for (size_t part = 0; part < parts; part++)
        print_bits(script, a, count, part * size, size);
    fputs(");\n", script);
}

static void write_vector(FILE *script, weft_dtype dtype, void *data, size_t bytes)
{
    int64_t extent = (int64_t)(bytes / weft_dtype_size(dtype)), stride = 1;
    write_case(script, (weft_iter){data, dtype, 1, &extent, &stride, 0});
}

static void write_extremes(FILE *script)
{
    double doubles[] = {0.1, INFINITY, NAN,           -0.0,    -INFINITY,
                        NAN, DBL_MAX,  -DBL_TRUE_MIN, DBL_MIN, 1e23};
    float floats[] = {0.1F, INFINITY, NAN,           -0.0F,         -INFINITY,
                      NAN,  FLT_MAX,  -FLT_TRUE_MIN, 7.038531e-26F, 0};
    int64_t wide[] = {INT64_MIN, INT64_MAX, -1, 0, -(INT64_C(1) << 32), (INT64_C(1) << 53) + 1};
    int64_t exact[] = {INT64_C(1) << 53, -(INT64_C(1) << 53)};
    write_vector(script, WEFT_F64, doubles, sizeof doubles);
    write_vector(script, WEFT_C128, doubles, sizeof doubles);
    write_vector(script, WEFT_F32, floats, sizeof floats);
    write_vector(script, WEFT_C64, floats, sizeof floats);
    write_vector(script, WEFT_I64, wide, sizeof wide);
    write_vector(script, WEFT_U64, wide, sizeof wide);
    write_vector(script, WEFT_I64, wide + 5, sizeof *wide);
    write_vector(script, WEFT_I64, exact, sizeof exact);
    write_vector(script, WEFT_C128, (double[]){1, 0}, 2 * sizeof(double));
}

static void write_random(FILE *script, weft_dtype dtype, int order, const int64_t *extents)
{
    operand *made = operand_create(dtype, order, extents, order < 10 ? ANY_STRIDES : ANY_LAYOUT);
    write_case(script, made->iter);
    operand_free(made);
}

START_TEST(the_cases_are_written)
{
    const char *path = getenv("WEFT_SCRIPT");
    ck_assert(path && setlocale(LC_NUMERIC, ""));
    FILE *script = fopen(path, "w");
    ck_assert_ptr_nonnull(script);
    fprintf(script, "%% separator %s\n", localeconv()->decimal_point);
    random_start(0);
    for (weft_dtype dtype = WEFT_BOOL; dtype < WEFT_OPAQUE; dtype++) {
        int64_t extents[WEFT_MAX_ORDER];
        for (int order = 0; order <= 5; order++) {
            for (int mode = 0; mode < order; mode++)
                extents[mode] = random_between(1, 3);
            write_random(script, dtype, order, extents);
        }
        write_random(script, dtype, WEFT_SHAPE(2, 40));
        write_random(script, dtype, WEFT_SHAPE(0));
        write_random(script, dtype, WEFT_SHAPE(2, 0, 3));
        for (int mode = 0; mode < WEFT_MAX_ORDER; mode++)
            extents[mode] = mode % 21 ? 1 : 2;
        write_random(script, dtype, WEFT_MAX_ORDER, extents);
    }
    write_extremes(script);
    ck_assert_int_eq(fclose(script), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_cases_are_written);
}

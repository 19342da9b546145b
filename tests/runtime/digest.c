/* For same_bits.sh: prints a hash of the results of operations large enough to be split. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <weft/weft.h>

enum { MOST_MODES = 4, MOST_NUMBERS = 1 << 22 };

/* The extents of the letters a, b, c and so on. There is a case for each shape of work. */
static const struct {
    const char *labels[3];
    int64_t extents[5];
} cases[] = {
    {{"ac", "cb", "ab"}, {210, 190, 700}},     {{"dbea", "ec", "abcd"}, {20, 19, 12, 21, 40}},
    {{"ac", "bc", "ab"}, {5, 3, 300000}},      {{"ad", "bcd", "abc"}, {130, 70, 60, 3}},
    {{"abc", "b", "ac"}, {90, 300, 50}},       {{"abc", "a", "bc"}, {300, 90, 50}},
    {{"adc", "dbc", "abc"}, {9, 7, 3000, 11}}, {{"ab", "ba", ""}, {1100, 900}},
};

typedef struct array {
    weft_iter iter;
    int64_t extents[MOST_MODES], strides[MOST_MODES], size;
} array;

static void describe(array *made, void *data, weft_dtype dtype, const char *labels,
                     const int64_t *extents)
{
    made->iter = (weft_iter){data, dtype, (int)strlen(labels), made->extents, made->strides, 0};
    made->size = 1;
    for (int mode = 0; labels[mode]; mode++) {
        made->extents[mode] = extents[labels[mode] - 'a'];
        made->strides[mode] = made->size;
        made->size *= made->extents[mode];
    }
}

static void check(weft_status status)
{
    if (status == WEFT_OK)
        return;
    fprintf(stderr, "%s\n", weft_last_error());
    exit(EXIT_FAILURE);
}

/* FNV-1a. */
static uint64_t hash(const void *data, size_t bytes)
{
    uint64_t value = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < bytes; i++)
        value = (value ^ ((const unsigned char *)data)[i]) * UINT64_C(0x100000001b3);
    return value;
}

static void print_contractions(weft_dtype dtype, void *numbers, void *output)
{
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        array operands[3];
        const char *const *labels = cases[i].labels;
        for (int j = 0; j < 3; j++)
            describe(&operands[j], j < 2 ? numbers : output, dtype, labels[j], cases[i].extents);
        char spec[32];
        snprintf(spec, sizeof spec, "%s,%s->%s", labels[0], labels[1], labels[2]);
        check(weft_iter_einsum(NULL, spec, 2, (weft_iter[]){operands[0].iter, operands[1].iter},
                               operands[2].iter));
        printf("%s %s %016" PRIx64 "\n", weft_dtype_name(dtype), spec,
               hash(output, (size_t)operands[2].size * weft_dtype_size(dtype)));
    }
}

static void print_reductions(weft_dtype dtype, void *numbers)
{
    array all;
    describe(&all, numbers, dtype, "ab", (const int64_t[]){1999, 1001});
    weft_scalar sum, inner;
    double norm;
    check(weft_iter_sum(NULL, all.iter, &sum));
    check(weft_iter_inner(NULL, all.iter, all.iter, false, &inner));
    check(weft_iter_norm(NULL, all.iter, &norm));
    printf("%s sum %a inner %a norm %a\n", weft_dtype_name(dtype), sum.as.f64, inner.as.f64, norm);
}

static void print_hash(const char *operation, int which, const array *output)
{
    printf("%s %s %d %016" PRIx64 "\n", weft_dtype_name(output->iter.dtype), operation, which,
           hash(output->iter.data, (size_t)output->size * weft_dtype_size(output->iter.dtype)));
}

/* Along each mode, of which the middle one is long enough to be cut into chunks. */
static void print_reductions_along(weft_dtype dtype, weft_dtype real, void *numbers, void *output)
{
    static const int64_t extents[] = {61, 2003, 3};
    array all, result;
    describe(&all, numbers, dtype, "abc", extents);
    for (int mode = 0; mode < 3; mode++)
        for (weft_reduction kind = WEFT_SUM; kind <= (dtype == real ? WEFT_ARGMAX : WEFT_NORM);
             kind++) {
            weft_dtype type = kind <= WEFT_MEAN ? dtype : kind < WEFT_ARGMIN ? real : WEFT_I64;
            describe(&result, output, type, (const char *[]){"bc", "ac", "ab"}[mode], extents);
            check(weft_iter_reduce(NULL, all.iter, kind, 1, &mode, result.iter));
            print_hash("reduce", 10 * (int)kind + mode, &result);
        }
}

static void print_functions(weft_dtype dtype, weft_dtype real, void *numbers, void *output)
{
    static const int64_t extents[] = {211, 101, 101};
    const weft_scalar factor = weft_real(1.7);
    array all, matrix, result;
    describe(&all, numbers, dtype, "ab", extents);
    describe(&matrix, numbers, real, "cb", extents);
    describe(&result, output, dtype, "ab", extents);
    for (weft_function function = WEFT_SQRT; function <= WEFT_POW; function++) {
        check(
            weft_iter_apply(NULL, all.iter, function, function == WEFT_POW, &factor, result.iter));
        print_hash("apply", (int)function, &result);
    }
    check(weft_iter_random(NULL, WEFT_NORMAL, 1, result.iter));
    print_hash("random", WEFT_NORMAL, &result);
    weft_scalar alpha = weft_complex(0.3, dtype == real ? 0 : 0.7);
    check(weft_iter_ttm_scaled(NULL, alpha, all.iter, matrix.iter, 1, factor, result.iter));
    print_hash("ttm", 1, &result);
}

int main(void)
{
    static double doubles[MOST_NUMBERS], output[MOST_NUMBERS];
    static float floats[MOST_NUMBERS];
    for (int i = 0; i < MOST_NUMBERS; i++) {
        doubles[i] = 1.0 / (3 + i % 1009) - 0.005;
        floats[i] = (float)doubles[i];
    }
    check(weft_context_print(NULL, stderr));
    static const weft_dtype dtypes[] = {WEFT_F32, WEFT_F64, WEFT_C64, WEFT_C128};
    for (int i = 0; i < 4; i++) {
        void *numbers = i % 2 ? (void *)doubles : (void *)floats;
        print_contractions(dtypes[i], numbers, output);
        print_reductions(dtypes[i], numbers);
        print_reductions_along(dtypes[i], dtypes[i % 2], numbers, output);
        print_functions(dtypes[i], dtypes[i % 2], numbers, output);
    }
    return EXIT_SUCCESS;
}

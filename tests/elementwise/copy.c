#include "elementwise/cases.h"
#include "elementwise/update.h"

enum { TRIALS = 60 };

START_TEST(transposing_moves_each_element_and_nothing_else)
{
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial(), permuted = shape;
        int permutation[MOST_MODES];
        random_permutation(shape.order, permutation);
        weft_dtype dtype = random_dtype(WEFT_BOOL, WEFT_C128);
        operand *a = random_input(&shape, dtype);
        int64_t strides[MOST_MODES];
        for (int mode = 0; mode < shape.order; mode++) {
            permuted.extents[mode] = shape.extents[permutation[mode]];
            strides[mode] = a->strides[permutation[mode]];
        }
        operand *c = random_operand(&permuted, dtype);
        weft_iter view = {a->iter.data, dtype, shape.order, permuted.extents, strides, 0};
        expectation expected = expect_from(c);
        for (int64_t i = 0; i < shape.size; i++)
            memcpy(element_at(expected.iter, i), element_at(view, i), weft_dtype_size(dtype));
        assert_ok(weft_iter_transpose(&shape.ctx, a->iter, permutation, c->iter));
        ck_assert_msg(met(expected, c), "round %d", round);
        operand_free(a);
        operand_free(c);
    }
}
END_TEST

static void convert(weft_dtype from, const void *element, weft_dtype to, void *result)
{
    long double _Complex value = number_load(from, element);
    long double real = creall(value);
    if (to == WEFT_BOOL) {
        integer_store(to, result, real != 0);
    } else if (to == WEFT_F32 || to == WEFT_C64) {
        floating_store(to, result, (float _Complex)value);
    } else if (is_floating(to)) {
        floating_store(to, result, (double _Complex)value);
    } else if (!is_floating(from)) {
        integer_store(to, result, integer_load(from, element));
    } else {
        long double top = ldexpl(1, 8 * (int)weft_dtype_size(to) - is_signed(to));
        real = isnan(real) ? 0 : fminl(fmaxl(real, is_signed(to) ? -top : 0), top - 1);
        integer_store(to, result, real < 0 ? (uint64_t)(int64_t)real : (uint64_t)real);
    }
}

START_TEST(a_copy_converts_between_all_numeric_types)
{
    random_start(_i);
    weft_dtype from = (weft_dtype)_i;
    for (int round = 0; round < 3 * WEFT_C128; round++) {
        weft_dtype to = (weft_dtype)(WEFT_BOOL + round % WEFT_C128);
        if (from >= WEFT_C64 && to < WEFT_C64)
            continue;
        trial shape = random_trial();
        operand *a = random_operand(&shape, from), *c = random_operand(&shape, to);
        expectation expected = expect_from(c);
        for (int64_t i = 0; i < shape.size; i++) {
            void *element = element_at(a->iter, i);
            if (is_floating(from))
                floating_store(from, element,
                               floating_load(from, element) * ldexp(1, (int)(i % 70)));
            convert(from, element, to, element_at(expected.iter, i));
        }
        assert_ok(weft_iter_copy(&shape.ctx, a->iter, c->iter));
        ck_assert_msg(met(expected, c), "round %d", round);
        operand_free(a);
        operand_free(c);
    }
}
END_TEST

START_TEST(floats_saturate_as_integers_and_nan_gives_zero)
{
    double from[] = {NAN, INFINITY, -INFINITY, 0x1p63, -1.9, 1.9};
    int64_t to[6], expected[] = {0, INT64_MAX, INT64_MIN, INT64_MAX, -1, 1};
    assert_ok(weft_iter_copy(NULL, VECTOR(from, WEFT_F64), VECTOR(to, WEFT_I64)));
    ck_assert(memcmp(to, expected, sizeof to) == 0);
}
END_TEST

/* Mode 0 of a first-order byte tensor becomes the element. */
static weft_iter as_opaque(const operand *bytes, int64_t *strides)
{
    for (int mode = 1; mode < bytes->iter.order; mode++)
        strides[mode - 1] = bytes->strides[mode] / bytes->extents[0];
    return (weft_iter){bytes->iter.data,   WEFT_OPAQUE, bytes->iter.order - 1,
                       bytes->extents + 1, strides,     (size_t)bytes->extents[0]};
}

START_TEST(opaque_elements_of_any_size_are_transposed_and_compared)
{
    static const int64_t sizes[] = {1, 3, 4, 6, 8, 12, 16, 24, 100, 20001};
    random_start(_i);
    int64_t size = sizes[_i / 2], a_strides[2], c_strides[2], index[2];
    operand *a = operand_create(WEFT_U8, 3, (int64_t[]){size, 19, 23}, FIRST_ORDER);
    operand *c = operand_create(WEFT_U8, 3, (int64_t[]){size, 23, 19}, FIRST_ORDER);
    weft_iter from = as_opaque(a, a_strides), to = as_opaque(c, c_strides);
    weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
    ctx.eager = _i % 2;
    assert_ok(weft_iter_transpose(&ctx, from, (int[]){1, 0}, to));
    to.extents = from.extents;
    to.strides = (int64_t[]){23, 1};
    int64_t wrong = 0;
    for (int64_t i = 0; i < 19 * 23; i++)
        wrong += memcmp(element_at(from, i), element_at(to, i), (size_t)size) != 0;
    ck_assert_int_eq(wrong, 0);

    bool equal, found;
    assert_ok(weft_iter_equal(&ctx, from, to, &equal));
    ((char *)element_at(to, 5 + 19 * 7))[size - 1] ^= 1;
    assert_ok(weft_iter_mismatch(&ctx, to, from, &found, index));
    ck_assert(equal && found && index[0] == 5 && index[1] == 7);
    operand *differs = operand_create(WEFT_BOOL, 2, from.extents, ANY_STRIDES);
    assert_ok(weft_iter_compare(&ctx, from, to, WEFT_NOT_EQUAL, differs->iter));
    for (int64_t i = 0; i < 19 * 23; i++)
        wrong += number_at(differs->iter, i) != (i == 5 + 19 * 7);
    ck_assert_int_eq(wrong, 0);
    operand_free(a);
    operand_free(c);
    operand_free(differs);
}
END_TEST

START_TEST(fill_and_iota_write_in_index_order)
{
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        operand *c = random_operand(&shape, random_dtype(WEFT_I8, WEFT_C128));
        expectation expected = expect_from(c);
        for (int64_t i = 0; i < shape.size; i++)
            set_number(expected.iter, i, 7 + round % 2 * (int)i);
        assert_ok((round % 2 ? weft_iter_iota : weft_iter_fill)(&shape.ctx, weft_int(7), c->iter));
        ck_assert_msg(met(expected, c), "round %d", round);
        operand_free(c);
    }
}
END_TEST

START_TEST(iota_on_a_row_major_matrix_counts_down_its_columns)
{
    int32_t rows[6], expected[] = {1, 3, 5, 2, 4, 6};
    weft_iter matrix = {rows, WEFT_I32, 2, (int64_t[]){2, 3}, (int64_t[]){3, 1}, 0};
    assert_ok(weft_iter_iota(NULL, weft_int(1), matrix));
    ck_assert(memcmp(rows, expected, sizeof rows) == 0);
}
END_TEST

START_TEST(an_update_scales_and_adds_within_its_view)
{
    static const weft_dtype dtypes[] = {WEFT_I32, WEFT_U64, WEFT_F32,
                                        WEFT_F64, WEFT_C64, WEFT_C128};
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        trial shape = random_trial();
        weft_dtype dtype = dtypes[round % COUNT(dtypes)];
        operand *a = random_input(&shape, dtype), *c = random_operand(&shape, dtype);
        /* Powers of two, so that only the addition rounds. */
        double _Complex alpha = (double)random_between(1, 2), beta = (double)random_between(0, 2);
        if (dtype >= WEFT_C64 && random_between(0, 1))
            alpha *= I;
        bool conjugate = random_between(0, 1);
        weft_element factors[2];
        assert_ok(weft_scalar_convert("test", "alpha", weft_complex(creal(alpha), cimag(alpha)),
                                      dtype, &factors[0]));
        assert_ok(weft_scalar_convert("test", "beta", weft_real(creal(beta)), dtype, &factors[1]));
        expectation expected = expect_from(c);
        for (int64_t i = 0; i < shape.size; i++) {
            void *from = element_at(a->iter, i), *to = element_at(expected.iter, i);
            if (!is_floating(dtype)) {
                integer_store(dtype, to,
                              (uint64_t)creal(alpha) * integer_load(dtype, from) +
                                  (uint64_t)creal(beta) * integer_load(dtype, to));
                continue;
            }
            double _Complex x = floating_load(dtype, from);
            floating_store(dtype, to,
                           alpha * (conjugate ? conj(x) : x) + beta * floating_load(dtype, to));
            if (beta == 0)
                floating_store(dtype, element_at(c->iter, i), NAN);
        }
        (_i % 2 ? weft_update_in_runs : weft_update)(&shape.ctx, &factors[0], conjugate, a->iter,
                                                     &factors[1], c->iter);
        ck_assert_msg(met(expected, c), "round %d", round);
        operand_free(a);
        operand_free(c);
    }
}
END_TEST

START_TEST(a_large_transposition_may_start_at_any_address)
{
    random_start(_i);
    const int64_t rows = 3000 + _i, columns = 3072;
    operand *a = operand_create(WEFT_F32, 2, (int64_t[]){rows, columns}, FIRST_ORDER);
    float *room = aligned_alloc(64, (size_t)(rows * columns + 16) * sizeof *room);
    ck_assert_ptr_nonnull(room);
    room[0] = room[rows * columns + 1] = 5;
    weft_iter c = {room + 1, WEFT_F32, 2, (int64_t[]){columns, rows}, (int64_t[]){1, columns}, 0};
    assert_ok(weft_iter_transpose(NULL, a->iter, (int[]){1, 0}, c));
    int64_t wrong = room[0] != 5 || room[rows * columns + 1] != 5;
    for (int64_t i = 0; i < rows; i++)
        for (int64_t j = 0; j < columns; j++)
            wrong += room[1 + j + i * columns] != ((float *)a->iter.data)[i + j * rows];
    ck_assert_int_eq(wrong, 0);
    operand_free(a);
    free(room);
}
END_TEST

START_TEST(a_matrix_can_be_transposed_onto_itself)
{
    random_start(_i);
    const int64_t side = 67;
    operand *a = operand_create(WEFT_F64, 2, (int64_t[]){side, side}, ANY_STRIDES);
    expectation expected = expect_from(a);
    for (int64_t i = 0; i < side * side; i++)
        memcpy(element_at(expected.iter, i), element_at(a->iter, i / side + i % side * side), 8);
    weft_context ctx = eager_context(1 + _i, WEFT_ISA_DEFAULT);
    assert_ok(weft_iter_transpose(&ctx, a->iter, (int[]){1, 0}, a->iter));
    ck_assert(met(expected, a));
    operand_free(a);
}
END_TEST

/* Cells of each size that is copied in bands, with output rows at every offset within a line. */
START_TEST(a_streamed_transposition_writes_its_rows_and_nothing_between_them)
{
    static const int64_t cell_words[] = {1, 2, 4, 16, 48};
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        weft_context ctx = random_trial().ctx;
        ctx.eager = true;
        bool lines = round % 3 > 0;
        int64_t words = cell_words[_i], rows = random_between(2, 70), gap = lines ? 16 : 3;
        int64_t cells = lines ? 16 * random_between(1, 6) : random_between(2, 100);
        /* Rows that are a multiple of 512 bytes apart have wider bands, or none. */
        int64_t pitch = cells * words + round % 2 * gap;
        if (round % 5 == 4)
            pitch = (pitch + 127) / 128 * 128;
        int64_t count = pitch * rows + 32;
        uint32_t *from = malloc((size_t)count * 12), *to = from + count, *expected = to + count;
        ck_assert_ptr_nonnull(from);
        for (int64_t i = 0; i < count; i++) {
            from[i] = (uint32_t)i;
            to[i] = expected[i] = UINT32_MAX;
        }
        int64_t start = (int64_t)(-(uintptr_t)to % 64 / 4) + (round % 3 == 1 ? 0 : round % 16);
        for (int64_t i = 0; i < words * rows * cells; i++)
            expected[start + i % words + i / words % rows * pitch + i / words / rows * words] =
                (uint32_t)i;
        int64_t extents[] = {words, rows, cells};
        weft_iter a = {from, WEFT_U32, 3, extents, (int64_t[]){1, words, words * rows}, 0};
        weft_iter c = {to + start, WEFT_U32, 3, extents, (int64_t[]){1, pitch, words}, 0};
        assert_ok(weft_iter_copy(&ctx, a, c));
        ck_assert_msg(memcmp(to, expected, (size_t)count * 4) == 0, "round %d", round);
        free(from);
    }
}
END_TEST

/* Cells of one element, of several, and of whole lines, in rows that are aligned or not. */
START_TEST(a_streamed_transposition_scales_floats_and_doubles)
{
    static const int64_t cells[] = {1, 2, 4, 16};
    const weft_dtype dtype = _i ? WEFT_F64 : WEFT_F32;
    random_start(_i);
    for (int round = 0; round < TRIALS; round++) {
        weft_context ctx = random_trial().ctx;
        ctx.eager = true;
        int64_t extents[] = {cells[round % 4], random_between(2, 50),
                             round % 3 ? 16 * random_between(1, 3) : random_between(2, 50)};
        weft_tensor *a, *c;
        assert_ok(weft_tensor_create(NULL, dtype, 3, extents, NULL, &a));
        assert_ok(weft_tensor_create(NULL, dtype, 3, extents, (int[]){0, 2, 1}, &c));
        assert_ok(weft_iota(NULL, weft_int(1), a));
        weft_iter scaled = weft_tensor_iter(c);
        assert_ok(weft_iter_multiply_scalar(&ctx, weft_tensor_iter(a), weft_real(-1.5), scaled));
        int64_t wrong = 0;
        for (int64_t i = 0; i < extents[0] * extents[1] * extents[2]; i++)
            wrong += floating_load(dtype, element_at(scaled, i)) != -1.5 * (double)(i + 1);
        ck_assert_msg(wrong == 0, "round %d", round);
        weft_tensor_free(a), weft_tensor_free(c);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, transposing_moves_each_element_and_nothing_else, 0, 16);
    tcase_add_loop_test(tests, a_copy_converts_between_all_numeric_types, WEFT_BOOL, WEFT_OPAQUE);
    tcase_add_loop_test(tests, a_streamed_transposition_scales_floats_and_doubles, 0, 2);
    tcase_add_test(tests, floats_saturate_as_integers_and_nan_gives_zero);
    tcase_add_loop_test(tests, opaque_elements_of_any_size_are_transposed_and_compared, 0, 20);
    tcase_add_loop_test(tests, fill_and_iota_write_in_index_order, 0, 4);
    tcase_add_test(tests, iota_on_a_row_major_matrix_counts_down_its_columns);
    tcase_add_loop_test(tests, an_update_scales_and_adds_within_its_view, 0, 8);
    tcase_add_loop_test(tests, a_streamed_transposition_writes_its_rows_and_nothing_between_them, 0,
                        5);
    tcase_add_test(tests, a_large_transposition_may_start_at_any_address);
    tcase_add_loop_test(tests, a_matrix_can_be_transposed_onto_itself, 0, 4);
}

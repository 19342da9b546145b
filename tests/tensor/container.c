#include "support/tensors.h"

START_TEST(strides_follow_the_layout)
{
    weft_tensor *first = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), NULL);
    weft_tensor *last = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), weft_last_order(3));
    weft_tensor *mixed = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), (int[]){1, 0, 2});
    assert_strides(first, 1, 4, 8);
    assert_strides(last, 6, 3, 1);
    assert_strides(mixed, 2, 1, 8);
    assert_layout(first, 0, 1, 2);
    assert_layout(last, 2, 1, 0);
    assert_offsets(first, 0, 0, 0);
    ck_assert_int_eq(weft_last_order(WEFT_MAX_ORDER)[0], WEFT_MAX_ORDER - 1);
    ck_assert(!weft_last_order(-1) && !weft_last_order(WEFT_MAX_ORDER + 1));
    free_tensors(first, last, mixed);
}
END_TEST

START_TEST(indices_count_from_the_offsets)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), NULL);
    double *data = weft_tensor_data(a);
    assert_ok(weft_set_offsets(a, (int64_t[]){1, -1, 0}));
    ck_assert_ptr_eq(weft_at(a, WEFT_INDEX(2, 0, 1)), data + 13);
    ck_assert_ptr_eq(weft_at_position(a, 13), data + 13);

    weft_scalar value;
    assert_ok(weft_set(a, WEFT_INDEX(4, 0, 2), weft_int(-7)));
    assert_ok(weft_get(a, 3, (int64_t[]){4, 0, 2}, &value));
    ck_assert(data[23] == -7 && value.as.f64 == -7);
    assert_ok(weft_set_offsets(a, NULL));
    ck_assert_ptr_eq(weft_at(a, WEFT_INDEX(0, 0, 0)), data);
    weft_tensor_free(a);
}
END_TEST

START_TEST(access_is_checked)
{
    weft_tensor *a = counting_tensor(WEFT_I32, WEFT_SHAPE(4, 2), NULL);
    weft_scalar value;
    assert_ok(weft_set_offsets(a, (int64_t[]){1, -1}));
    assert_fails(weft_get(a, WEFT_INDEX(0, 0), &value), WEFT_ERROR_ARGUMENT,
                 "get: index 0 is outside mode 0, which runs from 1 to 4");
    assert_fails(weft_set(a, WEFT_INDEX(1, 1), weft_int(0)), WEFT_ERROR_ARGUMENT, "from -1 to 0");
    assert_fails(weft_get(a, WEFT_INDEX(1), &value), WEFT_ERROR_ARGUMENT,
                 "length 1, but the tensor has order 2");
    assert_fails(weft_set(a, WEFT_INDEX(1, 0), weft_real(0.5)), WEFT_ERROR_TYPE, "0.5");
    assert_fails(weft_get(NULL, 0, NULL, &value), WEFT_ERROR_ARGUMENT, "the tensor is NULL");
    ck_assert(!weft_at(a, WEFT_INDEX(INT64_MIN, 0)) && !weft_at_position(a, -1));
    ck_assert(!weft_at_position(a, 8) && strstr(weft_last_error(), "position 8"));
    assert_numbers(a, 1, 2, 3, 4, 5, 6, 7, 8);

    assert_fails(weft_set_offsets(a, (int64_t[]){0, INT64_MAX}), WEFT_ERROR_LIMIT, "mode 1");
    assert_offsets(a, 1, -1);
    assert_ok(weft_set_offsets(a, (int64_t[]){INT64_MIN, INT64_MAX - 1}));
    assert_ok(weft_get(a, WEFT_INDEX(INT64_MIN, INT64_MAX), &value));
    ck_assert_int_eq(value.as.i64, 5);
    weft_tensor_free(a);
}
END_TEST

START_TEST(a_new_tensor_of_any_type_is_aligned_and_zero)
{
    static const char zeros[15 * 16];
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    for (weft_dtype dtype = WEFT_BOOL; dtype < WEFT_OPAQUE; dtype++) {
        weft_tensor *a;
        assert_ok(weft_tensor_create(&ctx, dtype, WEFT_SHAPE(3, 5), NULL, &a));
        ck_assert(weft_tensor_dtype(a) == dtype && weft_tensor_size(a) == 15 && books.held > 0);
        ck_assert_uint_eq(weft_tensor_element_size(a), weft_dtype_size(dtype));
        ck_assert_uint_eq((uintptr_t)weft_tensor_data(a) % 64, 0);
        ck_assert_mem_eq(weft_tensor_data(a), zeros, 15 * weft_dtype_size(dtype));
        weft_tensor_free(a);
    }
    ck_assert_uint_eq(books.held, 0);
}
END_TEST

START_TEST(order_0_and_extent_0_are_valid)
{
    weft_tensor *scalar = counting_tensor(WEFT_F32, 0, NULL, NULL);
    weft_tensor *empty = counting_tensor(WEFT_F32, WEFT_SHAPE(3, 0, 2), NULL);
    weft_scalar value;
    assert_ok(weft_get(scalar, 0, NULL, &value));
    ck_assert(value.as.f64 == 1 && weft_tensor_size(scalar) == 1 && !weft_tensor_is_empty(scalar));
    ck_assert(weft_tensor_is_empty(empty) && weft_tensor_is_empty(NULL));
    assert_fails(weft_get(empty, WEFT_INDEX(0, 0, 0), &value), WEFT_ERROR_ARGUMENT,
                 "mode 1 has extent 0");
    free_tensors(scalar, empty, NULL);
}
END_TEST

START_TEST(opaque_elements_have_any_size)
{
    weft_tensor *a;
    weft_scalar value;
    assert_ok(weft_tensor_create_opaque(NULL, 5, WEFT_SHAPE(2, 3), weft_last_order(2), &a));
    ck_assert_ptr_eq(weft_at(a, WEFT_INDEX(1, 1)), (char *)weft_tensor_data(a) + 20);
    assert_fails(weft_get(a, WEFT_INDEX(1, 1), &value), WEFT_ERROR_TYPE, "opaque");
    assert_fails(weft_set(a, WEFT_INDEX(1, 1), weft_int(1)), WEFT_ERROR_TYPE, "opaque");
    weft_tensor_free(a);
}
END_TEST

START_TEST(bad_formats_are_refused)
{
    weft_tensor *a = NULL;
    const int64_t huge = INT64_C(1) << 40;
    assert_fails(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(2, -3), NULL, &a), WEFT_ERROR_SHAPE,
                 "-3");
    assert_fails(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(huge, huge), NULL, &a),
                 WEFT_ERROR_LIMIT, "overflows");
    assert_fails(weft_tensor_create(NULL, WEFT_F64, 65, NULL, NULL, &a), WEFT_ERROR_SHAPE,
                 "order 65");
    assert_fails(weft_tensor_create(NULL, WEFT_F64, 2, NULL, NULL, &a), WEFT_ERROR_ARGUMENT,
                 "extents");
    assert_fails(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(2, 3), (int[]){1, 1}, &a),
                 WEFT_ERROR_ARGUMENT, "layout[0] and layout[1] are both mode 1");
    assert_fails(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(2, 3), (int[]){1, 2}, &a),
                 WEFT_ERROR_ARGUMENT, "layout[1] is 2, but the tensor has modes 0 to 1");
    assert_fails(weft_tensor_create(NULL, WEFT_OPAQUE, 0, NULL, NULL, &a), WEFT_ERROR_TYPE,
                 "create_opaque");
    assert_fails(weft_tensor_create_opaque(NULL, 0, 0, NULL, NULL, &a), WEFT_ERROR_TYPE, "0 bytes");
    assert_fails(weft_tensor_create(NULL, WEFT_F64, 0, NULL, NULL, NULL), WEFT_ERROR_ARGUMENT,
                 "NULL");
    ck_assert_ptr_null(a);
}
END_TEST

static void count_release(void *releases)
{
    ++*(int *)releases;
}

START_TEST(wrapped_memory_is_released_after_its_last_view)
{
    double numbers[2][3] = {{1, 2, 3}, {4, 5, 6}};
    weft_iter memory = {numbers, WEFT_F64, 2, (int64_t[]){2, 3}, (int64_t[]){3, 1}, 0};
    weft_tensor *a, *view;
    int releases = 0;
    assert_ok(weft_tensor_wrap(NULL, memory, count_release, &releases, &a));
    assert_layout(a, 1, 0);
    assert_ok(weft_view_reversed(a, 1, &view));
    weft_tensor_free(a);
    assert_ok(weft_set(view, WEFT_INDEX(1, 0), weft_int(9)));
    ck_assert(numbers[1][2] == 9 && releases == 0);
    weft_tensor_free(view);
    ck_assert_int_eq(releases, 1);

    memory.data = NULL;
    assert_fails(weft_tensor_wrap(NULL, memory, count_release, &releases, &a), WEFT_ERROR_ARGUMENT,
                 "data");
    ck_assert_int_eq(releases, 1);
}
END_TEST

START_TEST(wrapping_finds_the_layout_of_the_strides)
{
    double numbers[24];
    weft_tensor *a, *b;
    weft_iter mixed = {numbers + 2, WEFT_F64, 3, (int64_t[]){4, 3, 2}, (int64_t[]){3, -1, 12}, 0};
    weft_iter thin = {numbers, WEFT_F64, 4, (int64_t[]){4, 1, 1, 3}, (int64_t[]){3, 3, 3, 1}, 0};
    assert_ok(weft_tensor_wrap(NULL, mixed, NULL, NULL, &a));
    assert_ok(weft_tensor_wrap(NULL, thin, NULL, NULL, &b));
    assert_layout(a, 1, 0, 2);
    assert_layout(b, 3, 2, 1, 0);
    free_tensors(a, b);
}
END_TEST

START_TEST(a_fiber_of_a_tensor_visits_its_memory_by_stride)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 3, 2), NULL);
    weft_stride_iter at = weft_iter_begin(weft_tensor_iter(a), 1, NULL);
    ck_assert_int_eq(weft_stride_distance(at, weft_iter_end(weft_tensor_iter(a), 1, NULL)), 3);
    for (int i = 0; i < 3; i++)
        ck_assert_ptr_eq(weft_stride_at(at, i), weft_at_position(a, 4 * i));
    weft_tensor_free(a);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, strides_follow_the_layout);
    tcase_add_test(tests, indices_count_from_the_offsets);
    tcase_add_test(tests, access_is_checked);
    tcase_add_test(tests, a_new_tensor_of_any_type_is_aligned_and_zero);
    tcase_add_test(tests, order_0_and_extent_0_are_valid);
    tcase_add_test(tests, opaque_elements_have_any_size);
    tcase_add_test(tests, bad_formats_are_refused);
    tcase_add_test(tests, wrapped_memory_is_released_after_its_last_view);
    tcase_add_test(tests, wrapping_finds_the_layout_of_the_strides);
    tcase_add_test(tests, a_fiber_of_a_tensor_visits_its_memory_by_stride);
}

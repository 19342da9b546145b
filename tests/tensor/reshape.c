#include "support/tensors.h"

START_TEST(reshape_of_first_order_moves_nothing_even_under_views)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 3), NULL), *view;
    void *data = weft_tensor_data(a);
    assert_ok(weft_view_reversed(a, 0, &view));
    assert_ok(weft_set_offsets(a, (int64_t[]){1, 2}));
    assert_ok(weft_reshape(NULL, a, WEFT_SHAPE(3, 2)));
    assert_offsets(a, 1, 2);
    assert_ok(weft_reshape(NULL, a, WEFT_SHAPE(1, 6, 1)));
    assert_offsets(a, 0, 0, 0);
    assert_numbers(a, 1, 2, 3, 4, 5, 6);
    assert_numbers(view, 2, 1, 4, 3, 6, 5);
    ck_assert_ptr_eq(weft_tensor_data(a), data);
    assert_fails(weft_reshape(NULL, a, WEFT_SHAPE(7)), WEFT_ERROR_SHAPE,
                 "6 elements, but the new extents hold 7");
    free_tensors(a, view);
}
END_TEST

START_TEST(reshape_relayout_and_clone_keep_the_index_order)
{
    random_start(0);
    for (int trial = 0; trial < 400; trial++) {
        int64_t extents[4], shuffled[5] = {1, 1, 1, 1, 1};
        int order = random_shape(4, extents), new_order = (int)random_between(1, 5), layout[5];
        for (int mode = 0; mode < order; mode++)
            shuffled[random_between(0, new_order - 1)] *= extents[mode];
        random_permutation(new_order, layout);
        weft_context ctx = random_context();
        weft_tensor *a = random_tensor(random_arithmetic_type(), order, extents), *b;
        assert_ok(weft_clone(&ctx, a, &b));
        bool right = list_is(order, weft_tensor_offsets(b), order, weft_tensor_offsets(a)) &&
                     memcmp(weft_tensor_layout(a), weft_tensor_layout(b), order * sizeof(int)) == 0;
        assert_ok(weft_reshape(&ctx, b, new_order, shuffled));
        assert_ok(weft_relayout(&ctx, b, layout));
        right &= list_is(weft_tensor_order(b), weft_tensor_extents(b), new_order, shuffled);
        right &= memcmp(weft_tensor_layout(b), layout, new_order * sizeof(int)) == 0;
        for (int64_t position = 0; right && position < weft_tensor_size(a); position++)
            right = number_at(a, position) == number_at(b, position) &&
                    weft_at_position(b, position) ==
                        (char *)weft_tensor_data(b) + position * weft_tensor_element_size(b);
        ck_assert_msg(right, "trial %d", trial);
        free_tensors(a, b);
    }
}
END_TEST

START_TEST(opaque_elements_move_whole)
{
    weft_tensor *a, *transposed = NULL;
    assert_ok(weft_tensor_create_opaque(NULL, 3, WEFT_SHAPE(2, 3), NULL, &a));
    memcpy(weft_tensor_data(a), "aaabbbcccdddeeefff", 18);
    assert_ok(weft_transpose(NULL, a, (int[]){1, 0}, &transposed));
    assert_ok(weft_relayout(NULL, a, weft_last_order(2)));
    ck_assert_mem_eq(weft_tensor_data(a), "aaaccceeebbbdddfff", 18);
    ck_assert_mem_eq(weft_tensor_data(transposed), "aaaccceeebbbdddfff", 18);
    free_tensors(a, transposed);
}
END_TEST

START_TEST(resize_gives_zeros_and_clear_leaves_nothing)
{
    weft_tensor *a = counting_tensor(WEFT_I32, WEFT_SHAPE(2, 3), weft_last_order(2));
    assert_ok(weft_resize(NULL, a, WEFT_SHAPE(4, 2)));
    assert_layout(a, 1, 0);
    assert_numbers(a, 0, 0, 0, 0, 0, 0, 0, 0);
    assert_ok(weft_clear(a));
    assert_extents(a, 0);
    ck_assert(weft_tensor_is_empty(a) && weft_tensor_dtype(a) == WEFT_I32);
    weft_tensor_free(a);
}
END_TEST

static void assert_storage_stays(weft_tensor *a, const char *reason)
{
    assert_fails(weft_relayout(NULL, a, NULL), WEFT_ERROR_UNSUPPORTED, reason);
    assert_fails(weft_reshape(NULL, a, WEFT_SHAPE(6)), WEFT_ERROR_UNSUPPORTED, reason);
    assert_fails(weft_resize(NULL, a, WEFT_SHAPE(6)), WEFT_ERROR_UNSUPPORTED, reason);
    assert_fails(weft_clear(a), WEFT_ERROR_UNSUPPORTED, reason);
    assert_ok(weft_relayout(NULL, a, weft_last_order(2)));
    assert_extents(a, 2, 3);
    assert_numbers(a, 1, 2, 3, 4, 5, 6);
}

START_TEST(shared_and_borrowed_storage_is_never_replaced)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 3), weft_last_order(2));
    weft_tensor *other = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 4), NULL), *view, *wrapped;
    assert_ok(weft_view_squeezed(a, &view));
    assert_ok(weft_tensor_wrap(NULL, weft_tensor_iter(a), NULL, NULL, &wrapped));
    assert_storage_stays(a, "views share it");
    assert_storage_stays(view, "is a view");
    assert_storage_stays(wrapped, "the caller's");
    assert_fails(weft_assign(NULL, other, a), WEFT_ERROR_UNSUPPORTED, "views share it");
    assert_fails(weft_assign(NULL, other, wrapped), WEFT_ERROR_UNSUPPORTED, "the caller's");
    assert_fails(weft_assign(NULL, other, view), WEFT_ERROR_SHAPE,
                 "mode 1 of the source has extent 4, but that of the view has extent 3");
    free_tensors(view, wrapped);
    assert_ok(weft_assign(NULL, other, a));
    free_tensors(a, other);
}
END_TEST

START_TEST(assign_keeps_layout_and_offsets_only_if_the_orders_agree)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(5, 5), weft_last_order(2));
    weft_tensor *matrix = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2), NULL);
    weft_tensor *cube = counting_tensor(WEFT_F64, WEFT_SHAPE(1, 2, 3), (int[]){2, 0, 1});
    assert_ok(weft_set_offsets(a, (int64_t[]){7, 8}));
    assert_ok(weft_set_offsets(cube, (int64_t[]){1, 2, 3}));
    assert_ok(weft_assign(NULL, matrix, a));
    assert_layout(a, 1, 0);
    assert_offsets(a, 7, 8);
    assert_numbers(a, 1, 2, 3, 4);
    assert_ok(weft_assign(NULL, cube, a));
    assert_ok(weft_assign(NULL, a, a));
    assert_extents(a, 1, 2, 3);
    assert_layout(a, 2, 0, 1);
    assert_offsets(a, 1, 2, 3);
    assert_numbers(a, 1, 2, 3, 4, 5, 6);
    free_tensors(a, matrix, cube);
}
END_TEST

START_TEST(assign_writes_through_a_view_as_if_it_read_first)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(5), NULL), *head, *tail;
    weft_tensor *floats = counting_tensor(WEFT_F32, WEFT_SHAPE(5), NULL);
    assert_ok(weft_view(a, 1, (weft_range[]){weft_range_of(0, 2)}, &head));
    assert_ok(weft_view(a, 1, (weft_range[]){weft_range_of(1, 3)}, &tail));
    assert_ok(weft_assign(NULL, head, tail));
    assert_numbers(a, 1, 1, 2, 3, 5);
    assert_ok(weft_fill(NULL, weft_int(9), head));
    assert_numbers(a, 9, 9, 9, 3, 5);
    assert_fails(weft_assign(NULL, floats, a), WEFT_ERROR_TYPE, "float32");
    free_tensors(a, head, tail, floats);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reshape_of_first_order_moves_nothing_even_under_views);
    tcase_add_test(tests, reshape_relayout_and_clone_keep_the_index_order);
    tcase_add_test(tests, opaque_elements_move_whole);
    tcase_add_test(tests, resize_gives_zeros_and_clear_leaves_nothing);
    tcase_add_test(tests, shared_and_borrowed_storage_is_never_replaced);
    tcase_add_test(tests, assign_keeps_layout_and_offsets_only_if_the_orders_agree);
    tcase_add_test(tests, assign_writes_through_a_view_as_if_it_read_first);
}

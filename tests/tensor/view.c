#include "support/tensors.h"

static weft_tensor *a;

static void make_a(void)
{
    a = counting_tensor(WEFT_F64, WEFT_SHAPE(4, 2, 3), NULL);
}

static void free_a(void)
{
    weft_tensor_free(a);
}

START_TEST(ranges_include_both_ends)
{
    weft_tensor *view;
    weft_range ranges[] = {weft_range_by(1, 3, 2), weft_range_of(0, 1), weft_range_at(2)};
    assert_ok(weft_view(a, 3, ranges, &view));
    assert_extents(view, 2, 2, 1);
    assert_strides(view, 2, 4, 8);
    ck_assert_ptr_eq(weft_at(view, WEFT_INDEX(0, 0, 0)), weft_at(a, WEFT_INDEX(1, 0, 2)));
    ck_assert_ptr_eq(weft_at(view, WEFT_INDEX(0, 1, 0)), weft_at(a, WEFT_INDEX(1, 1, 2)));
    ck_assert_ptr_eq(weft_at(view, WEFT_INDEX(1, 0, 0)), weft_at(a, WEFT_INDEX(3, 0, 2)));
    ck_assert_ptr_eq(weft_at(view, WEFT_INDEX(1, 1, 0)), weft_at(a, WEFT_INDEX(3, 1, 2)));
    weft_tensor_free(view);
}
END_TEST

START_TEST(a_view_counts_its_own_positions_in_layout_order)
{
    weft_tensor *b = counting_tensor(WEFT_F64, WEFT_SHAPE(3, 4), weft_last_order(2)), *view;
    assert_ok(weft_view(b, 2, (weft_range[]){weft_range_of(1, 2), weft_range_by(0, 3, 2)}, &view));
    const double expected[] = {2, 8, 3, 9};
    for (int position = 0; position < 4; position++)
        ck_assert(*(double *)weft_at_position(view, position) == expected[position]);
    ck_assert_ptr_null(weft_at_position(view, 4));
    free_tensors(b, view);
}
END_TEST

START_TEST(slices_and_fibers_keep_the_order_until_squeezed)
{
    weft_tensor *slice, *fiber, *matrix;
    assert_ok(weft_set_offsets(a, (int64_t[]){1, 10, 100}));
    assert_ok(weft_view_slice(a, 0, 2, WEFT_INDEX(0, 11, 0), &slice));
    assert_ok(weft_view_fiber(a, 2, WEFT_INDEX(2, 10, 0), &fiber));
    assert_ok(weft_view_squeezed(slice, &matrix));
    assert_extents(slice, 4, 1, 3);
    assert_numbers(slice, 5, 6, 7, 8, 13, 14, 15, 16, 21, 22, 23, 24);
    assert_extents(fiber, 1, 1, 3);
    assert_numbers(fiber, 2, 10, 18);
    assert_extents(matrix, 4, 3);
    assert_offsets(matrix, 1, 100);
    assert_layout(matrix, 0, 1);
    ck_assert_ptr_eq(weft_at(matrix, WEFT_INDEX(4, 102)), weft_at_position(a, 23));
    free_tensors(slice, fiber, matrix);
}
END_TEST

START_TEST(permuted_and_reversed_views_copy_nothing)
{
    weft_tensor *permuted, *reversed;
    assert_ok(weft_set_offsets(a, (int64_t[]){1, -1, 0}));
    assert_ok(weft_view_permuted(a, (int[]){2, 0, 1}, &permuted));
    assert_extents(permuted, 3, 4, 2);
    assert_offsets(permuted, 0, 1, -1);
    assert_layout(permuted, 1, 2, 0);
    ck_assert_ptr_eq(weft_at(permuted, WEFT_INDEX(1, 2, 0)), weft_at_position(a, 13));
    assert_ok(weft_view_reversed(permuted, 1, &reversed));
    assert_strides(reversed, 8, -1, 4);
    ck_assert_ptr_eq(weft_at(reversed, WEFT_INDEX(1, 3, 0)), weft_at_position(a, 13));
    free_tensors(permuted, reversed);
}
END_TEST

static weft_status view_rows(weft_range rows, weft_tensor **view)
{
    return weft_view(a, 3, (weft_range[]){rows, weft_range_at(0), weft_range_at(0)}, view);
}

START_TEST(bad_views_are_refused)
{
    weft_tensor *view = NULL;
    assert_fails(view_rows(weft_range_of(1, 4), &view), WEFT_ERROR_ARGUMENT,
                 "view: index 4 is outside mode 0, which runs from 0 to 3");
    assert_fails(view_rows(weft_range_at(-1), &view), WEFT_ERROR_ARGUMENT, "index -1");
    assert_fails(view_rows(weft_range_of(2, 1), &view), WEFT_ERROR_ARGUMENT,
                 "steps of 1 do not lead from 2 to 1");
    assert_fails(view_rows(weft_range_by(1, 2, -1), &view), WEFT_ERROR_ARGUMENT, "steps of -1");
    assert_fails(view_rows(weft_range_by(1, 1, 0), &view), WEFT_ERROR_ARGUMENT, "steps of 0");
    assert_fails(view_rows(weft_range_all(), NULL), WEFT_ERROR_ARGUMENT, "view is NULL");
    assert_fails(weft_view(a, 1, (weft_range[]){weft_range_all()}, &view), WEFT_ERROR_ARGUMENT,
                 "length 1");
    assert_fails(weft_view_slice(a, 1, 1, WEFT_INDEX(0, 0, 0), &view), WEFT_ERROR_ARGUMENT, "both");
    assert_fails(weft_view_fiber(a, 3, WEFT_INDEX(0, 0, 0), &view), WEFT_ERROR_ARGUMENT,
                 "no mode 3");
    assert_fails(weft_view_permuted(a, (int[]){0, 2, 2}, &view), WEFT_ERROR_ARGUMENT,
                 "both mode 2");
    assert_fails(weft_view_reversed(a, -1, &view), WEFT_ERROR_ARGUMENT, "no mode -1");
    ck_assert_ptr_null(view);
}
END_TEST

START_TEST(a_step_past_the_end_leaves_one_index)
{
    weft_tensor *view;
    weft_range ranges[] = {weft_range_by(3, 0, INT64_MIN), weft_range_at(0),
                           weft_range_by(1, 2, INT64_MAX)};
    assert_ok(weft_view(a, 3, ranges, &view));
    assert_numbers(view, 12);
    weft_tensor_free(view);
}
END_TEST

static weft_range any_range(int64_t offset, int64_t extent)
{
    if (extent == 0)
        return weft_range_all();
    int64_t first = offset + random_between(0, extent - 1),
            last = offset + random_between(0, extent - 1);
    return weft_range_by(first, last, random_between(1, 3) * (last < first ? -1 : 1));
}

START_TEST(views_of_views_reach_the_elements_that_their_ranges_name)
{
    random_start(0);
    for (int trial = 0; trial < 500; trial++) {
        int64_t extents[4], index[4], in_parent[4], size = 1;
        weft_range ranges[4];
        int order = random_shape(4, extents);
        weft_tensor *parent = random_tensor(random_arithmetic_type(), order, extents), *view;
        const int64_t *offsets = weft_tensor_offsets(parent);
        for (int mode = 0; mode < order; mode++) {
            weft_range range = ranges[mode] = any_range(offsets[mode], extents[mode]);
            size *= range.all ? 0 : (range.last - range.first) / range.step + 1;
        }
        assert_ok(weft_view(parent, order, ranges, &view));
        bool right = weft_tensor_size(view) == size;
        for (int64_t position = 0; right && position < size; position++) {
            index_of_position(view, position, index);
            for (int mode = 0; mode < order; mode++) {
                in_parent[mode] =
                    ranges[mode].first + index[mode] * ranges[mode].step - offsets[mode];
                index[mode] += offsets[mode];
            }
            right = weft_at(view, order, index) ==
                    element_at(weft_tensor_iter(parent), position_of_index(parent, in_parent));
        }
        ck_assert_msg(right, "trial %d", trial);
        free_tensors(parent, view);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_a, free_a);
    tcase_add_test(tests, ranges_include_both_ends);
    tcase_add_test(tests, a_view_counts_its_own_positions_in_layout_order);
    tcase_add_test(tests, slices_and_fibers_keep_the_order_until_squeezed);
    tcase_add_test(tests, permuted_and_reversed_views_copy_nothing);
    tcase_add_test(tests, bad_views_are_refused);
    tcase_add_test(tests, a_step_past_the_end_leaves_one_index);
    tcase_add_test(tests, views_of_views_reach_the_elements_that_their_ranges_name);
}

/* Each allocation of a call is made to fail in turn. Nothing may change or leak. */
#include "support/tensors.h"

enum {
    CREATE,
    WRAP,
    VIEW,
    CLONE,
    RESHAPE,
    RELAYOUT,
    RESIZE,
    CLEAR,
    ASSIGN,
    ADD,
    SORT,
    TTT,
    TTM_IN_PLACE,
    TIMES_MATRICES,
    HOPM,
    CALLS
};

static weft_status call(int which, const weft_context *ctx, weft_tensor *a, weft_tensor *matrix,
                        weft_tensor **made)
{
    weft_hopm_report report;
    switch (which) {
    case CREATE:
        return weft_tensor_create(ctx, WEFT_F32, WEFT_SHAPE(3), NULL, made);
    case WRAP:
        return weft_tensor_wrap(ctx, weft_tensor_iter(a), NULL, NULL, made);
    case VIEW:
        return weft_view_reversed(a, 0, made);
    case CLONE:
        return weft_clone(ctx, a, made);
    case RESHAPE:
        return weft_reshape(ctx, a, WEFT_SHAPE(3, 2, 2));
    case RELAYOUT:
        return weft_relayout(ctx, a, NULL);
    case RESIZE:
        return weft_resize(ctx, a, WEFT_SHAPE(5));
    case CLEAR:
        return weft_clear(a);
    case ASSIGN:
        return weft_assign(ctx, matrix, a);
    case ADD:
        return weft_add(ctx, a, a, made);
    case SORT:
        return weft_sort(ctx, a, 2, made);
    case TTT:
        return weft_ttt(ctx, a, a, 1, (int[]){2}, NULL, made);
    case TTM_IN_PLACE:
        return weft_ttm(ctx, a, matrix, 0, &a);
    case TIMES_MATRICES:
        return weft_times_matrices(ctx, a, 2, (weft_tensor *[]){matrix, matrix}, NULL, made);
    default:
        return weft_hopm(ctx, a, &(weft_hopm_options){.sweeps = 1}, made, &report);
    }
}

static void fail_each_allocation(int which)
{
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    weft_tensor *a, *matrix = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2), NULL), *made[3] = {NULL};
    assert_ok(weft_tensor_create(&ctx, WEFT_F64, WEFT_SHAPE(2, 2, 3), weft_last_order(3), &a));
    assert_ok(weft_iota(NULL, weft_int(1), a));
    size_t held = books.held;
    for (books.failing = 1;; books.failing++) {
        books.calls = 0;
        weft_status status = call(which, &ctx, a, matrix, made);
        if (status == WEFT_OK)
            break;
        ck_assert_msg(status == WEFT_ERROR_MEMORY, "call %d: %s", which, weft_last_error());
        ck_assert_msg(books.held == held && !made[0] && !made[1] && !made[2], "call %d", which);
        assert_extents(a, 2, 2, 3);
        assert_layout(a, 2, 1, 0);
        assert_numbers(a, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
    }
    ck_assert_msg(books.failing > 1 || which == TTM_IN_PLACE, "call %d allocated nothing", which);
    free_tensors(a, matrix, made[0], made[1], made[2]);
    ck_assert_msg(books.held == 0, "call %d leaks", which);
}

START_TEST(lack_of_memory_changes_and_leaks_nothing)
{
    for (int which = 0; which < CALLS; which++)
        fail_each_allocation(which);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, lack_of_memory_changes_and_leaks_nothing);
}

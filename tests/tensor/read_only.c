/* Read-only tensors. Their elements lie on pages that cannot be written, so any write is fatal. */
#include "support/tensors.h"
#include "tensor/tensor.h"

#include <sys/mman.h>
#include <weft/decomp.h>

enum { PAGE = 4096 };

/* A first-order tensor of 1, 2, 3, ..., marked as an import through DLPack would be. */
static weft_tensor *frozen(weft_dtype dtype, int order, const int64_t *extents)
{
    weft_tensor *source = counting_tensor(dtype, order, extents, NULL), *tensor;
    weft_iter memory = weft_tensor_iter(source);
    memory.data = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert_ptr_ne(memory.data, MAP_FAILED);
    assert_ok(weft_iter_copy(NULL, weft_tensor_iter(source), memory));
    ck_assert_int_eq(mprotect(memory.data, PAGE, PROT_READ), 0);
    assert_ok(weft_tensor_wrap(NULL, memory, NULL, NULL, &tensor));
    tensor->storage->is_read_only = true;
    weft_tensor_free(source);
    return tensor;
}

#define assert_refused(call) assert_fails(call, WEFT_ERROR_ARGUMENT, "is read-only")

static void visit(void *element, void *user)
{
    (void)user;
    *(double *)element = 0;
}

static bool visit_fiber(const weft_stride_iter *fibers, int64_t length, int worker, void *user)
{
    (void)length, (void)worker;
    visit(fibers[1].base, user);
    return true;
}

static void generate(int64_t position, void *result, void *user)
{
    (void)position;
    visit(result, user);
}

static void unary(const void *a, void *result, void *user)
{
    (void)a;
    visit(result, user);
}

static void binary(const void *a, const void *b, void *result, void *user)
{
    (void)a, (void)b;
    visit(result, user);
}

static bool always(const void *element, void *user)
{
    (void)element, (void)user;
    return true;
}

static bool less(const void *a, const void *b, void *user)
{
    (void)user;
    return *(const double *)a < *(const double *)b;
}

START_TEST(views_inherit_the_mark_and_copies_do_not)
{
    weft_tensor *a = frozen(WEFT_F64, WEFT_SHAPE(2, 3)), *views[4], *clone, *sum = NULL;
    assert_ok(weft_view_reversed(a, 0, &views[0]));
    assert_ok(weft_view_permuted(views[0], (int[]){1, 0}, &views[1]));
    assert_ok(weft_view_fiber(a, 0, WEFT_INDEX(0, 1), &views[2]));
    assert_ok(weft_view_squeezed(views[2], &views[3]));
    assert_ok(weft_clone(NULL, a, &clone));
    assert_ok(weft_add(NULL, a, a, &sum));
    weft_tensor_free(a);
    for (int i = 0; i < 4; i++)
        assert_refused(weft_fill(NULL, weft_real(0), views[i]));
    ck_assert(!weft_tensor_is_read_only(clone) && !weft_tensor_is_read_only(NULL));
    assert_ok(weft_add(NULL, sum, clone, &sum));
    assert_numbers(sum, 3, 6, 9, 12, 15, 18);
    free_tensors(clone, sum, views[0], views[1], views[2], views[3]);
}
END_TEST

START_TEST(a_broadcast_view_is_read_only_and_its_parent_is_not)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2), NULL), *views[3], *clone;
    assert_ok(weft_broadcast(a, WEFT_SHAPE(2, 2), &views[0]));
    assert_ok(weft_diagonal(views[0], 0, 1, 0, &views[1]));
    assert_ok(weft_view_reshaped(views[1], WEFT_SHAPE(1, 2), &views[2]));
    for (int i = 0; i < 3; i++)
        assert_refused(weft_negate(NULL, views[i], &views[i]));
    assert_refused(weft_set(views[0], WEFT_INDEX(0, 0), weft_real(0)));
    assert_ok(weft_negate(NULL, a, &a));
    assert_ok(weft_clone(NULL, views[0], &clone));
    assert_ok(weft_set(clone, WEFT_INDEX(0, 0), weft_real(0)));
    assert_numbers(clone, 0, -1, -2, -2);
    free_tensors(a, clone, views[0], views[1], views[2]);
}
END_TEST

START_TEST(only_the_handle_can_change)
{
    weft_tensor *a = frozen(WEFT_F64, WEFT_SHAPE(2, 3));
    assert_ok(weft_reshape(NULL, a, WEFT_SHAPE(3, 2)));
    assert_ok(weft_set_offsets(a, (int64_t[]){1, 1}));
    assert_fails(weft_relayout(NULL, a, weft_last_order(2)), WEFT_ERROR_UNSUPPORTED, "caller's");
    assert_fails(weft_resize(NULL, a, WEFT_SHAPE(3, 2)), WEFT_ERROR_UNSUPPORTED, "caller's");
    assert_fails(weft_clear(a), WEFT_ERROR_UNSUPPORTED, "caller's");
    ck_assert(weft_tensor_is_read_only(a));
    assert_numbers(a, 1, 2, 3, 4, 5, 6);
    weft_tensor_free(a);
}
END_TEST

START_TEST(the_algorithms_refuse_to_write)
{
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_SHAPE(2, 2), NULL);
    weft_tensor *c = frozen(WEFT_F64, WEFT_SHAPE(2, 2));
    assert_fails(weft_set(c, WEFT_INDEX(0, 0), weft_real(0)), WEFT_ERROR_ARGUMENT,
                 "set: the tensor is read-only: weft_clone makes a copy");
    assert_refused(weft_assign(NULL, a, c));
    assert_refused(weft_fill(NULL, weft_real(0), c));
    assert_refused(weft_iota(NULL, weft_real(0), c));
    assert_refused(weft_generate(NULL, generate, NULL, WEFT_SERIAL, c));
    assert_refused(weft_for_each(NULL, c, visit, NULL, WEFT_SERIAL));
    assert_fails(
        weft_for_each_fiber(NULL, 2, (weft_tensor *[]){a, c}, 0, visit_fiber, NULL, WEFT_SERIAL),
        WEFT_ERROR_ARGUMENT, "use weft_iter_for_each_fiber");
    assert_refused(weft_copy(NULL, a, WEFT_F64, &c));
    assert_refused(weft_copy_if(NULL, a, always, NULL, WEFT_SERIAL, &c));
    assert_refused(weft_transform(NULL, a, unary, NULL, WEFT_SERIAL, WEFT_F64, &c));
    assert_refused(weft_transform2(NULL, a, a, binary, NULL, WEFT_SERIAL, WEFT_F64, &c));
    assert_refused(weft_transpose(NULL, c, (int[]){1, 0}, &c));
    assert_refused(weft_random(NULL, WEFT_UNIFORM, 0, c));
    assert_refused(weft_reduce(NULL, a, WEFT_SUM, 0, NULL, false, &c));
    assert_refused(weft_concatenate(NULL, 1, &a, 0, &c));
    assert_refused(weft_sort(NULL, c, 0, &c));
    assert_refused(weft_sort_by(NULL, c, 0, less, NULL, WEFT_SERIAL, &c));
    free_tensors(a, c);
}
END_TEST

START_TEST(the_operators_and_products_refuse_to_write)
{
    weft_tensor *c = frozen(WEFT_F64, WEFT_SHAPE(2, 2)), *v = frozen(WEFT_F64, WEFT_SHAPE(2));
    weft_tensor *truths = frozen(WEFT_BOOL, WEFT_SHAPE(2, 2)), *pair[] = {c, c};
    assert_refused(weft_add(NULL, c, c, &c));
    assert_refused(weft_multiply_scalar(NULL, c, weft_real(2), &c));
    assert_refused(weft_scalar_divide(NULL, weft_real(2), c, &c));
    assert_refused(weft_negate(NULL, c, &c));
    assert_refused(weft_compare(NULL, c, c, WEFT_LESS, &truths));
    assert_refused(weft_compare_scalar(NULL, c, weft_real(2), WEFT_LESS, &truths));
    assert_refused(weft_apply(NULL, c, WEFT_EXP, 0, NULL, &c));
    assert_refused(weft_where(NULL, truths, c, c, &c));
    assert_refused(weft_ttt_scaled(NULL, weft_int(2), v, v, 0, NULL, NULL, weft_int(1), &c));
    assert_refused(weft_ttm_scaled(NULL, weft_int(2), c, c, 0, weft_int(1), &c));
    assert_refused(weft_ttv_scaled(NULL, weft_int(2), c, v, 0, weft_int(1), &v));
    assert_refused(weft_outer(NULL, v, v, &c));
    assert_refused(weft_ttv(NULL, c, v, 0, &v));
    assert_refused(weft_times_matrices(NULL, c, 2, pair, (int[]){0, 1}, &c));
    assert_refused(weft_hadamard(NULL, c, c, &c));
    assert_refused(weft_mttkrp(NULL, c, 2, pair, 0, &c));
    assert_refused(weft_einsum(NULL, "ij,jk->ik", 2, pair, &c));

    weft_tensor *vectors[] = {NULL, v}, *product = NULL;
    assert_refused(weft_hopm(NULL, c, NULL, vectors, NULL));
    ck_assert_ptr_null(vectors[0]);
    assert_ok(weft_einsum(NULL, "ij,jk->ik", 2, pair, &product));
    assert_numbers(product, 7, 10, 15, 22);
    free_tensors(c, v, truths, product);
}
END_TEST

START_TEST(a_file_is_not_read_into_it)
{
    weft_tensor *c = frozen(WEFT_F64, WEFT_SHAPE(2, 2));
    char text[] = "5,6\n7,8\n";
    FILE *stream = fmemopen(text, strlen(text), "r");
    ck_assert_ptr_nonnull(stream);
    assert_refused(weft_read(NULL, stream, WEFT_FILE_CSV, NULL, &c));
    ck_assert_int_eq(getc(stream), '5');
    ck_assert_int_eq(fclose(stream), 0);
    assert_refused(weft_load(NULL, "unopened.csv", NULL, &c));
    weft_tensor_free(c);
}
END_TEST

#ifdef WEFT_HAVE_DLPACK
START_TEST(an_export_that_would_lose_the_mark_is_refused)
{
    weft_tensor *a = frozen(WEFT_F64, WEFT_SHAPE(2));
    struct DLManagedTensor *managed = NULL;
    assert_fails(weft_to_dlpack(a, &managed), WEFT_ERROR_ARGUMENT, "use weft_to_dlpack_versioned");
    ck_assert_ptr_null(managed);
    weft_tensor_free(a);
}
END_TEST
#endif

#ifdef TEST_DECOMPOSITIONS
START_TEST(the_decompositions_read_it_and_refuse_to_write)
{
    weft_tensor *a = frozen(WEFT_F64, WEFT_SHAPE(2, 2)), *v = frozen(WEFT_F64, WEFT_SHAPE(2));
    weft_tensor *middle = NULL, *made[] = {NULL, NULL}, *given[] = {NULL, a}, *pair[] = {a, a};
    const int64_t ranks[] = {2, 2};
    assert_refused(weft_hosvd(NULL, a, ranks, 0, NULL, &a, made, NULL));
    assert_refused(weft_hosvd(NULL, a, NULL, 1e-9, NULL, &middle, given, NULL));
    assert_refused(weft_st_hosvd(NULL, a, ranks, 0, NULL, &middle, given, NULL));
    assert_refused(weft_tucker(NULL, a, ranks, NULL, &middle, given, NULL));
    assert_refused(weft_cp(NULL, a, 2, NULL, &v, made, NULL));
    assert_refused(weft_cp(NULL, a, 2, NULL, &middle, given, NULL));
    assert_refused(weft_tucker_reconstruct(NULL, a, pair, &a));
    assert_refused(weft_cp_reconstruct(NULL, v, 2, pair, &a));
    ck_assert(!middle && !made[0] && !made[1] && !given[0]);

    weft_tensor *whole = NULL;
    assert_ok(weft_tucker(NULL, a, ranks, NULL, &middle, made, NULL));
    assert_ok(weft_cp_reconstruct(NULL, v, 2, pair, &whole));
    assert_numbers(whole, 19, 26, 26, 36);
    free_tensors(a, v, middle, made[0], made[1], whole);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_test(tests, views_inherit_the_mark_and_copies_do_not);
    tcase_add_test(tests, a_broadcast_view_is_read_only_and_its_parent_is_not);
    tcase_add_test(tests, only_the_handle_can_change);
    tcase_add_test(tests, the_algorithms_refuse_to_write);
    tcase_add_test(tests, the_operators_and_products_refuse_to_write);
    tcase_add_test(tests, a_file_is_not_read_into_it);
#ifdef WEFT_HAVE_DLPACK
    tcase_add_test(tests, an_export_that_would_lose_the_mark_is_refused);
#endif
#ifdef TEST_DECOMPOSITIONS
    tcase_add_test(tests, the_decompositions_read_it_and_refuse_to_write);
#endif
}

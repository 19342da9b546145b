#include "support/files.h"
#include "support/test.h"

#ifdef WEFT_HAVE_DLPACK

#include <dlpack/dlpack.h>

static float values[6] = {1, 2, 3, 4, 5, 6};
static int64_t shape[] = {2, 2};
static int deletions;

static void count_deletion(DLManagedTensor *managed)
{
    (void)managed;
    deletions++;
}

static DLManagedTensor foreign(void)
{
    DLTensor tensor = {values, {kDLCPU, 0}, 2, {kDLFloat, 32, 1}, shape, NULL, 2 * sizeof(float)};
    return (DLManagedTensor){tensor, NULL, count_deletion};
}

START_TEST(an_import_shares_the_memory_and_is_deleted_once)
{
    DLManagedTensor managed = foreign();
    weft_tensor *tensor;
    assert_ok(weft_from_dlpack(NULL, &managed, &tensor));
    ck_assert_ptr_eq(weft_tensor_data(tensor), &values[2]);
    const int64_t *strides = weft_tensor_strides(tensor);
    ck_assert(strides[0] == 2 && strides[1] == 1);
    ck_assert_int_eq(deletions, 0);
    weft_tensor_free(tensor);
    ck_assert_int_eq(deletions, 1);
}
END_TEST

START_TEST(a_refused_import_stays_with_the_caller)
{
    DLManagedTensor managed[] = {foreign(), foreign(), foreign(), foreign(), foreign()};
    weft_tensor *tensor = NULL;
    managed[0].dl_tensor.device.device_type = kDLCUDA;
    managed[1].dl_tensor.dtype.bits = 16;
    managed[2].dl_tensor.dtype.lanes = 4;
    managed[3].dl_tensor.byte_offset = 2;
    managed[4].dl_tensor.ndim = 65;
    assert_fails(weft_from_dlpack(NULL, &managed[0], &tensor), WEFT_ERROR_UNSUPPORTED,
                 "to the CPU");
    assert_fails(weft_from_dlpack(NULL, &managed[1], &tensor), WEFT_ERROR_TYPE, "16 bits");
    assert_fails(weft_from_dlpack(NULL, &managed[2], &tensor), WEFT_ERROR_TYPE, "4 lanes");
    assert_fails(weft_from_dlpack(NULL, &managed[3], &tensor), WEFT_ERROR_ARGUMENT, "not aligned");
    assert_fails(weft_from_dlpack(NULL, &managed[4], &tensor), WEFT_ERROR_SHAPE, "65");
    ck_assert(!tensor && deletions == 0);
}
END_TEST

START_TEST(an_export_outlives_its_tensor)
{
    memory_use use = {.allowed = -1};
    weft_tensor *tensor;
    DLManagedTensor *managed;
    assert_ok(weft_tensor_create(counting_context(&use), (weft_dtype)_i, WEFT_SHAPE(4, 2, 3),
                                 (int[]){1, 0, 2}, &tensor));
    void *data = weft_tensor_data(tensor);
    assert_ok(weft_to_dlpack(tensor, &managed));
    weft_tensor_free(tensor);

    assert_ok(weft_from_dlpack(NULL, managed, &tensor));
    ck_assert(weft_tensor_data(tensor) == data && weft_tensor_dtype(tensor) == (weft_dtype)_i);
    const int64_t *strides = weft_tensor_strides(tensor);
    ck_assert(strides[0] == 2 && strides[1] == 1 && strides[2] == 8);
    ck_assert_uint_gt(use.now, 24 * weft_dtype_size((weft_dtype)_i));
    weft_tensor_free(tensor);
    ck_assert_uint_eq(use.now, 0);
}
END_TEST

START_TEST(an_empty_export_has_no_data)
{
    weft_tensor *tensor;
    DLManagedTensor *managed;
    weft_iter none = {values, WEFT_F32, 2, (int64_t[]){3, 0}, (int64_t[]){1, 3}, 0};
    assert_ok(weft_tensor_wrap(NULL, none, NULL, NULL, &tensor));
    assert_ok(weft_to_dlpack(tensor, &managed));
    weft_tensor_free(tensor);
    ck_assert_ptr_null(managed->dl_tensor.data);
    assert_ok(weft_from_dlpack(NULL, managed, &tensor));
    ck_assert(weft_tensor_is_empty(tensor) && weft_tensor_extents(tensor)[0] == 3);
    weft_tensor_free(tensor);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_empty_export_has_no_data);
    tcase_add_test(tests, an_import_shares_the_memory_and_is_deleted_once);
    tcase_add_test(tests, a_refused_import_stays_with_the_caller);
    tcase_add_loop_test(tests, an_export_outlives_its_tensor, WEFT_BOOL, WEFT_OPAQUE);
}

#else

START_TEST(the_missing_package_is_named)
{
    assert_fails(weft_from_dlpack(NULL, NULL, NULL), WEFT_ERROR_UNSUPPORTED, "libdlpack-dev");
    assert_fails(weft_to_dlpack(NULL, NULL), WEFT_ERROR_UNSUPPORTED, "libdlpack-dev");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_missing_package_is_named);
}

#endif

#include "support/files.h"
#include "support/test.h"

#ifdef WEFT_HAVE_DLPACK_VERSIONED

#include <dlpack/dlpack.h>

typedef struct DLManagedTensorVersioned versioned;

static float values[6] = {1, 2, 3, 4, 5, 6};
static int64_t shape[] = {2, 2};
static int deletions;

static void count_deletion(versioned *managed)
{
    (void)managed;
    deletions++;
}

/* Version 1.0 may leave out the strides. */
static versioned foreign(uint64_t flags)
{
    DLTensor tensor = {values, {kDLCPU, 0}, 2, {kDLFloat, 32, 1}, shape, NULL, 2 * sizeof(float)};
    return (versioned){{1, 0}, NULL, count_deletion, flags, tensor};
}

/* `_i` runs through the combinations of flags. */
START_TEST(the_read_only_flag_alone_passes_through_views_and_exports)
{
    uint64_t read_only = (uint64_t)_i & DLPACK_FLAG_BITMASK_READ_ONLY;
    versioned managed = foreign((uint64_t)_i), *exported;
    weft_tensor *tensor, *view;
    assert_ok(weft_from_dlpack_versioned(NULL, &managed, &tensor));
    ck_assert(weft_tensor_is_read_only(tensor) == (read_only != 0));
    ck_assert_int_eq(weft_set(tensor, WEFT_INDEX(0, 1), weft_real(9)),
                     read_only ? WEFT_ERROR_ARGUMENT : WEFT_OK);
    ck_assert_float_eq(values[3], read_only ? 4 : 9);

    assert_ok(weft_view_reversed(tensor, 0, &view));
    assert_ok(weft_to_dlpack_versioned(view, &exported));
    weft_tensor_free(tensor);
    weft_tensor_free(view);
    ck_assert_uint_eq(exported->version.major, 1);
    ck_assert_uint_eq(exported->flags, read_only);
    ck_assert_ptr_eq(exported->dl_tensor.data, &values[4]);
    ck_assert(exported->dl_tensor.strides[0] == -2 && exported->dl_tensor.strides[1] == 1);
    ck_assert_int_eq(deletions, 0);
    exported->deleter(exported);
    ck_assert_int_eq(deletions, 1);
}
END_TEST

START_TEST(a_later_minor_version_and_no_deleter_are_accepted)
{
    versioned managed = foreign(0);
    weft_tensor *tensor;
    managed.version.minor = 99;
    managed.deleter = NULL;
    assert_ok(weft_from_dlpack_versioned(NULL, &managed, &tensor));
    ck_assert_ptr_eq(weft_tensor_data(tensor), &values[2]);
    weft_tensor_free(tensor);
}
END_TEST

START_TEST(a_refused_import_stays_with_the_caller)
{
    versioned later = {.version = {2, 1}, .deleter = count_deletion}, managed = foreign(0);
    weft_tensor *tensor = NULL;
    assert_fails(weft_from_dlpack_versioned(NULL, &later, &tensor), WEFT_ERROR_UNSUPPORTED,
                 "of DLPack 2.1, but Weft reads 1.x");
    assert_fails(weft_from_dlpack_versioned(NULL, NULL, &tensor), WEFT_ERROR_ARGUMENT, "NULL");
    assert_fails(weft_from_dlpack_versioned(NULL, &managed, NULL), WEFT_ERROR_ARGUMENT, "NULL");
    managed.dl_tensor.device.device_type = kDLCUDA;
    assert_fails(weft_from_dlpack_versioned(NULL, &managed, &tensor), WEFT_ERROR_UNSUPPORTED,
                 "from_dlpack_versioned: the memory is on device type 2");
    ck_assert(!tensor && deletions == 0);
}
END_TEST

START_TEST(an_export_holds_the_storage_until_it_is_deleted)
{
    memory_use use = {.allowed = -1};
    weft_tensor *tensor;
    versioned *managed;
    assert_ok(weft_tensor_create(counting_context(&use), WEFT_F64, WEFT_SHAPE(400), NULL, &tensor));
    assert_fails(weft_to_dlpack_versioned(NULL, &managed), WEFT_ERROR_ARGUMENT, "A is NULL");
    assert_fails(weft_to_dlpack_versioned(tensor, NULL), WEFT_ERROR_ARGUMENT, "NULL");
    assert_ok(weft_to_dlpack_versioned(tensor, &managed));
    weft_tensor_free(tensor);
    ck_assert_uint_gt(use.now, 400 * sizeof(double));
    managed->deleter(managed);
    ck_assert_uint_eq(use.now, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_read_only_flag_alone_passes_through_views_and_exports, 0, 4);
    tcase_add_test(tests, a_later_minor_version_and_no_deleter_are_accepted);
    tcase_add_test(tests, a_refused_import_stays_with_the_caller);
    tcase_add_test(tests, an_export_holds_the_storage_until_it_is_deleted);
}

#else

START_TEST(the_missing_header_is_named)
{
    assert_fails(weft_from_dlpack_versioned(NULL, NULL, NULL), WEFT_ERROR_UNSUPPORTED,
                 "without DLPack 1.x");
    assert_fails(weft_to_dlpack_versioned(NULL, NULL), WEFT_ERROR_UNSUPPORTED,
                 "without DLPack 1.x");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_missing_header_is_named);
}

#endif

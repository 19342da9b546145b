/* The library under `ulimit -v`. */
#include "limits/sanitizer.h"
#include "support/files.h"
#include "support/test.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum { SKIPPED = 77, ROOM_MIB = 48, SIDE = 1 << 13 };

/* Lets this process map so much more than it has now. */
static void allow_mib(int room)
{
    struct rlimit limit;
    ck_assert_int_eq(getrlimit(RLIMIT_AS, &limit), 0);
    rlim_t pages = strtoul(file_text("/proc/self/statm"), NULL, 10);
    limit.rlim_cur = pages * (rlim_t)sysconf(_SC_PAGESIZE) + ((rlim_t)room << 20);
    ck_assert_int_eq(setrlimit(RLIMIT_AS, &limit), 0);
}

static weft_context two_threads(void)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 2;
    return ctx;
}

/* 512 MiB of ones, in eight bytes. */
static weft_tensor *vast_tensor(void)
{
    static double one = 1;
    weft_tensor *tensor;
    weft_iter memory = {&one, WEFT_F64, 2, (int64_t[]){SIDE, SIDE}, (int64_t[]){0, 0}, 0};
    assert_ok(weft_tensor_wrap(NULL, memory, NULL, NULL, &tensor));
    return tensor;
}

START_TEST(a_result_without_room_is_refused_and_work_goes_on)
{
    weft_context ctx = two_threads();
    weft_tensor *vast = vast_tensor(), *a, *c = NULL;
    allow_mib(ROOM_MIB);
    const char *message = "out of memory for 536870912 bytes";
    assert_fails(weft_tensor_create(&ctx, WEFT_F64, WEFT_SHAPE(SIDE, SIDE), NULL, &a),
                 WEFT_ERROR_MEMORY, message);
    assert_fails(weft_transpose(&ctx, vast, (int[]){1, 0}, &c), WEFT_ERROR_MEMORY, message);
    assert_fails(weft_ttm(&ctx, vast, vast, 0, &c), WEFT_ERROR_MEMORY, message);
    ck_assert_ptr_null(c);

    assert_ok(weft_tensor_create(&ctx, WEFT_F64, WEFT_SHAPE(400, 400), NULL, &a));
    assert_ok(weft_fill(&ctx, weft_int(1), a));
    assert_ok(weft_ttm(&ctx, a, a, 0, &c));
    ck_assert_double_eq(((double *)weft_tensor_data(c))[400 * 400 - 1], 400);
    weft_tensor_free(vast);
    weft_tensor_free(a);
    weft_tensor_free(c);
}
END_TEST

START_TEST(a_workspace_without_room_leaves_the_output)
{
    weft_context ctx = two_threads();
    weft_tensor *vast = vast_tensor();
    double result = 7;
    weft_iter a = weft_tensor_iter(vast), output = {.data = &result, .dtype = WEFT_F64};
    allow_mib(ROOM_MIB);
    assert_fails(weft_iter_einsum(&ctx, "ab,bc,ca", 3, (weft_iter[]){a, a, a}, output),
                 WEFT_ERROR_MEMORY, "einsum: out of memory");
    ck_assert_double_eq(result, 7);
    weft_tensor_free(vast);
}
END_TEST

#define START(text) text, sizeof(text) - 1

/* Some lines of ones follow, and then a hole. */
static const struct {
    const char *name, *start;
    size_t length;
} large_files[] = {
    {"a.npy", START("\223NUMPY\1\0\100\0"
                    "{'descr': '<f8', 'fortran_order': False, 'shape': (8192, 8192)}\n")},
    {"a.csv", START("value\n")},
    {"a.tns", START("tensor\n2\n8192 8192\n")},
};

START_TEST(a_file_without_room_is_refused)
{
    enter_scratch_folder();
    const char *name = large_files[_i].name;
    static char start[1 << 18];
    for (size_t i = 0; i < sizeof start; i++)
        start[i] = "1\n"[i % 2];
    memcpy(start, large_files[_i].start, large_files[_i].length);
    put_file(name, start, sizeof start);
    ck_assert_int_eq(truncate(name, 600 << 20), 0);
    allow_mib(ROOM_MIB);
    weft_tensor *tensor = NULL;
    assert_fails(weft_load(NULL, name, NULL, &tensor), WEFT_ERROR_MEMORY, "out of memory");
    ck_assert(!tensor && strstr(weft_last_error(), name));
}
END_TEST

#ifdef WEFT_HAVE_LAPACKE
#include <weft/decomp.h>

/* Stands in for an OpenBLAS without threads, whichever LAPACK is installed. */
int openblas_get_parallel(void);

int openblas_get_parallel(void)
{
    return 0;
}

START_TEST(openblas_is_not_called_without_room_for_its_buffer)
{
    weft_tensor *a, *weights = NULL, *factors[2] = {NULL};
    assert_ok(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(3, 4), NULL, &a));
    assert_ok(weft_iota(NULL, weft_int(1), a));
    allow_mib(ROOM_MIB);
    assert_fails(weft_cp(NULL, a, 1, NULL, &weights, factors, NULL), WEFT_ERROR_MEMORY,
                 "cp: out of memory for OpenBLAS's buffer");
    allow_mib(ROOM_MIB + 129);
    assert_ok(weft_cp(NULL, a, 1, NULL, &weights, factors, NULL));
    allow_mib(ROOM_MIB);
    assert_ok(weft_cp(NULL, a, 1, NULL, &weights, factors, NULL));
    weft_tensor_free(a);
    weft_tensor_free(weights);
    weft_tensor_free(factors[0]);
    weft_tensor_free(factors[1]);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    if (SANITIZED) {
        puts("A sanitizer cannot run under a limit on addresses.");
        fflush(stdout);
        _Exit(SKIPPED);
    }
    tcase_add_test(tests, a_result_without_room_is_refused_and_work_goes_on);
    tcase_add_test(tests, a_workspace_without_room_leaves_the_output);
    tcase_add_loop_test(tests, a_file_without_room_is_refused, 0, COUNT(large_files));
#ifdef WEFT_HAVE_LAPACKE
    tcase_add_test(tests, openblas_is_not_called_without_room_for_its_buffer);
#endif
}

/* A tensor of more than 2^31 elements. `make check-large` runs this. */
#include "support/files.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/statvfs.h>

enum { ROWS = 46349, COLUMNS = 46351, SKIPPED = 77 };

static const int64_t size = (int64_t)ROWS * COLUMNS;
_Static_assert((int64_t)ROWS *(COLUMNS - 1) > INT32_MAX, "whole columns lie past 2^31");

/* An offset that wraps, or a row taken for a column, gives another value. None is 0 or 255. */
static uint8_t value_at(int row, int column)
{
    return (uint8_t)(1 + ((3 * row + 7 * column + (row >> 7) + (column >> 9)) & 127));
}

static uint64_t write_values(weft_tensor *tensor)
{
    uint8_t *next = weft_tensor_data(tensor);
    uint64_t sum = 0;
    for (int column = 0; column < COLUMNS; column++)
        for (int row = 0; row < ROWS; row++)
            sum += *next++ = value_at(row, column);
    return sum;
}

static int64_t count_wrong(const weft_tensor *tensor, bool transposed)
{
    const uint8_t *next = weft_tensor_data(tensor);
    int slow = transposed ? ROWS : COLUMNS, fast = transposed ? COLUMNS : ROWS;
    int64_t wrong = 0;
    for (int j = 0; j < slow; j++)
        for (int i = 0; i < fast; i++)
            wrong += *next++ != (transposed ? value_at(j, i) : value_at(i, j));
    return wrong;
}

static void check_reductions(weft_tensor *a, uint64_t expected)
{
    weft_scalar sum;
    assert_ok(weft_sum(NULL, a, &sum));
    ck_assert_uint_eq(sum.as.u64, expected);

    int64_t count, index[2];
    assert_ok(weft_iter_count_if(NULL, weft_tensor_iter(a), NULL, NULL, WEFT_PARALLEL, &count));
    ck_assert_int_eq(count, size);

    uint8_t *peak = (uint8_t *)weft_tensor_data(a) + size - 2, before = *peak;
    *peak = UINT8_MAX;
    assert_ok(weft_iter_max_element(NULL, weft_tensor_iter(a), index));
    ck_assert(index[0] == ROWS - 2 && index[1] == COLUMNS - 1);
    *peak = before;
}

/* One test for all, since touching fresh memory is what takes the time. */
START_TEST(it_is_copied_transposed_reduced_saved_and_loaded)
{
    weft_tensor *a, *b, *loaded = NULL;
    assert_ok(weft_tensor_create(NULL, WEFT_U8, WEFT_SHAPE(ROWS, COLUMNS), NULL, &a));
    assert_ok(weft_tensor_create(NULL, WEFT_U8, WEFT_SHAPE(ROWS, COLUMNS), NULL, &b));
    ck_assert_int_eq(weft_tensor_size(a), size);
    check_reductions(a, write_values(a));

    assert_ok(weft_copy(NULL, a, WEFT_U8, &b));
    ck_assert_int_eq(count_wrong(b, false), 0);

    assert_ok(weft_reshape(NULL, b, WEFT_SHAPE(COLUMNS, ROWS)));
    assert_ok(weft_transpose(NULL, a, (int[]){1, 0}, &b));
    ck_assert_int_eq(count_wrong(b, true), 0);
    weft_tensor_free(b);

    enter_scratch_folder();
    assert_ok(weft_save(a, "a.npy"));
    weft_tensor_free(a);
    assert_ok(weft_load(NULL, "a.npy", NULL, &loaded));
    ck_assert(weft_tensor_extents(loaded)[0] == ROWS && weft_tensor_extents(loaded)[1] == COLUMNS);
    ck_assert_int_eq(count_wrong(loaded, false), 0);
    weft_tensor_free(loaded);
}
END_TEST

/* The number after `key` in a file, in bytes, or infinity if there is none. */
static double amount_in(const char *path, const char *key, double unit)
{
    char text[4096];
    FILE *stream = fopen(path, "r");
    if (!stream)
        return HUGE_VAL;
    text[fread(text, 1, sizeof text - 1, stream)] = '\0';
    fclose(stream);
    const char *found = strstr(text, key);
    double number = found ? strtod(found + strlen(key), NULL) : 0;
    return number > 0 ? number * unit : HUGE_VAL;
}

static double resource_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 ? (double)limit.rlim_cur : HUGE_VAL;
}

static void require(const char *what, double needed, double available)
{
    if (available >= needed)
        return;
    printf("Skipped: this test needs %.1f GB of %s, but has %.1f GB.\n", needed / 1e9, what,
           available / 1e9);
    fflush(stdout);
    _Exit(SKIPPED);
}

void add_tests(TCase *tests)
{
    double memory = 2.3 * (double)size, file = 1.05 * (double)size;
    require("free memory", memory, amount_in("/proc/meminfo", "MemAvailable:", 1024));
    require("memory in its control group", memory,
            fmin(amount_in("/sys/fs/cgroup/memory.max", "", 1),
                 amount_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", 1)));
    require("address space (ulimit -v)", memory, resource_limit(RLIMIT_AS));
    require("file size (ulimit -f)", file, resource_limit(RLIMIT_FSIZE));
    struct statvfs disk;
    const char *folder = getenv("TMPDIR");
    if (statvfs(folder ? folder : "/tmp", &disk) == 0)
        require("disk for temporary files", file, (double)disk.f_bavail * (double)disk.f_frsize);
    tcase_add_test(tests, it_is_copied_transposed_reduced_saved_and_loaded);
}

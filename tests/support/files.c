#include "support/files.h"

#include "support/operand.h"
#include "support/test.h"

#include <dirent.h>
#include <ftw.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char scratch[4096];

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_scratch_folder(void)
{
    nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void enter_scratch_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/weft-test-XXXXXX", parent ? parent : "/tmp");
    ck_assert(mkdtemp(scratch) && chdir(scratch) == 0 && atexit(remove_scratch_folder) == 0);
}

void put_file(const char *path, const void *bytes, size_t size)
{
    FILE *stream = fopen(path, "wb");
    ck_assert(stream && fwrite(bytes, 1, size, stream) == size && fclose(stream) == 0);
}

void put_text_in_folders(const char *path, const char *text)
{
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char folder[256];
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, S_IRWXU);
    }
    put_file(path, text, strlen(text));
}

const char *file_text(const char *path)
{
    static char text[4096];
    FILE *stream = fopen(path, "rb");
    ck_assert_ptr_nonnull(stream);
    text[fread(text, 1, sizeof text - 1, stream)] = '\0';
    fclose(stream);
    return text;
}

int count_files(void)
{
    int count = 0;
    DIR *folder = opendir(".");
    ck_assert_ptr_nonnull(folder);
    while (readdir(folder))
        count++;
    closedir(folder);
    return count - 2;
}

weft_status read_bytes(const weft_context *ctx, const void *bytes, size_t size,
                       weft_file_format format, const weft_text_options *options,
                       weft_tensor **result)
{
    FILE *stream = size ? fmemopen((void *)bytes, size, "rb") : tmpfile();
    ck_assert_ptr_nonnull(stream);
    weft_status status = weft_read(ctx, stream, format, options, result);
    fclose(stream);
    return status;
}

static bool same_element(weft_dtype dtype, const char *a, const char *b)
{
    bool single = dtype == WEFT_F32 || dtype == WEFT_C64;
    size_t size = weft_dtype_size(dtype), part = single ? sizeof(float) : sizeof(double);
    if (dtype < WEFT_F32)
        return memcmp(a, b, size) == 0;
    for (size_t at = 0; at < size; at += part) {
        bool both_nan = single
                            ? isnan(*(const float *)(a + at)) && isnan(*(const float *)(b + at))
                            : isnan(*(const double *)(a + at)) && isnan(*(const double *)(b + at));
        if (!both_nan && memcmp(a + at, b + at, part) != 0)
            return false;
    }
    return true;
}

bool same_elements(weft_iter a, weft_iter b)
{
    bool same = a.dtype == b.dtype && a.order == b.order;
    int64_t count = 1;
    for (int mode = 0; same && mode < a.order; mode++) {
        same = a.extents[mode] == b.extents[mode];
        count *= a.extents[mode];
    }
    for (int64_t i = 0; same && i < count; i++)
        same = same_element(a.dtype, element_at(a, i), element_at(b, i));
    return same;
}

static void *allocate_counted(size_t size, size_t alignment, void *user)
{
    memory_use *use = user;
    void *memory;
    if (use->allowed-- == 0 || posix_memalign(&memory, alignment, size) != 0)
        return NULL;
    use->now += size;
    use->peak = use->now > use->peak ? use->now : use->peak;
    return memory;
}

static void release_counted(void *memory, size_t size, void *user)
{
    ((memory_use *)user)->now -= size;
    free(memory);
}

weft_context *counting_context(memory_use *use)
{
    static weft_context ctx;
    ctx = *weft_context_resolve(NULL);
    ctx.allocator = (weft_allocator){allocate_counted, release_counted, use};
    return &ctx;
}

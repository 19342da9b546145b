/* Files for tests. */
#ifndef TESTS_SUPPORT_FILES_H
#define TESTS_SUPPORT_FILES_H

#include <weft/file.h>

/* Moves into a new, empty folder, which is removed when the test's process exits. */
void enter_scratch_folder(void);

void put_file(const char *path, const void *bytes, size_t size);

/* put_file() of a string, which first makes the folders of the path. */
void put_text_in_folders(const char *path, const char *text);

/* The first few kilobytes of a file as a string, valid until the next call. */
const char *file_text(const char *path);

/* How many files, hidden ones too, the current folder holds. */
int count_files(void);

/* weft_read from memory. */
weft_status read_bytes(const weft_context *ctx, const void *bytes, size_t size,
                       weft_file_format format, const weft_text_options *options,
                       weft_tensor **result);

/* Equal types and extents, and at each index the same bits, except that any two NaNs agree. */
bool same_elements(weft_iter a, weft_iter b);

/* A context that keeps count of what it allocates. */
typedef struct memory_use {
    size_t now, peak;
    int allowed; /* allocations before one fails; negative for no end */
} memory_use;

weft_context *counting_context(memory_use *use);

#endif

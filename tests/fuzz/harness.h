/* What the harnesses of the file readers share. */
#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include <stdlib.h>
#include <string.h>
#include <weft/weft.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static inline void require(bool condition)
{
    if (!condition) {
        fprintf(stderr, "last error: %s\n", weft_last_error());
        abort();
    }
}

/* NULL if the bytes are refused, for which lack of memory is no reason: they are few. */
static inline weft_tensor *read_memory(const void *bytes, size_t size, weft_file_format format,
                                       const weft_text_options *options)
{
    FILE *stream = fmemopen((void *)bytes, size, "rb");
    weft_tensor *tensor = NULL;
    require(stream != NULL);
    weft_status status = weft_read(NULL, stream, format, options, &tensor);
    require((status == WEFT_OK) == (tensor != NULL) && status != WEFT_ERROR_MEMORY);
    fclose(stream);
    return tensor;
}

static inline char *write_memory(const weft_tensor *tensor, weft_file_format format, size_t *size)
{
    char *bytes;
    FILE *stream = open_memstream(&bytes, size);
    require(stream && weft_write(tensor, format, stream) == WEFT_OK && fclose(stream) == 0);
    return bytes;
}

/* Whatever was read must, once written, read back and be written alike. Frees the tensor. */
static inline void require_round_trip(weft_tensor *tensor, weft_file_format format)
{
    size_t size, second_size;
    char *first = write_memory(tensor, format, &size);
    weft_tensor *again = read_memory(first, size, WEFT_FILE_UNKNOWN, NULL);
    char *second = write_memory(again, format, &second_size);
    require(size == second_size && memcmp(first, second, size) == 0);
    free(first);
    free(second);
    weft_tensor_free(again);
    weft_tensor_free(tensor);
}

#endif

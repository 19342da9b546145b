/* Reads the input as text: as it is, and again with its last two bytes choosing the options. */
#include "fuzz/harness.h"

static void try_text(const void *bytes, size_t size, weft_file_format format,
                     const weft_text_options *options)
{
    weft_tensor *tensor = read_memory(bytes, size, format, options);
    if (tensor)
        require_round_trip(tensor, WEFT_FILE_TNS);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size < 3)
        return 0;
    try_text(bytes, size, WEFT_FILE_CSV, NULL);

    unsigned first = bytes[size - 2], second = bytes[size - 1];
    weft_text_options options = {.dtype = (weft_dtype)(first % 16 % WEFT_OPAQUE),
                                 .separator = "\0,;\t "[first / 16 % 5],
                                 .decimal = "\0.,"[second % 4],
                                 .matrix_order = "\0CF"[second / 4 % 4],
                                 .skip_rows = second / 16 % 2,
                                 .skip_columns = second / 32 % 2,
                                 .columns = first / 80,
                                 .keep_matrix = second / 64 % 2};
    try_text(bytes, size - 2, second / 128 ? WEFT_FILE_TNS : WEFT_FILE_UNKNOWN, &options);
    return 0;
}

/* Reads the input as a .npy file, and also as the header alone, which spares the fuzzer from
 * keeping the header's length right. */
#include "fuzz/harness.h"

static void try_file(const void *bytes, size_t size)
{
    weft_tensor *tensor = read_memory(bytes, size, WEFT_FILE_NPY, NULL);
    if (tensor)
        require_round_trip(tensor, size % 2 ? WEFT_FILE_NPY : WEFT_FILE_TNS);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    enum { START = 10, HEADER = 4096, DATA = 256 };
    uint8_t file[START + HEADER + DATA] = "\223NUMPY\1";
    if (size == 0 || size > HEADER)
        return 0;
    try_file(bytes, size);

    file[START - 2] = (uint8_t)size;
    file[START - 1] = (uint8_t)(size >> 8);
    memcpy(file + START, bytes, size);
    for (size_t i = 0; i < DATA; i++)
        file[START + size + i] = (uint8_t)(i * i + size);
    try_file(file, START + size + DATA);
    return 0;
}

#include "io/signature.h"

#include "base/error.h"

#include <string.h>

static const struct {
    const char *start;
    const char *advice;
} signatures[] = {
    {"PK\3\4", "a zip archive, such as .npz or .xlsx: give an .npz to the weft command or unzip "
               "it, and save a spreadsheet as CSV"},
    {"PK\5\6", "an empty zip archive"},
    {"MATLAB 5.0", "a MATLAB .mat file, which only the weft command reads, under a name ending in "
                   ".mat"},
    {"MATLAB 7.3", "a MATLAB .mat file, which only the weft command reads, under a name ending in "
                   ".mat"},
    {"\211HDF", "an HDF5 file: save the data set with numpy.save"},
    {"\37\213", "compressed with gzip: unpack it first"},
    {"\3757zXZ", "compressed with xz: unpack it first"},
    {"\320\317\21\340", "an Excel workbook: save it as CSV"},
    {"\200\2", "a Python pickle: save the array with numpy.save"},
    {"\200\3", "a Python pickle: save the array with numpy.save"},
    {"\200\4", "a Python pickle: save the array with numpy.save"},
    {"\200\5", "a Python pickle: save the array with numpy.save"},
    {"\223NUMPY", "a NumPy array, not text: give it a name ending in .npy"},
    {"%%MatrixMarket", "in Matrix Market format: save the dense matrix as .npy or CSV"},
    {"version https://git-lfs", "a Git LFS pointer: fetch its content with git lfs pull"},
};

weft_status weft_refuse_foreign(const char *start, size_t length)
{
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        size_t needed = strlen(signatures[i].start);
        if (length >= needed && memcmp(start, signatures[i].start, needed) == 0)
            return WEFT_FAIL(WEFT_ERROR_FORMAT, "the file is %s", signatures[i].advice);
    }
    return WEFT_OK;
}

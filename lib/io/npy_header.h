/* The header of a .npy file: a Python dictionary with the keys descr, fortran_order and shape. */
#ifndef WEFT_IO_NPY_HEADER_H
#define WEFT_IO_NPY_HEADER_H

#include <weft/types.h>

#define WEFT_NPY_MAGIC "\223NUMPY"

enum {
    WEFT_NPY_MAGIC_SIZE = 6,
    WEFT_NPY_HEADER_LIMIT = 1 << 20, /* of what is read */
    WEFT_NPY_PREAMBLE_SIZE = 2048    /* holds what is written for any order and extents */
};

typedef struct weft_npy_header {
    weft_dtype dtype;
    bool half;    /* stored as float16, to be widened to the float32 of `dtype` */
    bool swapped; /* stored in the other byte order than this machine's */
    bool fortran_order;
    int order;
    int64_t extents[WEFT_MAX_ORDER];
    int64_t count; /* of elements, whose size in bytes does not overflow */
} weft_npy_header;

weft_status weft_npy_parse_header(const char *text, size_t length, weft_npy_header *header);

/* Writes all that precedes the elements, in format 1.0, and returns its length. */
size_t weft_npy_format_preamble(const weft_npy_header *header, char text[WEFT_NPY_PREAMBLE_SIZE]);

#endif

/* The elements of a version 5 file: each is a type, a length and that many bytes. The file is a
 * series of them, one for each variable, and zlib may have compressed each of those. */
#ifndef TOOLS_FORMATS_MAT_ELEMENTS_H
#define TOOLS_FORMATS_MAT_ELEMENTS_H

#include "mat.h"

#include <sys/types.h>
#include <zlib.h>

/* After a failure, `problem` is set and every read gives zeros. It must not be copied. */
typedef struct mat_stream {
    FILE *file;
    bool swapped;
    const char *problem;
    off_t file_size;
    off_t end;         /* of the variable in the file */
    uint64_t position; /* in the variable, as if it were not compressed */
    uint64_t length;   /* that the variable claims, likewise */
    uint64_t capacity; /* the most that it can hold, to judge by its size in the file */
    bool compressed, ended;
    uint64_t unread; /* compressed bytes */
    z_stream inflation;
    unsigned char input[1 << 14];
} mat_stream;

typedef struct mat_tag {
    uint32_t type, length;
    uint64_t end; /* the position of the next element */
} mat_tag;

void mat_stream_open(mat_stream *stream, const char *path);

/* Returns `problem`. */
const char *mat_stream_close(mat_stream *stream);

/* Sets `problem`, unless there is one already. */
void mat_stream_refuse(mat_stream *stream, const char *problem);

/* Moves to the first element within the variable that starts at this place in the file. False at
 * the end of the file or after a failure. */
bool mat_enter_variable(mat_stream *stream, off_t start);

/* Reads the rest of a compressed variable, for the checksum at its end. */
void mat_verify_variable(mat_stream *stream);

mat_tag mat_read_tag(mat_stream *stream);

/* Reads numbers of `size` bytes, and gives them this machine's byte order. */
void mat_read_numbers(mat_stream *stream, void *numbers, size_t count, size_t size);

/* Moves on to a position, unless that has been passed. */
void mat_skip_to(mat_stream *stream, uint64_t position);

#endif

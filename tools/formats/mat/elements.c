#include "elements.h"

#include <errno.h>
#include <string.h>

enum { TYPE_MATRIX = 14, TYPE_COMPRESSED = 15, TAG_SIZE = 8 };

/* The most by which deflate can shrink data. */
enum { BEST_RATIO = 1032 };

#define ENDS_EARLY "a variable is shorter than its parts"

void mat_stream_refuse(mat_stream *stream, const char *problem)
{
    stream->problem = stream->problem ? stream->problem : problem;
}

static void read_file(mat_stream *stream, void *bytes, size_t size)
{
    if (!stream->problem && fread(bytes, 1, size, stream->file) != size)
        mat_stream_refuse(stream, ferror(stream->file) ? strerror(errno) : MAT_CUT_SHORT);
}

static void seek_file(mat_stream *stream, off_t offset, int origin)
{
    if (!stream->problem && fseeko(stream->file, offset, origin) != 0)
        mat_stream_refuse(stream, strerror(errno));
}

void mat_stream_open(mat_stream *stream, const char *path)
{
    uint16_t mark = 0;
    *stream = (mat_stream){.file = fopen(path, "rb")};
    if (!stream->file)
        mat_stream_refuse(stream, strerror(errno));
    if (inflateInit(&stream->inflation) != Z_OK)
        fail("%s: out of memory", path);
    seek_file(stream, MAT_HEADER_SIZE - sizeof mark, SEEK_SET);
    read_file(stream, &mark, sizeof mark);
    stream->swapped = mark != ('M' << 8 | 'I');
    seek_file(stream, 0, SEEK_END);
    stream->file_size = stream->file ? ftello(stream->file) : 0;
}

const char *mat_stream_close(mat_stream *stream)
{
    (void)inflateEnd(&stream->inflation);
    if (stream->file)
        (void)fclose(stream->file);
    return stream->problem;
}

static uint64_t smaller(uint64_t first, uint64_t second)
{
    return first < second ? first : second;
}

/* Returns the number of bytes that it gave, which is less than `size` only at the end. */
static size_t inflate_bytes(mat_stream *stream, unsigned char *bytes, size_t size)
{
    z_stream *state = &stream->inflation;
    size_t done = 0;
    while (done < size && !stream->ended && !stream->problem) {
        if (state->avail_in == 0) {
            state->next_in = stream->input;
            state->avail_in = (uInt)smaller(stream->unread, sizeof stream->input);
            stream->unread -= state->avail_in;
            read_file(stream, stream->input, state->avail_in);
        }
        state->next_out = bytes + done;
        state->avail_out = (uInt)smaller(size - done, INT32_MAX);
        int outcome = inflate(state, Z_NO_FLUSH);
        done = (size_t)(state->next_out - bytes);
        stream->ended = outcome == Z_STREAM_END;
        if (outcome == Z_BUF_ERROR)
            break;
        if (outcome == Z_MEM_ERROR)
            fail("out of memory");
        if (outcome != Z_OK && !stream->ended)
            mat_stream_refuse(stream, "the compressed data of a variable is corrupt");
    }
    stream->position += done;
    return done;
}

void mat_read_numbers(mat_stream *stream, void *numbers, size_t count, size_t size)
{
    size_t bytes = count * size;
    if (bytes == 0)
        return;
    if (stream->compressed ? inflate_bytes(stream, numbers, bytes) < bytes
                           : stream->position + bytes > stream->capacity)
        mat_stream_refuse(stream, ENDS_EARLY);
    if (!stream->compressed) {
        read_file(stream, numbers, bytes);
        stream->position += bytes;
    }
    if (stream->problem)
        memset(numbers, 0, bytes);
    else if (stream->swapped)
        mat_swap_bytes(numbers, count, size);
}

/* Some writers leave out the padding at the end, so only a later read finds that there is no more.
 */
void mat_skip_to(mat_stream *stream, uint64_t position)
{
    unsigned char unwanted[1 << 16];
    if (!stream->compressed && stream->position < position) {
        seek_file(stream, (off_t)(position - stream->position), SEEK_CUR);
        stream->position = position;
    }
    while (stream->position < position &&
           inflate_bytes(stream, unwanted, smaller(position - stream->position, sizeof unwanted)))
        continue;
}

/* Up to 4 bytes may share the 8 of their tag. Longer elements are padded to a multiple of 8. */
mat_tag mat_read_tag(mat_stream *stream)
{
    uint32_t word;
    mat_read_numbers(stream, &word, 1, sizeof word);
    mat_tag tag = {word & UINT16_MAX, word >> 16, stream->position + sizeof word};
    if (tag.length > sizeof word)
        mat_stream_refuse(stream, "a variable has a malformed tag");
    if (tag.length == 0) {
        mat_read_numbers(stream, &tag.length, 1, sizeof tag.length);
        tag.end = stream->position + ((uint64_t)tag.length + TAG_SIZE - 1) / TAG_SIZE * TAG_SIZE;
    }
    if (tag.type != TYPE_MATRIX && stream->position + tag.length > stream->capacity)
        mat_stream_refuse(stream, ENDS_EARLY);
    return stream->problem ? (mat_tag){0} : tag;
}

bool mat_enter_variable(mat_stream *stream, off_t start)
{
    if (start == stream->file_size)
        return false;
    uint32_t tag[2] = {0};
    seek_file(stream, start, SEEK_SET);
    read_file(stream, tag, sizeof tag);
    if (stream->swapped)
        mat_swap_bytes(tag, 2, sizeof *tag);
    stream->end = start + TAG_SIZE + tag[1];
    stream->compressed = tag[0] == TYPE_COMPRESSED;
    stream->capacity = (uint64_t)tag[1] * (stream->compressed ? BEST_RATIO : 1);
    stream->position = 0;
    if (stream->end > stream->file_size)
        mat_stream_refuse(stream, MAT_CUT_SHORT);
    if (stream->compressed) {
        (void)inflateReset(&stream->inflation);
        stream->inflation.avail_in = 0;
        stream->unread = tag[1];
        stream->ended = false;
        mat_read_numbers(stream, tag, 2, sizeof *tag);
    }
    stream->length = stream->position + tag[1];
    if (tag[0] != TYPE_MATRIX)
        mat_stream_refuse(stream, "the file is damaged: it holds something that is no variable");
    return !stream->problem;
}

/* MATLAB has written streams that stop without a checksum. Those must have the exact length. */
void mat_verify_variable(mat_stream *stream)
{
    if (!stream->compressed)
        return;
    mat_skip_to(stream, UINT64_MAX);
    if (!stream->ended && stream->position != stream->length)
        mat_stream_refuse(stream, "the compressed data of a variable is corrupt");
}

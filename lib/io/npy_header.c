#include "io/npy_header.h"

#include "base/arithmetic.h"
#include "base/error.h"

#include <stdio.h>
#include <string.h>

enum { WORD_SIZE = 32, DATA_ALIGNMENT = 64 };

#define NATIVE_ORDER (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<')

static const char *const type_codes[] = {
    [WEFT_BOOL] = "b1",  [WEFT_I8] = "i1",  [WEFT_I16] = "i2", [WEFT_I32] = "i4",
    [WEFT_I64] = "i8",   [WEFT_U8] = "u1",  [WEFT_U16] = "u2", [WEFT_U32] = "u4",
    [WEFT_U64] = "u8",   [WEFT_F32] = "f4", [WEFT_F64] = "f8", [WEFT_C64] = "c8",
    [WEFT_C128] = "c16",
};

/* The format allows whatever numpy.dtype() takes. These are its letters and names of a fixed size,
 * each before its code. */
static const char *const synonyms[][3] = {
    {"?", "bool", "b1"},      {"b", "int8", "i1"},        {"h", "int16", "i2"},
    {"i", "int32", "i4"},     {"q", "int64", "i8"},       {"B", "uint8", "u1"},
    {"H", "uint16", "u2"},    {"I", "uint32", "u4"},      {"Q", "uint64", "u8"},
    {"e", "float16", "f2"},   {"f", "float32", "f4"},     {"d", "float64", "f8"},
    {"F", "complex64", "c8"}, {"D", "complex128", "c16"},
};

typedef struct parser {
    const char *begin, *next, *end;
} parser;

static weft_status expected(const parser *in, const char *what)
{
    return WEFT_FAIL(WEFT_ERROR_FORMAT, "the .npy header is damaged: expected %s at its byte %td",
                     what, in->next - in->begin);
}

static void skip_space(parser *in)
{
    while (in->next < in->end && *in->next && strchr(" \t\r\n", *in->next))
        in->next++;
}

static bool take(parser *in, const char *token)
{
    skip_space(in);
    size_t length = strlen(token);
    if ((size_t)(in->end - in->next) < length || memcmp(in->next, token, length) != 0)
        return false;
    in->next += length;
    return true;
}

/* Python 2 may have written a `u` before the quote. */
static weft_status parse_string(parser *in, char word[WORD_SIZE])
{
    take(in, "u");
    if (!take(in, "'") && !take(in, "\""))
        return expected(in, "a string");
    char quote = in->next[-1];
    for (int length = 0; length < WORD_SIZE && in->next < in->end; length++) {
        char next = *in->next++;
        word[length] = (char)(next == quote ? '\0' : next >= ' ' && next <= '~' ? next : '?');
        if (next == quote)
            return WEFT_OK;
    }
    return expected(in, "the end of a short string");
}

static const char *advice_for(char kind)
{
    switch (kind) {
    case 'U':
    case 'S':
    case 'a':
        return "strings: convert them with astype(float) before saving";
    case 'O':
        return "pickled Python objects: make a numeric array with numpy.stack or astype(float)";
    case 'M':
    case 'm':
        return "dates or durations: convert them with astype('int64') before saving";
    case 'V':
        return "raw bytes, as bfloat16 is saved: convert them with astype('float32') first";
    case 'f':
    case 'c':
        return "long doubles: convert them with astype(float) or astype(complex) before saving";
    default:
        return "elements of an unknown type";
    }
}

static const char *code_of(const char *spelling)
{
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        if (strcmp(spelling, synonyms[i][0]) == 0 || strcmp(spelling, synonyms[i][1]) == 0)
            return synonyms[i][2];
    return spelling;
}

static weft_status parse_type(parser *in, weft_npy_header *header)
{
    if (take(in, "["))
        return WEFT_FAIL(WEFT_ERROR_TYPE,
                         "the file holds a structured array: save one field, or all of them "
                         "through numpy.lib.recfunctions.structured_to_unstructured");
    char word[WORD_SIZE];
    WEFT_TRY(parse_string(in, word));
    const char *code = code_of(word + (word[0] && strchr("<>|=", word[0])));
    header->swapped = word[0] == (NATIVE_ORDER == '<' ? '>' : '<');
    header->half = strcmp(code, "f2") == 0;
    const char *wanted = header->half ? "f4" : code;
    for (int dtype = WEFT_BOOL; dtype <= WEFT_C128; dtype++) {
        if (strcmp(wanted, type_codes[dtype]) == 0) {
            header->dtype = (weft_dtype)dtype;
            return WEFT_OK;
        }
    }
    return WEFT_FAIL(WEFT_ERROR_TYPE, "the file has type '%s', which is %s", word,
                     advice_for(code[0]));
}

static weft_status parse_order(parser *in, weft_npy_header *header)
{
    header->fortran_order = take(in, "True");
    return header->fortran_order || take(in, "False") ? WEFT_OK : expected(in, "True or False");
}

static weft_status parse_extent(parser *in, int64_t *extent)
{
    skip_space(in);
    const char *first = in->next;
    for (*extent = 0; in->next < in->end && *in->next >= '0' && *in->next <= '9'; in->next++)
        if (!weft_checked_multiply(*extent, 10, extent) ||
            !weft_checked_add(*extent, *in->next - '0', extent))
            return WEFT_FAIL(WEFT_ERROR_LIMIT, "an extent in the .npy header is over 2^63");
    if (in->next == first)
        return expected(in, "an extent");
    take(in, "L"); /* Python 2's long integer */
    return WEFT_OK;
}

static weft_status parse_shape(parser *in, weft_npy_header *header)
{
    if (!take(in, "("))
        return expected(in, "a tuple of extents");
    for (bool more = true; !take(in, ")"); more = take(in, ",")) {
        if (!more)
            return expected(in, "',' or ')'");
        if (header->order == WEFT_MAX_ORDER)
            return WEFT_FAIL(WEFT_ERROR_LIMIT, "the array has more than %d modes", WEFT_MAX_ORDER);
        WEFT_TRY(parse_extent(in, &header->extents[header->order++]));
    }
    return WEFT_OK;
}

static const struct {
    const char *key;
    weft_status (*parse)(parser *in, weft_npy_header *header);
} entries[] = {{"descr", parse_type}, {"fortran_order", parse_order}, {"shape", parse_shape}};

enum { ENTRIES = sizeof entries / sizeof *entries };

static weft_status parse_entry(parser *in, bool seen[ENTRIES], weft_npy_header *header)
{
    char key[WORD_SIZE];
    WEFT_TRY(parse_string(in, key));
    if (!take(in, ":"))
        return expected(in, "':'");
    for (int i = 0; i < ENTRIES; i++) {
        if (strcmp(key, entries[i].key) == 0 && !seen[i]) {
            seen[i] = true;
            return entries[i].parse(in, header);
        }
    }
    return WEFT_FAIL(WEFT_ERROR_FORMAT, "the .npy header has an unknown or repeated key '%s'", key);
}

/* Zero extents are left out of the product that is checked, since the strides must not overflow
 * either. */
static weft_status count_elements(weft_npy_header *header)
{
    int64_t bytes = (int64_t)weft_dtype_size(header->dtype);
    header->count = 1;
    for (int mode = 0; mode < header->order; mode++) {
        if (!weft_checked_multiply(bytes, weft_max(header->extents[mode], 1), &bytes))
            return WEFT_FAIL(WEFT_ERROR_LIMIT, "the shape in the .npy header is over 2^63 bytes");
        header->count *= header->extents[mode];
    }
    return WEFT_OK;
}

weft_status weft_npy_parse_header(const char *text, size_t length, weft_npy_header *header)
{
    parser in = {text, text, text + length};
    bool seen[ENTRIES] = {false};
    *header = (weft_npy_header){0};
    if (!take(&in, "{"))
        return expected(&in, "'{'");
    for (bool more = true; !take(&in, "}"); more = take(&in, ",")) {
        if (!more)
            return expected(&in, "',' or '}'");
        WEFT_TRY(parse_entry(&in, seen, header));
    }
    skip_space(&in);
    if (in.next != in.end)
        return expected(&in, "only padding");
    for (int i = 0; i < ENTRIES; i++)
        if (!seen[i])
            return WEFT_FAIL(WEFT_ERROR_FORMAT, "the .npy header lacks '%s'", entries[i].key);
    return count_elements(header);
}

size_t weft_npy_format_preamble(const weft_npy_header *header, char text[WEFT_NPY_PREAMBLE_SIZE])
{
    enum { START = WEFT_NPY_MAGIC_SIZE + 4, SIZE = WEFT_NPY_PREAMBLE_SIZE };
    size_t end = START;
    end += (size_t)snprintf(text + end, SIZE - end,
                            "{'descr': '%c%s', 'fortran_order': %s, 'shape': (",
                            weft_dtype_size(header->dtype) == 1 ? '|' : NATIVE_ORDER,
                            type_codes[header->dtype], header->fortran_order ? "True" : "False");
    for (int mode = 0; mode < header->order; mode++)
        end += (size_t)snprintf(text + end, SIZE - end, "%s%" PRId64, mode ? ", " : "",
                                header->extents[mode]);
    end += (size_t)snprintf(text + end, SIZE - end, "%s), }", header->order == 1 ? "," : "");

    size_t length = (size_t)weft_round_up((int64_t)end + 1, DATA_ALIGNMENT);
    memset(text + end, ' ', length - end);
    text[length - 1] = '\n';
    memcpy(text, WEFT_NPY_MAGIC "\1", WEFT_NPY_MAGIC_SIZE + 2);
    text[START - 2] = (char)((length - START) & 0xff);
    text[START - 1] = (char)((length - START) >> 8);
    return length;
}

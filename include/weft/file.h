/** @file
 * Tensors in files: NumPy's .npy, the Tensor Toolbox's .tns, and tables of text.
 *
 * - No locale takes part, and a number that is written reads back as the same number.
 * - Files hold no index offsets. A tensor that is read has offsets 0 and the layout of the file.
 * - Content that is malformed, ambiguous or missing fails with WEFT_ERROR_FORMAT. For text the
 *   message has the line and the column. Trouble with the file itself is WEFT_ERROR_IO.
 */
#ifndef WEFT_FILE_H
#define WEFT_FILE_H

#include <stdio.h>
#include <weft/tensor.h>

WEFT_BEGIN_DECLS

/** A file format. */
typedef enum weft_file_format {
    WEFT_FILE_UNKNOWN, /**< To be told from the content; for reading only. */
    WEFT_FILE_NPY,     /**< .npy: keeps the type and the shape. */
    WEFT_FILE_TNS,     /**< .tns: text that keeps the type and the shape. */
    WEFT_FILE_CSV,     /**< .csv: a vector or matrix, written with commas. */
    WEFT_FILE_TSV,     /**< .tsv: the same, written with tabs. */
    WEFT_FILE_TXT      /**< .txt: the same, written with spaces. */
} weft_file_format;

/** What a text file does not say by itself. All zeros, or a NULL pointer, means: find it out, and
 * fail where that would be a guess. None of it applies to .npy. */
typedef struct weft_text_options {
    weft_dtype dtype;     /**< The element type, in place of float64 or complex128. Floating types
                               round. A value that the type cannot hold is refused. */
    char separator;       /**< Between columns; ' ' is any run of spaces and tabs. */
    char decimal;         /**< '.' or ','. The other of the two then separates thousands. */
    char matrix_order;    /**< How a .tns `matrix` is listed: 'C' by rows, 'F' by columns. */
    bool keep_matrix;     /**< A table of one row or column has order 2, not 1. */
    int64_t skip_rows;    /**< Lines to pass over at the top. */
    int64_t skip_columns; /**< Columns of a table to pass over at the left. */
    int64_t columns;      /**< Columns to read after those, if not all: the rest are passed over. */
} weft_text_options;

/** The format that the extension of `path` stands for, in any letter case, or WEFT_FILE_UNKNOWN. */
WEFT_API weft_file_format weft_file_format_of(const char *path);

/** Reads a file, which may be a pipe. Its format is that of its extension, or else of its content.
 * The elements of a .npy file go straight into a new tensor, with no second copy. */
WEFT_API weft_status weft_load(const weft_context *ctx, const char *path,
                               const weft_text_options *options, weft_tensor **result);

/** weft_load() from a stream. It reads text to the end, and .npy only to the end of one array. */
WEFT_API weft_status weft_read(const weft_context *ctx, FILE *stream, weft_file_format format,
                               const weft_text_options *options, weft_tensor **result);

/** Writes a tensor or view of a numeric type to a file, in the format of its extension and in the
 * manner of weft_save_with(). A table needs an order of at most 2 and at least one element. */
WEFT_API weft_status weft_save(const weft_tensor *a, const char *path);

/** weft_save() for a multi-iterator. */
WEFT_API weft_status weft_iter_save(weft_iter a, const char *path);

/** weft_save() to a stream, which it flushes. Only a failure of the stream leaves partial output.
 */
WEFT_API weft_status weft_write(const weft_tensor *a, weft_file_format format, FILE *stream);

/** weft_write() for a multi-iterator. */
WEFT_API weft_status weft_iter_write(weft_iter a, weft_file_format format, FILE *stream);

/** Writes the content of a file, and leaves the stream open. */
typedef weft_status weft_writer(FILE *stream, void *user);

/** Has `writer` fill a temporary file, and renames that to `path` if all went well. After any
 * failure, or a kill, the old file is as it was. If `writer` fails, its status is returned,
 * and weft_last_error() stays as it left it.
 *
 * The new file takes over the old one's permissions, and a symbolic link is followed. A pipe or
 * device is written directly. */
WEFT_API weft_status weft_save_with(weft_writer *writer, void *user, const char *path);

WEFT_END_DECLS

#endif

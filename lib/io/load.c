#include "base/error.h"
#include "io/codecs.h"
#include "io/decode.h"
#include "io/npy_header.h"
#include "io/path.h"
#include "io/stream.h"
#include "runtime/touch.h"
#include "tensor/writable.h"

#include <string.h>
#include <weft/iter_algorithms.h>

weft_status weft_reading_allocate(weft_reading *reading, weft_dtype dtype, int order,
                                  const int64_t *extents, bool last_order, bool certain)
{
    weft_format format;
    weft_iter shape = {.dtype = dtype, .order = order, .extents = extents};
    WEFT_TRY(weft_format_init("shape", shape, last_order ? weft_last_order(order) : NULL, &format));
    WEFT_TRY(weft_tensor_allocate("elements", &reading->ctx->allocator, &format, &reading->tensor));
    if (certain)
        weft_touch_pages(reading->ctx, reading->tensor->data, reading->tensor->storage->bytes);
    return WEFT_OK;
}

static bool is_unset_or_among(char choice, const char *choices)
{
    return !choice || strchr(choices, choice);
}

static weft_status check_options(const weft_text_options *options)
{
    if (options->dtype && weft_dtype_size(options->dtype) == 0)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "the option 'dtype' is no numeric type");
    if (!is_unset_or_among(options->separator, ",;\t |:&"))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "the option 'separator' must be a tab, a space or one of , ; | : &");
    if (!is_unset_or_among(options->decimal, ".,"))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "the option 'decimal' must be '.' or ','");
    if (!is_unset_or_among(options->matrix_order, "CF"))
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "the option 'matrix-order' must be C or F");
    if (options->skip_rows < 0 || options->skip_columns < 0 || options->columns < 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "a number of rows or columns is negative");
    if (options->columns > INT64_MAX - options->skip_columns)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "the number of columns overflows");
    return WEFT_OK;
}

static weft_status read_text(weft_reading *reading, FILE *stream)
{
    weft_text text;
    WEFT_TRY(weft_text_decode(&reading->ctx->allocator, stream, &text));
    weft_cursor cursor = weft_cursor_start(text.bytes, reading->options.skip_rows);
    weft_status status;
    if (text.length == 0)
        status = WEFT_FAIL(WEFT_ERROR_FORMAT, "the file is empty");
    else if (reading->format == WEFT_FILE_TNS || weft_tns_recognise(cursor))
        status = weft_tns_read(reading, cursor);
    else
        status = weft_table_read(reading, cursor);
    weft_text_release(&reading->ctx->allocator, &text);
    return status;
}

/* One byte is all that can be put back into a pipe, and no UTF begins with that of .npy. */
static weft_status read_any(weft_reading *reading, FILE *stream)
{
    WEFT_TRY(check_options(&reading->options));
    if (reading->format == WEFT_FILE_UNKNOWN &&
        ungetc(getc(stream), stream) == (unsigned char)WEFT_NPY_MAGIC[0])
        reading->format = WEFT_FILE_NPY;
    return reading->format == WEFT_FILE_NPY ? weft_npy_read(reading, stream)
                                            : read_text(reading, stream);
}

static weft_status copy_into(const weft_context *ctx, const weft_tensor *read, weft_tensor *result)
{
    if (read->format.dtype != result->format.dtype)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "the file holds %s, but the result is %s",
                         weft_dtype_name(read->format.dtype),
                         weft_dtype_name(result->format.dtype));
    return weft_iter_copy(ctx, weft_tensor_iter(read), weft_tensor_iter(result));
}

/* Always through a new tensor, so that a result that exists is untouched by a failure. */
static weft_status read_result(const weft_context *ctx, FILE *stream, weft_file_format format,
                               const weft_text_options *options, weft_tensor **result)
{
    weft_reading reading = {.ctx = weft_context_resolve(ctx), .format = format};
    if (options)
        reading.options = *options;
    weft_status status = read_any(&reading, stream);
    if (status == WEFT_OK && !*result) {
        *result = reading.tensor;
        return WEFT_OK;
    }
    if (status == WEFT_OK)
        status = copy_into(ctx, reading.tensor, *result);
    weft_tensor_free(reading.tensor);
    return status;
}

weft_status weft_read(const weft_context *ctx, FILE *stream, weft_file_format format,
                      const weft_text_options *options, weft_tensor **result)
{
    WEFT_TRY(weft_require("read", "the stream", stream));
    WEFT_TRY(weft_require("read", "the result", result));
    if (*result)
        WEFT_TRY(weft_require_writable("read", "the result", *result));
    if ((unsigned)format > WEFT_FILE_TXT)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "read: %d is no format", (int)format);
    return weft_name_failure(read_result(ctx, stream, format, options, result), "read", NULL);
}

weft_status weft_load(const weft_context *ctx, const char *path, const weft_text_options *options,
                      weft_tensor **result)
{
    WEFT_TRY(weft_require("load", "the path", path));
    WEFT_TRY(weft_require("load", "the result", result));
    if (*result)
        WEFT_TRY(weft_require_writable("load", "the result", *result));
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return weft_name_failure(weft_system_failure("open the file"), "load", path);
    weft_status status = read_result(ctx, stream, weft_file_format_of(path), options, result);
    (void)fclose(stream);
    return weft_name_failure(status, "load", path);
}

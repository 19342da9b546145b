#include "mask.h"

#include "input.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The options for text hold for the mask too, but --dtype is the tensor's. */
static weft_tensor *read_as_it_is(const call *given, const char *operand)
{
    call plain = *given;
    plain.settings = allocate((size_t)given->setting_count, sizeof *plain.settings);
    plain.setting_count = 0;
    for (int i = 0; i < given->setting_count; i++)
        if (strcmp(given->settings[i].option->name, "dtype") != 0)
            plain.settings[plain.setting_count++] = given->settings[i];
    weft_tensor *read = input_read(&plain, operand, false);
    free(plain.settings);
    return read;
}

weft_tensor *mask_read(const call *given, const char *operand)
{
    weft_tensor *read = read_as_it_is(given, operand), *mask = NULL;
    if (weft_tensor_dtype(read) == WEFT_BOOL)
        return read;
    int64_t zeros, ones;
    check(weft_count(given->ctx, read, weft_int(0), &zeros));
    check(weft_count(given->ctx, read, weft_int(1), &ones));
    if (zeros + ones < weft_tensor_size(read))
        fail("the mask %s must hold 1 for an observed entry and 0 for a missing one, but has "
             "%" PRId64 " other values",
             operand, weft_tensor_size(read) - zeros - ones);
    check(weft_compare_scalar(given->ctx, read, weft_int(1), WEFT_EQUAL, &mask));
    weft_tensor_free(read);
    return mask;
}

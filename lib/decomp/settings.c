#include "decomp/settings.h"

#include "base/error.h"

#include <stdlib.h>

weft_status weft_decomp_settings_create(weft_decomp_settings **settings)
{
    WEFT_TRY(weft_require("decomp_settings_create", "settings", settings));
    weft_decomp_settings *made = calloc(1, sizeof *made);
    if (!made)
        return WEFT_FAIL(WEFT_ERROR_MEMORY, "decomp_settings_create: out of memory");
    *settings = made;
    return WEFT_OK;
}

void weft_decomp_settings_free(weft_decomp_settings *settings)
{
    free(settings);
}

weft_status weft_decomp_set_missing(weft_decomp_settings *settings, bool nan,
                                    const weft_tensor *mask)
{
    WEFT_TRY(weft_require("decomp_set_missing", "settings", settings));
    if (mask && weft_tensor_dtype(mask) != WEFT_BOOL)
        return WEFT_FAIL(
            WEFT_ERROR_TYPE,
            "decomp_set_missing: the mask is %s, but must be bool; convert it with copy",
            weft_dtype_name(weft_tensor_dtype(mask)));
    settings->skips_nan = nan;
    settings->mask = mask;
    return WEFT_OK;
}

weft_status weft_decomp_set_nonnegative(weft_decomp_settings *settings, int count, const int *modes)
{
    const char *operation = "decomp_set_nonnegative";
    WEFT_TRY(weft_require(operation, "settings", settings));
    weft_mode_set chosen = 0;
    if (count != WEFT_EVERY_MODE)
        WEFT_TRY(weft_gather_modes(operation, "modes", count, modes, WEFT_MAX_ORDER, &chosen));
    settings->all_nonnegative = count == WEFT_EVERY_MODE;
    settings->nonnegative = chosen;
    return WEFT_OK;
}

weft_status weft_decomp_set_starts(weft_decomp_settings *settings, int starts)
{
    WEFT_TRY(weft_require("decomp_set_starts", "settings", settings));
    if (starts < 1)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT,
                         "decomp_set_starts: starts is %d, but must be 1 or more", starts);
    settings->more_starts = starts - 1;
    return WEFT_OK;
}

weft_status weft_decomp_set_warning(weft_decomp_settings *settings, weft_decomp_warning *warning,
                                    void *user)
{
    WEFT_TRY(weft_require("decomp_set_warning", "settings", settings));
    settings->warning = warning;
    settings->user = user;
    return WEFT_OK;
}

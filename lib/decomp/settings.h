/* The inside of weft_decomp_settings. */
#ifndef WEFT_DECOMP_SETTINGS_H
#define WEFT_DECOMP_SETTINGS_H

#include "decomp/labelled.h"

#include <weft/decomp.h>

/* All zeros are the defaults. */
struct weft_decomp_settings {
    bool skips_nan;
    const weft_tensor *mask;
    bool all_nonnegative;
    weft_mode_set nonnegative;
    int more_starts; /* after the first */
    weft_decomp_warning *warning;
    void *user;
};

#endif

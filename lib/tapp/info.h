/* A tensor description. */
#ifndef WEFT_TAPP_INFO_H
#define WEFT_TAPP_INFO_H

#include "tapp/object.h"

#include <weft/types.h>

typedef struct weft_tapp_info {
    weft_tapp_object object;
    weft_dtype dtype;
    int order;
    struct weft_tapp_mode {
        int64_t extent, stride;
    } * modes;
} weft_tapp_info;

#endif

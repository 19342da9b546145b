#include "tapp/info.h"

#include <stdlib.h>

static void release(void *object)
{
    free(((weft_tapp_info *)object)->modes);
}

static TAPP_error describe(weft_tapp_info *made, TAPP_datatype type, int nmode,
                           const int64_t *extents, const int64_t *strides)
{
    static const weft_dtype dtypes[] = {[TAPP_F32] = WEFT_F32,
                                        [TAPP_F64] = WEFT_F64,
                                        [TAPP_C32] = WEFT_C64,
                                        [TAPP_C64] = WEFT_C128};
    if (type < TAPP_F32 || type > TAPP_C64)
        return WEFT_TAPP_TYPE;
    made->dtype = dtypes[type];
    WEFT_TAPP_TRY(TAPP_set_nmodes((TAPP_tensor_info)made, nmode));
    WEFT_TAPP_TRY(TAPP_set_extents((TAPP_tensor_info)made, extents));
    return TAPP_set_strides((TAPP_tensor_info)made, strides);
}

TAPP_error TAPP_create_tensor_info(TAPP_tensor_info *info, TAPP_datatype type, int nmode,
                                   const int64_t *extents, const int64_t *strides)
{
    weft_tapp_info *made = weft_tapp_allocate(WEFT_TAPP_INFO, sizeof *made, release);
    TAPP_error error = made ? describe(made, type, nmode, extents, strides) : WEFT_TAPP_MEMORY;
    return weft_tapp_publish(made, error, info);
}

TAPP_error TAPP_destroy_tensor_info(TAPP_tensor_info info)
{
    return weft_tapp_destroy(info, WEFT_TAPP_INFO);
}

int TAPP_get_nmodes(TAPP_tensor_info info)
{
    void *object;
    return weft_tapp_find(info, WEFT_TAPP_INFO, &object) ? -1 : ((weft_tapp_info *)object)->order;
}

TAPP_error TAPP_set_nmodes(TAPP_tensor_info info, int nmodes)
{
    void *object;
    WEFT_TAPP_TRY(weft_tapp_find(info, WEFT_TAPP_INFO, &object));
    weft_tapp_info *found = object;
    if (nmodes < 0)
        return WEFT_TAPP_NEGATIVE_ORDER;
    if (nmodes > found->order) {
        void *modes = realloc(found->modes, (size_t)nmodes * sizeof *found->modes);
        if (!modes)
            return WEFT_TAPP_MEMORY;
        found->modes = modes;
    }
    for (int mode = found->order; mode < nmodes; mode++)
        found->modes[mode] = (struct weft_tapp_mode){1, 0};
    found->order = nmodes;
    return WEFT_TAPP_OK;
}

/* Finds a description, and checks that there is an array if it has modes. */
static TAPP_error find_with(TAPP_tensor_info info, const int64_t *array, weft_tapp_info **found)
{
    void *object;
    WEFT_TAPP_TRY(weft_tapp_find(info, WEFT_TAPP_INFO, &object));
    *found = object;
    return array || (*found)->order == 0 ? WEFT_TAPP_OK : WEFT_TAPP_NULL;
}

void TAPP_get_extents(TAPP_tensor_info info, int64_t *extents)
{
    weft_tapp_info *found;
    if (find_with(info, extents, &found) == WEFT_TAPP_OK)
        for (int mode = 0; mode < found->order; mode++)
            extents[mode] = found->modes[mode].extent;
}

TAPP_error TAPP_set_extents(TAPP_tensor_info info, const int64_t *extents)
{
    weft_tapp_info *found;
    WEFT_TAPP_TRY(find_with(info, extents, &found));
    for (int mode = 0; mode < found->order; mode++)
        if (extents[mode] < 0)
            return WEFT_TAPP_NEGATIVE_EXTENT;
    for (int mode = 0; mode < found->order; mode++)
        found->modes[mode].extent = extents[mode];
    return WEFT_TAPP_OK;
}

void TAPP_get_strides(TAPP_tensor_info info, int64_t *strides)
{
    weft_tapp_info *found;
    if (find_with(info, strides, &found) == WEFT_TAPP_OK)
        for (int mode = 0; mode < found->order; mode++)
            strides[mode] = found->modes[mode].stride;
}

TAPP_error TAPP_set_strides(TAPP_tensor_info info, const int64_t *strides)
{
    weft_tapp_info *found;
    WEFT_TAPP_TRY(find_with(info, strides, &found));
    for (int mode = 0; mode < found->order; mode++)
        found->modes[mode].stride = strides[mode];
    return WEFT_TAPP_OK;
}

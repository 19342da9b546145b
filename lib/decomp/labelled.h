/* A description of a tensor with a label on each mode, which holds its own extents and strides. */
#ifndef WEFT_DECOMP_LABELLED_H
#define WEFT_DECOMP_LABELLED_H

#include <weft/iter.h>

/* A mode of A is its own label. WEFT_COLUMN is for components, and WEFT_BOND for those of the
 * core before in a train. Adding WEFT_TWIN to a label gives a
 * second one for the same mode. */
enum { WEFT_COLUMN = WEFT_MAX_ORDER, WEFT_BOND, WEFT_TWIN = 2 * WEFT_MAX_ORDER };

/* A bit for each mode. */
typedef uint64_t weft_mode_set;

static inline weft_mode_set weft_only(int mode)
{
    return UINT64_C(1) << mode;
}

static inline bool weft_has(weft_mode_set modes, int label)
{
    return label < WEFT_MAX_ORDER && (modes >> label & 1);
}

/* Refuses a list with a mode twice, or one that is not below `order`. */
weft_status weft_gather_modes(const char *operation, const char *name, int count, const int *modes,
                              int order, weft_mode_set *set);

typedef struct weft_labelled {
    void *data;
    weft_dtype dtype;
    int order;
    int labels[WEFT_MAX_ORDER];
    int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
    bool conjugate; /* in a product */
} weft_labelled;

static inline bool weft_is_single(weft_dtype dtype)
{
    return dtype == WEFT_F32 || dtype == WEFT_C64;
}

static inline bool weft_is_complex(weft_dtype dtype)
{
    return dtype == WEFT_C64 || dtype == WEFT_C128;
}

static inline weft_iter weft_labelled_iter(const weft_labelled *x)
{
    return (weft_iter){x->data, x->dtype, x->order, x->extents, x->strides, 0};
}

static inline void weft_labelled_add(weft_labelled *x, int label, int64_t extent, int64_t stride)
{
    x->labels[x->order] = label;
    x->extents[x->order] = extent;
    x->strides[x->order++] = stride;
}

/* Each mode is its own label. */
weft_labelled weft_labelled_of(weft_iter iter);

/* Contiguous elements under the label WEFT_COLUMN. */
weft_labelled weft_labelled_vector(void *data, weft_dtype dtype, int64_t count);

/* The number of elements, in a type that cannot overflow. */
double weft_labelled_size(const weft_labelled *x);

/* Keeps `count` indices of the mode at `position`, starting at `first`. */
void weft_labelled_cut(weft_labelled *x, int position, int64_t first, int64_t count);

/* Lists the positions of the modes by the magnitude of their strides, smallest first. */
void weft_labelled_layout(const weft_labelled *x, int *positions);

#endif

#include "decomp/gram.h"

#include "base/arithmetic.h"
#include "decomp/boxes.h"

/* A contraction mirrors half of a Gram matrix only if it overwrites it. For adding to one, panels
 * of columns skip most of the upper triangle. Narrower ones would spend more on reading the tensor
 * again than they save. The width is a multiple of every tile's. */
enum { LEAST_PANEL = 72, MOST_PANELS = 8, PANEL_UNIT = 24 };

/* Modes of extent 1 are left out, so that even two copies of the others fit into one tensor. */
weft_labelled weft_matrix_over(const weft_labelled *x, weft_mode_set side, double *data,
                               int64_t columns)
{
    weft_labelled matrix = {.data = data, .dtype = WEFT_F64};
    int64_t rows = 1;
    for (int mode = 0; mode < x->order; mode++)
        if (weft_has(side, mode) && x->extents[mode] > 1) {
            weft_labelled_add(&matrix, mode, x->extents[mode], rows);
            rows *= x->extents[mode];
        }
    weft_labelled_add(&matrix, WEFT_COLUMN, columns, rows);
    return matrix;
}

static weft_status add_panels(weft_job *job, const weft_labelled *x, const weft_labelled *twin,
                              int mode, double beta, const weft_labelled *gram)
{
    int64_t size = x->extents[mode];
    int64_t panels = weft_min(weft_max(size / LEAST_PANEL, 1), MOST_PANELS);
    int64_t width = weft_round_up(weft_divide_up(size, panels), PANEL_UNIT);
    for (int64_t first = 0; first < size; first += width) {
        weft_labelled rows = *x, columns = *twin, panel = *gram;
        weft_labelled_cut(&rows, mode, first, size - first);
        weft_labelled_cut(&panel, 0, first, size - first);
        weft_labelled_cut(&columns, mode, first, weft_min(width, size - first));
        weft_labelled_cut(&panel, 1, first, weft_min(width, size - first));
        WEFT_TRY(weft_job_update(job, 1, &rows, &columns, beta, &panel));
    }
    return WEFT_OK;
}

static weft_status add_gram(weft_job *job, const weft_labelled *x, weft_mode_set side, double beta,
                            double *data)
{
    weft_labelled twin = *x, gram = weft_matrix_over(x, side, data, 1);
    int count = --gram.order;
    int64_t size = gram.strides[count];
    for (int position = 0; position < count; position++) {
        int mode = gram.labels[position];
        twin.labels[mode] += WEFT_TWIN;
        weft_labelled_add(&gram, twin.labels[mode], x->extents[mode],
                          gram.strides[position] * size);
    }
    if (count == 1 && beta != 0)
        return add_panels(job, x, &twin, gram.labels[0], beta, &gram);
    return weft_job_update(job, 1, x, &twin, beta, &gram);
}

/* The columns of the basis take the place of the side's first mode. */
static weft_status add_rotated_gram(weft_job *job, const weft_labelled *x, weft_mode_set side,
                                    const weft_labelled *basis, double beta, double *gram)
{
    int first = __builtin_ctzll(side);
    weft_labelled rotated = *x;
    for (int mode = 0; mode < x->order; mode++)
        if (weft_has(side, mode)) {
            rotated.labels[mode] = mode == first ? WEFT_COLUMN : mode + WEFT_TWIN;
            rotated.extents[mode] = mode == first ? basis->extents[basis->order - 1] : 1;
        }
    WEFT_TRY(weft_job_place(job, &rotated));
    WEFT_TRY(weft_job_contract(job, x, basis, &rotated));
    rotated.labels[first] = first;
    return add_gram(job, &rotated, weft_only(first), beta, gram);
}

weft_status weft_gram(weft_fitting *fit, const weft_labelled *x, weft_mode_set side,
                      const weft_labelled *basis, double *gram)
{
    weft_job *job = &fit->job;
    bool usable = x->dtype == WEFT_F64 && fit->scale == 1;
    if (usable && !basis)
        return add_gram(job, x, side, 0, gram);
    int mark = job->taken;
    double beta = 0;
    weft_box_walk walk;
    weft_box_walk_start(&walk, x, side);
    do {
        weft_labelled box = walk.box;
        if (!usable)
            WEFT_TRY(weft_job_convert(job, &walk.box, WEFT_F64, fit->scale, &box));
        WEFT_TRY(basis ? add_rotated_gram(job, &box, side, basis, beta, gram)
                       : add_gram(job, &box, side, beta, gram));
        beta = 1;
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    return WEFT_OK;
}

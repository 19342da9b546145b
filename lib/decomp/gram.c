#include "decomp/gram.h"

#include "base/arithmetic.h"
#include "decomp/boxes.h"

/* A contraction mirrors half of a Gram matrix only if it overwrites it. For adding to one, panels
 * of columns skip most of the upper triangle. Narrower ones would spend more on reading the tensor
 * again than they save. The width is a multiple of every tile's. */
enum { LEAST_PANEL = 72, MOST_PANELS = 8, PANEL_UNIT = 24 };

/* Modes of extent 1 are left out, so that even two copies of the others fit into one tensor. */
weft_labelled weft_matrix_over(const weft_job *job, const weft_labelled *x, weft_mode_set side,
                               double *data, int64_t columns)
{
    weft_labelled matrix = {.data = data, .dtype = weft_wide_type(job)};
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
    weft_labelled twin = *x, gram = weft_matrix_over(job, x, side, data, 1);
    twin.conjugate = true;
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

weft_labelled weft_with_columns(const weft_labelled *x, weft_mode_set side, int64_t columns)
{
    int first = __builtin_ctzll(side);
    weft_labelled product = *x;
    for (int mode = 0; mode < x->order; mode++)
        if (weft_has(side, mode)) {
            product.labels[mode] = mode == first ? WEFT_COLUMN : mode + WEFT_TWIN;
            product.extents[mode] = mode == first ? columns : 1;
        }
    return product;
}

static void mirror(const weft_job *job, int64_t size, double *gram)
{
    const int64_t parts = weft_parts(job);
    for (int64_t j = 0; j < size; j++)
        for (int64_t i = 0; i < j; i++)
            for (int64_t part = 0; part < parts; part++)
                gram[(i + j * size) * parts + part] =
                    (part ? -1 : 1) * gram[(j + i * size) * parts + part];
}

weft_status weft_gram(weft_fitting *fit, const weft_labelled *x, weft_mode_set side, double *gram)
{
    weft_job *job = &fit->job;
    bool usable = !weft_is_single(x->dtype) && fit->scale == 1;
    if (usable && !weft_gaps_lie_in(&fit->gaps, x))
        return add_gram(job, x, side, 0, gram);
    int mark = job->taken;
    double beta = 0;
    weft_box_walk walk;
    weft_box_walk_start(&walk, x, side);
    do {
        weft_labelled read, box;
        WEFT_TRY(weft_gaps_read(job, &fit->gaps, &walk, &read));
        if (!usable)
            WEFT_TRY(weft_job_convert(job, &read, weft_wide_type(job), fit->scale, &box));
        WEFT_TRY(add_gram(job, usable ? &read : &box, side, beta, gram));
        beta = 1;
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    weft_labelled column = weft_matrix_over(job, x, side, gram, 1);
    mirror(job, column.strides[column.order - 1], gram);
    return WEFT_OK;
}

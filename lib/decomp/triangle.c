#include "decomp/orthogonal.h"
#include "decomp/singular.h"
#include "decomp/spectrum.h"

#include <string.h>

/* The same box with the modes of the side last, so that they become the columns. */
static weft_labelled side_last(const weft_labelled *box, weft_mode_set side)
{
    weft_labelled turned = {.data = box->data, .dtype = box->dtype};
    int layout[WEFT_MAX_ORDER];
    weft_labelled_layout(box, layout);
    for (int level = 0; level < box->order; level++)
        if (!weft_has(side, layout[level]))
            weft_labelled_add(&turned, layout[level], box->extents[layout[level]],
                              box->strides[layout[level]]);
    for (int mode = 0; mode < box->order; mode++)
        if (weft_has(side, mode))
            weft_labelled_add(&turned, mode, box->extents[mode], box->strides[mode]);
    return turned;
}

static weft_status reduce(weft_fitting *fit, const weft_spectrum *found, double *triangle)
{
    weft_job *job = &fit->job;
    int mark = job->taken;
    memset(triangle, 0, weft_wide_bytes(job, found->size * found->size));
    weft_box_walk walk;
    weft_box_walk_start(&walk, found->x, found->side);
    do {
        weft_labelled box;
        double *rows;
        WEFT_TRY(weft_gaps_read(job, &fit->gaps, &walk, &box));
        box = side_last(&box, found->side);
        WEFT_TRY(weft_job_flatten(job, &box, found->scale, &rows));
        WEFT_TRY(weft_extend_triangle(job, found->size, triangle,
                                      (int64_t)weft_labelled_size(&box) / found->size, rows));
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    return WEFT_OK;
}

/* The triangle is that of X transposed but not conjugated, so the vectors are the rows of `right`
 * as they stand. */
weft_status weft_spectrum_by_triangle(weft_fitting *fit, weft_spectrum *found)
{
    weft_job *job = &fit->job;
    const int64_t size = found->size, parts = weft_parts(job);
    WEFT_TRY(weft_job_matrix(job, size, size, &found->vectors));
    WEFT_TRY(weft_job_matrix(job, size, 1, &found->values));
    int mark = job->taken;
    WEFT_TRY(reduce(fit, found, found->vectors));
    weft_labelled triangle = weft_wide_matrix(job, found->vectors, 0, size, 1, size);
    weft_singular whole;
    WEFT_TRY(weft_decompose_matrix(job, &triangle, 1, &whole));
    found->count = size;
    found->trace = found->noise = 0;
    for (int64_t j = 0; j < size; j++) {
        found->trace += found->values[j] = whole.values[j] * whole.values[j];
        for (int64_t i = 0; i < size; i++)
            memcpy(found->vectors + (i + j * size) * parts, whole.right + (j + i * size) * parts,
                   weft_wide_bytes(job, 1));
    }
    job->taken = mark;
    return WEFT_OK;
}

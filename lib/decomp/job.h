/* The memory and the plans of one call. Sweeps repeat the same steps, so after the first few they
 * neither allocate nor plan. */
#ifndef WEFT_DECOMP_JOB_H
#define WEFT_DECOMP_JOB_H

#include "base/error.h"
#include "decomp/labelled.h"
#include "decomp/numbers.h"

#include <weft/tensor.h>

/* A few for each mode. */
enum { WEFT_JOB_BLOCKS = 8 * WEFT_MAX_ORDER };

/* Set the first two members, and leave the rest zero. */
typedef struct weft_job {
    const char *operation;
    const weft_context *ctx;
    bool is_complex; /* the wide type, in which small matrices are kept, is then complex double */
    int taken;       /* the blocks in use: restore an earlier value to give the later ones back */
    int kept;        /* blocks at the far end, which last as long as the job */
    weft_tensor *blocks[WEFT_JOB_BLOCKS];
    struct weft_known_plan *plans;
    unsigned planned;
} weft_job;

/* The doubles in a wide element. */
static inline int64_t weft_parts(const weft_job *job)
{
    return job->is_complex ? 2 : 1;
}

static inline weft_dtype weft_wide_type(const weft_job *job)
{
    return job->is_complex ? WEFT_C128 : WEFT_F64;
}

static inline size_t weft_wide_bytes(const weft_job *job, int64_t count)
{
    return (size_t)(count * weft_parts(job)) * sizeof(double);
}

/* A column-major matrix of the wide type. */
weft_labelled weft_wide_matrix(const weft_job *job, double *data, int row_label, int64_t rows,
                               int column_label, int64_t columns);

/* Memory that is not cleared, until `taken` is restored or until the job ends. */
weft_status weft_job_take(weft_job *job, double bytes, void **memory);
weft_status weft_job_keep(weft_job *job, double bytes, void **memory);
weft_status weft_job_matrix(weft_job *job, int64_t rows, int64_t columns, double **matrix);

/* Gives back the block that was taken before the last. */
void weft_job_drop_previous(weft_job *job);

/* Takes memory for x, and closes the gaps in its strides while keeping their order. */
weft_status weft_job_place(weft_job *job, weft_labelled *x);

/* A copy of x in new memory, of this type and multiplied by `scale`. */
weft_status weft_job_convert(weft_job *job, const weft_labelled *x, weft_dtype dtype, double scale,
                             weft_labelled *copy);

/* A copy of x in the wide type with its first mode fastest, multiplied by `scale`. */
weft_status weft_job_flatten(weft_job *job, const weft_labelled *x, double scale, double **copy);

/* c = alpha * a * b + beta * c */
weft_status weft_job_update(weft_job *job, double alpha, const weft_labelled *a,
                            const weft_labelled *b, double beta, const weft_labelled *c);

static inline weft_status weft_job_contract(weft_job *job, const weft_labelled *a,
                                            const weft_labelled *b, const weft_labelled *c)
{
    return weft_job_update(job, 1, a, b, 0, c);
}

/* Frees everything and returns `status`, whose message then begins with the operation. */
weft_status weft_job_end(weft_job *job, weft_status status);

#endif

/* The first look at a tensor with gaps. */
#include "decomp/gaps.h"
#include "decomp/results.h"
#include "decomp/values.h"

#include <math.h>
#include <weft/iter_algorithms.h>

/* A tensor of up to so many bytes is filled once for each sweep, in a copy. */
enum { SMALL_BYTES = 16 << 20 };

typedef struct survey {
    double norm, count, sum[2];
    weft_labelled seen[WEFT_MAX_ORDER]; /* for each mode, how many entries each slice has */
} survey;

static weft_status count_slices(weft_job *job, const weft_box_walk *walk,
                                const weft_labelled *marks, survey *found)
{
    static const float narrow[2] = {1, 0};
    static const double wide[2] = {1, 0};
    weft_labelled one = {.data = weft_is_single(marks->dtype) ? (void *)narrow : (void *)wide,
                         .dtype = marks->dtype};
    for (int mode = 0; mode < marks->order; mode++) {
        weft_labelled part = found->seen[mode];
        weft_labelled_cut(&part, 0, walk->origin[mode], marks->extents[mode]);
        WEFT_TRY(weft_job_update(job, 1, marks, &one, 1, &part));
    }
    weft_scalar count;
    WEFT_TRY(weft_iter_sum(job->ctx, weft_labelled_iter(marks), &count));
    found->count += count.as.c128[0];
    return WEFT_OK;
}

static weft_status survey_box(weft_job *job, const weft_gaps *gaps, const weft_box_walk *walk,
                              survey *found)
{
    weft_labelled observed = walk->box, marks = walk->box;
    WEFT_TRY(weft_job_place(job, &observed));
    WEFT_TRY(weft_job_place(job, &marks));
    weft_iter entries = weft_labelled_iter(&observed);
    WEFT_TRY(weft_iter_fill(job->ctx, weft_int(0), entries));
    WEFT_TRY(weft_gaps_merge(job, gaps, walk, &observed, &marks, true));
    double norm;
    weft_scalar sum;
    WEFT_TRY(weft_finite_norm(job, "A", entries, walk->origin, ", where it is observed", &norm));
    WEFT_TRY(weft_iter_sum(job->ctx, entries, &sum));
    found->norm = hypot(found->norm, norm);
    found->sum[0] += sum.as.c128[0];
    found->sum[1] += job->is_complex ? sum.as.c128[1] : 0;
    return count_slices(job, walk, &marks, found);
}

static weft_status warn_of_empty_slices(const weft_job *job, const weft_decomp_settings *settings,
                                        int mode, const weft_labelled *seen)
{
    int64_t count, first;
    bool found;
    WEFT_TRY(weft_iter_count(job->ctx, weft_labelled_iter(seen), weft_int(0), &count));
    WEFT_TRY(weft_iter_find(job->ctx, weft_labelled_iter(seen), weft_int(0), &found, &first));
    if (!found || !settings->warning)
        return WEFT_OK;
    char others[48] = "", message[200];
    if (count > 1)
        (void)snprintf(others, sizeof others, " (and %" PRId64 " more)", count - 1);
    (void)snprintf(message, sizeof message,
                   "slice %" PRId64 " of mode %d%s has no observed entry, so the data say nothing "
                   "of its row in factor %d",
                   first, mode, others, mode);
    settings->warning(message, settings->user);
    return WEFT_OK;
}

static weft_status take_survey(weft_job *job, const weft_gaps *gaps, survey *found)
{
    const weft_labelled *a = &gaps->given;
    for (int mode = 0; mode < a->order; mode++) {
        found->seen[mode] = (weft_labelled){.dtype = a->dtype};
        weft_labelled_add(&found->seen[mode], mode, a->extents[mode], 1);
        WEFT_TRY(weft_job_place(job, &found->seen[mode]));
        WEFT_TRY(weft_iter_fill(job->ctx, weft_int(0), weft_labelled_iter(&found->seen[mode])));
    }
    int mark = job->taken;
    weft_box_walk walk;
    weft_box_walk_start(&walk, a, 0);
    do {
        WEFT_TRY(survey_box(job, gaps, &walk, found));
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    if (found->count == 0)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: no entry of A is observed%s", job->operation,
                         gaps->mask.data ? "; a mask is true for the observed ones" : "");
    return weft_check_norm(job, "A", a->dtype, found->norm);
}

weft_status weft_gaps_open(weft_job *job, const weft_decomp_settings *settings, weft_labelled *a,
                           weft_gaps *gaps, double *norm)
{
    WEFT_TRY(weft_check_like(job->operation, "the mask", settings->mask, WEFT_BOOL, a->order,
                             a->extents));
    gaps->skips_nan = settings->skips_nan;
    gaps->given = *a;
    if (settings->mask)
        gaps->mask = weft_labelled_of(weft_tensor_iter(settings->mask));
    int mark = job->taken;
    void *memory;
    WEFT_TRY(weft_job_take(job, sizeof(survey), &memory));
    survey *found = memory;
    found->norm = found->count = found->sum[0] = found->sum[1] = 0;
    WEFT_TRY(take_survey(job, gaps, found));
    for (int mode = 0; mode < a->order; mode++)
        WEFT_TRY(warn_of_empty_slices(job, settings, mode, &found->seen[mode]));
    *norm = found->norm;
    gaps->present = found->count < weft_labelled_size(a);
    gaps->share = 1 - found->count / weft_labelled_size(a);
    /* The sum of finite entries may overflow, and then any constant will do. */
    double mean[] = {found->sum[0] / found->count, found->sum[1] / found->count};
    if (!isfinite(mean[0] + mean[1]))
        mean[0] = mean[1] = 0;
    gaps->constant = weft_complex(mean[0], mean[1]);
    double filling = hypot(mean[0], mean[1]) * sqrt(weft_labelled_size(a) - found->count);
    WEFT_TRY(weft_check_norm(job, "A with its gaps filled", a->dtype, hypot(*norm, filling)));
    job->taken = mark;
    if (!gaps->present || weft_labelled_size(a) * (double)weft_dtype_size(a->dtype) > SMALL_BYTES)
        return WEFT_OK;
    WEFT_TRY(weft_job_place(job, a));
    gaps->whole = *a;
    return weft_gaps_forget(job, gaps);
}

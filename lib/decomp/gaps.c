#include "decomp/gaps.h"

#include <math.h>
#include <string.h>
#include <weft/iter_algorithms.h>

/* The operands of a merge. The change lies at a fixed distance from the filled box. */
enum { FILLED, GIVEN, MASK, OPERANDS };

typedef struct merging {
    bool skips_nan, marks;
    ptrdiff_t to_change; /* in bytes; 0 for none */
} merging;

/* It selects by bits, since a branch on gaps that lie at random is mostly guessed wrong. */
#define DEFINE_MERGE(name, real, word, parts)                                                      \
    static bool name(const weft_stride_iter *fibers, int64_t length, int worker, void *user)       \
    {                                                                                              \
        (void)worker;                                                                              \
        const merging how = *(const merging *)user;                                                \
        const unsigned char *mask = fibers[MASK].base;                                             \
        const char *given = fibers[GIVEN].base;                                                    \
        char *filled = fibers[FILLED].base;                                                        \
        const int64_t size = (parts) * (int64_t)sizeof(real), mask_step = fibers[MASK].stride;     \
        const int64_t given_step = fibers[GIVEN].stride * size,                                    \
                      step = fibers[FILLED].stride * size;                                         \
        for (; length > 0; length--, mask += mask_step, given += given_step, filled += step) {     \
            real old[parts], now[parts];                                                           \
            word old_bits[parts], bits[parts];                                                     \
            memcpy(now, given, sizeof now);                                                        \
            memcpy(old, filled, sizeof old);                                                       \
            memcpy(bits, now, sizeof bits);                                                        \
            memcpy(old_bits, old, sizeof bits);                                                    \
            word seen = (*mask != 0) & !(how.skips_nan & isunordered(now[0], now[(parts)-1]));     \
            for (int part = 0; part < (parts); part++)                                             \
                bits[part] = (bits[part] & -seen) | (old_bits[part] & (seen - 1));                 \
            memcpy(filled, bits, sizeof bits);                                                     \
            memcpy(now, bits, sizeof now);                                                         \
            for (int part = 0; part < (parts); part++)                                             \
                now[part] = how.marks ? (real)(part == 0 && seen) : now[part] - old[part];         \
            if (how.to_change)                                                                     \
                memcpy(filled + how.to_change, now, sizeof now);                                   \
        }                                                                                          \
        return true;                                                                               \
    }

DEFINE_MERGE(merge_f32, float, uint32_t, 1)
DEFINE_MERGE(merge_f64, double, uint64_t, 1)
DEFINE_MERGE(merge_c64, float, uint32_t, 2)
DEFINE_MERGE(merge_c128, double, uint64_t, 2)

/* The part of x that goes with the walk's box. Its labels say which modes it has. */
static weft_labelled part_at(const weft_box_walk *walk, const weft_labelled *x)
{
    weft_labelled part = *x;
    for (int position = 0; position < x->order; position++) {
        int label = x->labels[position];
        if (label < walk->box.order)
            weft_labelled_cut(&part, position, walk->origin[label], walk->box.extents[label]);
    }
    return part;
}

weft_status weft_gaps_merge(const weft_job *job, const weft_gaps *gaps, const weft_box_walk *walk,
                            const weft_labelled *filled, const weft_labelled *change, bool marks)
{
    static weft_fiber_function *const functions[2][2] = {{merge_f64, merge_f32},
                                                         {merge_c128, merge_c64}};
    static const bool observed = true;
    weft_labelled mask = walk->box;
    mask.data = (void *)&observed;
    mask.dtype = WEFT_BOOL;
    memset(mask.strides, 0, sizeof mask.strides);
    if (gaps->mask.data)
        mask = part_at(walk, &gaps->mask);
    weft_iter operands[OPERANDS] = {weft_labelled_iter(filled), weft_labelled_iter(&walk->box),
                                    weft_labelled_iter(&mask)};
    merging how = {gaps->skips_nan, marks,
                   change ? (ptrdiff_t)((uintptr_t)change->data - (uintptr_t)filled->data) : 0};
    return weft_iter_for_each_fiber(job->ctx, OPERANDS, operands, WEFT_ANY_MODE,
                                    functions[job->is_complex][weft_is_single(filled->dtype)], &how,
                                    WEFT_PARALLEL);
}

static weft_status fill(weft_job *job, const weft_gaps *gaps, const weft_box_walk *walk,
                        const weft_labelled *filled, const weft_labelled *change)
{
    int mark = job->taken;
    if (gaps->has_model)
        WEFT_TRY(weft_model_expand_box(job, &gaps->model, walk, 1, 0, filled));
    else
        WEFT_TRY(weft_iter_fill(job->ctx, gaps->constant, weft_labelled_iter(filled)));
    job->taken = mark;
    return weft_gaps_merge(job, gaps, walk, filled, change, false);
}

weft_status weft_gaps_read(weft_job *job, const weft_gaps *gaps, const weft_box_walk *walk,
                           weft_labelled *box)
{
    *box = walk->box;
    if (!weft_gaps_lie_in(gaps, walk->whole))
        return WEFT_OK;
    WEFT_TRY(weft_job_place(job, box));
    return fill(job, gaps, walk, box, NULL);
}

/* The inner modes of a box are whole, so its part of the copy has the strides of a box alone. */
static weft_status refill(weft_job *job, const weft_gaps *gaps, double *distance)
{
    int mark = job->taken;
    weft_box_walk walk;
    weft_box_walk_start(&walk, &gaps->given, 0);
    do {
        weft_labelled filled = walk.box, change = walk.box;
        double norm;
        if (weft_gaps_are_whole(gaps))
            filled = part_at(&walk, &gaps->whole);
        else
            WEFT_TRY(weft_job_place(job, &filled));
        WEFT_TRY(weft_job_place(job, &change));
        WEFT_TRY(fill(job, gaps, &walk, &filled, distance ? &change : NULL));
        if (distance) {
            WEFT_TRY(weft_iter_norm(job->ctx, weft_labelled_iter(&change), &norm));
            *distance = hypot(*distance, norm);
        }
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    return WEFT_OK;
}

weft_status weft_gaps_forget(weft_job *job, weft_gaps *gaps)
{
    gaps->has_model = false;
    return weft_gaps_are_whole(gaps) ? refill(job, gaps, NULL) : WEFT_OK;
}

weft_status weft_gaps_adopt(weft_job *job, weft_gaps *gaps, const weft_model *model,
                            double *distance)
{
    WEFT_TRY(weft_model_assign(job, model, &gaps->model));
    gaps->has_model = true;
    if (distance)
        *distance = 0;
    return distance || weft_gaps_are_whole(gaps) ? refill(job, gaps, distance) : WEFT_OK;
}

/* Whether an earlier box has written the same part of the result. */
static bool continues_sum(const weft_box_walk *walk, const weft_labelled *result)
{
    weft_mode_set kept = 0;
    for (int position = 0; position < result->order; position++)
        kept |= result->labels[position] < WEFT_COLUMN ? weft_only(result->labels[position]) : 0;
    for (int mode = 0; mode < walk->box.order; mode++)
        if (walk->origin[mode] > 0 && !weft_has(kept, mode))
            return true;
    return false;
}

weft_status weft_gaps_contract(weft_job *job, const weft_gaps *gaps, double alpha,
                               const weft_labelled *x, const weft_labelled *other,
                               const weft_labelled *result)
{
    if (!gaps || !weft_gaps_lie_in(gaps, x))
        return weft_job_update(job, alpha, x, other, 0, result);
    int mark = job->taken;
    weft_box_walk walk;
    weft_box_walk_start(&walk, x, 0);
    do {
        weft_labelled box, factor = part_at(&walk, other), sum = part_at(&walk, result);
        WEFT_TRY(weft_gaps_read(job, gaps, &walk, &box));
        WEFT_TRY(weft_job_update(job, alpha, &box, &factor, continues_sum(&walk, result), &sum));
        job->taken = mark;
    } while (weft_box_walk_next(&walk));
    return WEFT_OK;
}

#include "decomp/nonnegative.h"

#include <math.h>
#include <weft/iter_algorithms.h>

enum { MOST_ROUNDS = 50 };

/* A row is left once a round changes it by this part of what the first did, in squares. */
static const double settled = 1e-4;

/* The rows are problems of their own, so each may go to any thread. */
static bool improve_row(const weft_stride_iter *fibers, int64_t rank, int worker, void *user)
{
    (void)worker;
    const double *normal = user;
    double *residual = fibers[0].base, *row = fibers[1].base, first = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        double changes = 0;
        for (int64_t j = 0; j < rank; j++) {
            double *entry = &row[j * fibers[1].stride];
            double best = *entry + residual[j] / normal[j + j * rank];
            double change = (best > 0 ? best : 0) - *entry;
            if (change == 0)
                continue;
            *entry = best > 0 ? best : 0;
            weft_add_scaled(rank, residual, -change, normal + j * rank);
            changes += change * change;
        }
        first = round == 0 ? changes : first;
        if (changes <= settled * first)
            break;
    }
    return true;
}

weft_status weft_improve_nonnegative(weft_job *job, const weft_labelled *normal,
                                     const weft_labelled *sides, const weft_labelled *factor)
{
    int mark = job->taken;
    weft_labelled residual = *factor, other = *factor;
    residual.strides[0] = 2;
    residual.strides[1] = 1;
    other.labels[1] = normal->labels[0];
    WEFT_TRY(weft_job_place(job, &residual));
    weft_iter operands[] = {weft_labelled_iter(&residual), weft_labelled_iter(factor)};
    WEFT_TRY(weft_iter_copy(job->ctx, weft_labelled_iter(sides), operands[0]));
    WEFT_TRY(weft_job_update(job, -1, &other, normal, 1, &residual));
    job->taken = mark;
    return weft_iter_for_each_fiber(job->ctx, 2, operands, 1, improve_row, normal->data,
                                    WEFT_PARALLEL);
}

/* One input and no sum: a scaled copy, which the elementwise operations do and split themselves. */
#include "contract/solver.h"
#include "elementwise/update.h"

static unsigned offers(const weft_problem *problem, const weft_product_kernels *kernels,
                       bool forced)
{
    (void)kernels, (void)forced;
    return problem->unary && problem->size[WEFT_K] == 1;
}

static void propose(weft_candidate *candidate)
{
    weft_sum_order_set(&candidate->order, &candidate->problem, NULL);
    candidate->order.copies = true;
}

/* It counts no work, so that it is always taken: only a copy keeps the sign of a zero. */
static void count(weft_candidate *candidate, double bound, weft_work *work)
{
    (void)candidate, (void)bound, (void)work;
}

static void run(const weft_candidate *candidate, const weft_call *call, void *memory,
                const weft_run *units)
{
    (void)memory, (void)units;
    const weft_problem *problem = &candidate->problem;
    weft_iter_room rooms[2];
    weft_update(call->ctx, &call->scaling.alpha, call->scaling.conjugate_a,
                weft_over_free_modes(problem, WEFT_A, call->inputs[WEFT_A], &rooms[0]),
                &call->scaling.beta,
                weft_over_free_modes(problem, WEFT_C, call->output, &rooms[1]));
}

const weft_solver weft_solver_transpose = {
    .name = "transpose", .offers = offers, .propose = propose, .count = count, .run = run};

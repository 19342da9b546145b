#include "contract/blocking/blocking.h"

#include "base/arithmetic.h"
#include "contract/blocking/balance.h"
#include "contract/blocking/boxes.h"
#include "contract/blocking/microtiles.h"
#include "contract/blocking/partials.h"
#include "contract/blocking/symmetry.h"
#include "contract/blocking/walk.h"
#include "contract/blocking/worker.h"
#include "runtime/workspace.h"

#include <math.h>

_Static_assert(sizeof(weft_blocking) <= WEFT_STATE_BYTES, "the state must fit in a candidate");

weft_blocking *weft_blocking_begin(weft_candidate *candidate, const weft_block_form *form)
{
    /* Smaller boxes spend too long on starting blocks and on packing. */
    enum { LEAST_ROWS = 32, LEAST_COLUMNS = 24 };
    weft_blocking *blocking = weft_state_of(candidate);
    blocking->problem = &candidate->problem;
    blocking->kernels = candidate->kernels;
    blocking->machine = candidate->machine;
    blocking->form = form;
    for (int group = 0; group < WEFT_GROUPS; group++)
        blocking->budget[group] = blocking->least[group] = 1;
    blocking->least[WEFT_M] = LEAST_ROWS;
    blocking->least[WEFT_N] = LEAST_COLUMNS;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        blocking->may_prefetch[operand] = true;
    blocking->pack[WEFT_A] = blocking->pack[WEFT_B] = false;
    blocking->padded = blocking->prefetch_late = false;
    blocking->may_stream = true;
    blocking->prefetch_distance = 0;
    blocking->may_be_lean = blocking->lean = false;
    blocking->redirected = blocking->shaped = blocking->may_halve = blocking->ready = false;
    return blocking;
}

/* Keeps the tables of a box small, and a box of M at least a line long. */
static void clamp_budgets(weft_blocking *blocking, bool eager)
{
    enum { MOST_ENTRIES = 4096 };
    int64_t line = weft_divide_up(WEFT_LINE, blocking->problem->element);
    int64_t *budget = blocking->budget, few_batches = 4 * blocking->least[WEFT_Z] - 1;
    budget[WEFT_M] = weft_max(weft_min(budget[WEFT_M], eager ? 5 * line : MOST_ENTRIES), line);
    budget[WEFT_N] = weft_max(weft_min(budget[WEFT_N], eager ? 14 : MOST_ENTRIES), 1);
    budget[WEFT_Z] = weft_max(weft_min(budget[WEFT_Z], eager ? few_batches : MOST_ENTRIES), 1);
}

static void choose_prefetching(weft_blocking *blocking, bool eager)
{
    const weft_machine *machine = blocking->machine;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        blocking->prefetch[operand] =
            blocking->may_prefetch[operand] &&
            (eager || blocking->problem->bytes[operand] > 2 * machine->l2);
    /* A block of B that outgrows the second-level cache could only wait in the third. */
    double b_block = (double)(blocking->boxes[WEFT_N].volume * blocking->boxes[WEFT_K].volume *
                              blocking->problem->element);
    if (blocking->prefetch_late && b_block > machine->l2 / 2 && machine->prefetch_to_l3 == 0)
        blocking->prefetch[WEFT_B] = false;
}

static void grow_boxes(weft_blocking *blocking, bool eager)
{
    clamp_budgets(blocking, eager);
    weft_boxes_grow_free(blocking);
}

static void follow_boxes(weft_blocking *blocking, int threads, bool eager)
{
    choose_prefetching(blocking, eager);
    /* An output that is only a small part of the traffic may well be in cache. */
    bool large =
        weft_should_stream(blocking->machine, blocking->problem->bytes[WEFT_C], threads, true);
    weft_choose_microtile(blocking, blocking->may_stream && (eager || large));
    blocking->shaped = true;
}

void weft_blocking_shape(weft_blocking *blocking)
{
    if (!blocking->shaped)
        grow_boxes(blocking, false);
    follow_boxes(blocking, 1, false);
}

void weft_blocking_divide(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_state_of(candidate);
    if (blocking->shaped && !candidate->eager && candidate->threads == 1)
        return;
    if (!blocking->shaped || candidate->eager)
        grow_boxes(blocking, candidate->eager);
    /* Tests reach every height of the stacks this way. */
    if (candidate->eager)
        blocking->branches = 1;
    if (candidate->threads > 1)
        weft_balance(blocking, candidate->threads, candidate->nanoseconds);
    follow_boxes(blocking, candidate->threads, candidate->eager);
}

void weft_blocking_allot(weft_candidate *candidate)
{
    const weft_blocking *blocking = weft_state_of(candidate);
    weft_blocking_units(blocking, &candidate->units);
    candidate->worker_bytes = weft_worker_size(blocking);
    if (blocking->redirected && !blocking->lean)
        candidate->shared_bytes = (size_t)weft_partials_size(blocking, blocking->branches);
}

/* The partial sums get at most half of a limit, which leaves room for the workers. A lean worker
 * has its own, so the blocks shrink until the team fits. */
static void meet_limit(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_state_of(candidate);
    double limit = (double)candidate->limit;
    double room = fmin(limit / 2, limit - (double)weft_worker_size(blocking) - 2 * WEFT_LINE);
    while (blocking->branches > 1 && weft_partials_size(blocking, blocking->branches) > room)
        blocking->branches /= 2;
    if (!blocking->may_be_lean || weft_partials_size(blocking, blocking->branches) <= room)
        return;
    const weft_boxes *boxes = blocking->boxes;
    for (;;) {
        weft_make_lean(blocking);
        follow_boxes(blocking, candidate->threads, candidate->eager);
        int group = boxes[WEFT_Z].volume > blocking->least[WEFT_Z]   ? WEFT_Z
                    : boxes[WEFT_N].volume > blocking->least[WEFT_N] ? WEFT_N
                    : boxes[WEFT_M].volume > blocking->least[WEFT_M] ? WEFT_M
                                                                     : -1;
        if (group < 0 || weft_workspace_size(0, weft_worker_size(blocking), candidate->threads) <=
                             candidate->limit)
            return;
        blocking->budget[group] = boxes[group].volume / 2;
        weft_boxes_grow_free(blocking);
    }
}

static bool make_ready(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_state_of(candidate);
    for (int group = 0; group < WEFT_GROUPS; group++)
        if (blocking->boxes[group].count > 1)
            return false;
    if (blocking->redirected || weft_tables_size(blocking) > sizeof blocking->table_memory)
        return false;
    weft_tables_build(blocking, &(weft_block_shape){{0}, false}, blocking->table_memory,
                      &blocking->tables);
    size_t sizes[2];
    for (int input = WEFT_A; input <= WEFT_B; input++)
        sizes[input] =
            blocking->tables.packed[input] ? blocking->form->packed_size(blocking, input) : 0;
    blocking->packed_a_bytes = sizes[WEFT_A];
    candidate->worker_bytes = sizes[WEFT_A] + sizes[WEFT_B];
    return true;
}

void weft_blocking_prepare(weft_candidate *candidate)
{
    weft_blocking *blocking = weft_state_of(candidate);
    weft_blocking_divide(candidate);
    if (blocking->chunks > 1 && candidate->limit != SIZE_MAX)
        meet_limit(candidate);
    blocking->may_halve = !blocking->lean && weft_may_halve(blocking, candidate->eager);
    blocking->ready = make_ready(candidate);
    if (blocking->ready)
        return;
    weft_blocking_allot(candidate);
    candidate->convoys = weft_walk_convoys(blocking);
}

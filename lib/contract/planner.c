#include "contract/planner.h"

#include "contract/memo.h"
#include "contract/split.h"
#include "runtime/tasks.h"
#include "runtime/topology.h"

#include <math.h>
#include <string.h>

/* In nanoseconds. Pricing a candidate in full takes about 700. A choice is remembered and a shape
 * mostly comes again, so each call is charged a fifth of that, and has to gain as much. And a
 * second search, for the real machine, is for products that take this long. */
enum { PRICING_TIME = 140, WORTH_SECOND_SEARCH = 500000 };

/* A search ends once it has taken this share of the time that it could still save. */
static const double most_effort = 0.2;

/* A place in the sequence of all candidates. */
typedef struct cursor {
    weft_choice choice;
    const weft_solver *const *next_solver;
    unsigned variants; /* those of the present solver that are still to come */
    int swaps;         /* that are still to come */
} cursor;

static void orient(weft_request *request, bool swapped)
{
    if (request->problem.swapped != swapped)
        weft_problem_swap(&request->problem);
}

/* The input that shares C's fastest mode is the likelier A, so it goes first. */
static cursor first_choice(weft_request *request)
{
    weft_problem *problem = &request->problem;
    orient(request, false);
    orient(request, !problem->unary && weft_unit_mode(&problem->groups[WEFT_N], WEFT_C) >= 0);
    return (cursor){.next_solver = weft_solvers, .swaps = !problem->unary};
}

static bool next_choice(weft_request *request, cursor *at)
{
    const char *forced = request->ctx->solver;
    while (!at->variants) {
        if (!*at->next_solver) {
            if (at->swaps-- == 0)
                return false;
            weft_problem_swap(&request->problem);
            at->next_solver = weft_solvers;
        }
        const weft_solver *solver = at->choice.solver = *at->next_solver++;
        if (!forced || strcmp(forced, solver->name) == 0)
            at->variants = solver->offers(&request->problem, request->kernels, forced != NULL);
    }
    at->choice.swapped = request->problem.swapped;
    at->choice.variant = __builtin_ctz(at->variants);
    at->variants &= at->variants - 1;
    return true;
}

int weft_list_choices(weft_request *request, weft_choice choices[WEFT_MOST_CHOICES])
{
    int count = 0;
    for (cursor at = first_choice(request); count < WEFT_MOST_CHOICES && next_choice(request, &at);)
        choices[count++] = at.choice;
    return count;
}

static void propose(weft_request *request, weft_choice choice, const weft_machine *machine,
                    weft_candidate *candidate)
{
    orient(request, choice.swapped);
    candidate->choice = choice;
    weft_problem_copy(&candidate->problem, &request->problem);
    candidate->kernels = request->kernels;
    candidate->machine = machine;
    candidate->nanoseconds = 0;
    choice.solver->propose(candidate);
}

static void price(weft_candidate *candidate, double bound, weft_work *work)
{
    *work = (weft_work){0};
    candidate->choice.solver->count(candidate, bound, work);
    candidate->nanoseconds = weft_work_time(candidate->machine, work);
}

static void prepare(const weft_context *ctx, weft_candidate *candidate)
{
    candidate->threads = weft_workers_for(ctx, INT64_MAX, candidate->nanoseconds);
    candidate->eager = ctx->eager;
    weft_nest_clear(&candidate->units);
    candidate->limit = ctx->workspace_limit;
    candidate->convoys.steps = 1;
    candidate->shared_bytes = candidate->worker_bytes = 0;
    if (candidate->choice.solver->prepare)
        candidate->choice.solver->prepare(candidate);
}

static const weft_machine *machine_of(const weft_request *request)
{
    return weft_machine_for(request->ctx, weft_problem_bytes(&request->problem));
}

void weft_plan_choice(weft_request *request, weft_choice choice, weft_candidate *candidate,
                      weft_work *work)
{
    weft_work own;
    propose(request, choice, machine_of(request), candidate);
    price(candidate, INFINITY, work ? work : &own);
    prepare(request->ctx, candidate);
}

typedef struct offer {
    weft_choice choice;
    double nanoseconds;
    bool at_hand; /* it is the one in the candidate */
} offer;

/* A core does two multiply-adds in a cycle, and hardly any candidate gets above 90% of that. */
static double least_time(const weft_request *request, const weft_machine *machine)
{
    const weft_problem *problem = &request->problem;
    return (double)weft_problem_terms(problem) * weft_parts_of(problem) /
           (1.8 * request->kernels->lanes * machine->clock);
}

/* The cheapest on a machine, among those with this order of the sum unless that is NULL. */
static offer search(weft_request *request, const weft_machine *machine, const weft_sum_order *order,
                    weft_candidate *candidate)
{
    offer best = {.nanoseconds = INFINITY};
    double least = least_time(request, machine), effort = 0;
    const double pricing = request->ctx->repeats ? 0 : PRICING_TIME;
    for (cursor at = first_choice(request);
         effort <= most_effort * (best.nanoseconds - least) && next_choice(request, &at);) {
        propose(request, at.choice, machine, candidate);
        best.at_hand = false;
        if (order && !weft_sum_orders_equal(order, &candidate->order))
            continue;
        double bound = best.nanoseconds - pricing;
        weft_work work;
        price(candidate, bound, &work);
        effort += pricing;
        if (candidate->nanoseconds < bound)
            best = (offer){at.choice, candidate->nanoseconds, true};
    }
    return best;
}

static void take(weft_request *request, const offer *best, const weft_machine *machine,
                 weft_candidate *candidate)
{
    if (!best->at_hand || candidate->machine != machine)
        propose(request, best->choice, machine, candidate);
    candidate->nanoseconds = best->nanoseconds;
}

static bool plan_by_price(weft_request *request, weft_candidate *candidate)
{
    offer best = search(request, &weft_usual_machine, NULL, candidate);
    if (!best.choice.solver)
        return false;
    const weft_machine *machine = machine_of(request);
    take(request, &best, machine, candidate);
    if (machine != &weft_usual_machine && best.nanoseconds >= WORTH_SECOND_SEARCH) {
        const weft_sum_order order = candidate->order;
        offer better = search(request, machine, &order, candidate);
        best.at_hand = false;
        take(request, better.choice.solver ? &better : &best, machine, candidate);
    }
    return true;
}

/* Should two shapes ever share a key, the choice must still be one that is correct for this one. */
static bool is_offered(weft_request *request, weft_choice choice)
{
    orient(request, choice.swapped);
    return choice.solver->offers(&request->problem, request->kernels, false) >> choice.variant & 1;
}

/* Not inlined, so that tiny products do not pay for its stack. */
__attribute__((noinline)) static bool recall_or_price(weft_request *request,
                                                      weft_candidate *candidate)
{
    if (request->ctx->solver || request->ctx->machine)
        return plan_by_price(request, candidate);
    orient(request, false);
    uint64_t key = weft_memo_key(request);
    weft_memo *memo = weft_memo_for(key);
    if (memo->key == key && is_offered(request, memo->choice)) {
        take(request, &(offer){memo->choice, memo->nanoseconds, false}, machine_of(request),
             candidate);
        return true;
    }
    if (!plan_by_price(request, candidate))
        return false;
    *memo = (weft_memo){key, candidate->nanoseconds, candidate->choice};
    return true;
}

static bool meets_limit(const weft_context *ctx, const weft_candidate *candidate)
{
    return weft_fits_stack(candidate) ||
           weft_workspace_size(candidate->shared_bytes, candidate->worker_bytes, 1) <=
               ctx->workspace_limit;
}

/* Changes to the cheapest candidate that has the same bits and meets the limit, if there is one.
 * Not inlined, so that other calls do not pay for its stack. */
__attribute__((noinline)) static void fit_limit(weft_request *request, weft_candidate *candidate)
{
    const weft_sum_order order = candidate->order;
    offer best = {candidate->choice, candidate->nanoseconds, false};
    bool found = false;
    for (cursor at = first_choice(request); next_choice(request, &at);) {
        weft_plan_choice(request, at.choice, candidate, NULL);
        if (weft_sum_orders_equal(&order, &candidate->order) &&
            meets_limit(request->ctx, candidate) &&
            (!found || candidate->nanoseconds < best.nanoseconds)) {
            best = (offer){at.choice, candidate->nanoseconds, false};
            found = true;
        }
    }
    take(request, &best, machine_of(request), candidate);
    prepare(request->ctx, candidate);
}

bool weft_plan_cheapest(weft_request *request, weft_candidate *candidate)
{
    if (request->problem.brief) {
        cursor at = first_choice(request);
        if (!next_choice(request, &at))
            return false;
        propose(request, at.choice, &weft_usual_machine, candidate);
    } else if (!recall_or_price(request, candidate)) {
        return false;
    }
    prepare(request->ctx, candidate);
    if (request->ctx->workspace_limit != SIZE_MAX && !meets_limit(request->ctx, candidate))
        fit_limit(request, candidate);
    return true;
}

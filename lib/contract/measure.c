#include "contract/measure.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "base/memory.h"
#include "runtime/clock.h"
#include "runtime/touch.h"

#include <math.h>

/* In nanoseconds. A short product is repeated until the clock's own time no longer shows. */
enum { SHORTEST_SAMPLE = 20000 };

/* The best of more samples than this hardly improves. */
enum { MOST_ROUNDS = 15 };

/* A rival must be faster by more than noise. One that is this much slower is timed no more. */
static const double margin = 0.97, hopeless = 1.5;

typedef struct entry {
    weft_choice choice;
    double price, time; /* the time is the best so far */
} entry;

typedef struct race {
    weft_product trial;
    weft_request request;
    const void *inputs[2];
    void *output;
    int count;
    entry entries[WEFT_MOST_CHOICES]; /* the present choice, then its rivals from the cheapest on */
} race;

static void enter_rivals(const weft_product *product, size_t room, race *state)
{
    const weft_candidate *chosen = &product->chosen;
    weft_candidate *rival = &state->trial.chosen;
    weft_choice choices[WEFT_MOST_CHOICES];
    int count = weft_list_choices(&state->request, choices);
    state->entries[0] = (entry){chosen->choice, chosen->nanoseconds, INFINITY};
    state->count = 1;
    for (int i = 0; i < count && state->count < WEFT_MOST_CHOICES; i++) {
        weft_plan_choice(&state->request, choices[i], rival, NULL);
        if (weft_choices_equal(choices[i], chosen->choice) ||
            !weft_sum_orders_equal(&rival->order, &chosen->order) ||
            weft_product_workspace(&state->trial, 1) > room)
            continue;
        int at = state->count++;
        for (; at > 1 && state->entries[at - 1].price > rival->nanoseconds; at--)
            state->entries[at] = state->entries[at - 1];
        state->entries[at] = (entry){choices[i], rival->nanoseconds, INFINITY};
    }
}

static weft_status sample(race *state, entry *timed)
{
    weft_plan_choice(&state->request, timed->choice, &state->trial.chosen, NULL);
    for (int64_t runs = 1;; runs *= 4) {
        int64_t start = weft_now();
        for (int64_t run = 0; run < runs; run++)
            WEFT_TRY(weft_product_execute(&state->trial, NULL, &weft_one, state->inputs, &weft_zero,
                                          state->output));
        double elapsed = (double)(weft_now() - start);
        if (elapsed >= SHORTEST_SAMPLE) {
            timed->time = fmin(timed->time, elapsed / (double)runs);
            return WEFT_OK;
        }
    }
}

/* What a sample will take: as before, or else in proportion to the prices. */
static double expected_time(const race *state, const entry *timed)
{
    const entry *present = state->entries;
    if (isfinite(timed->time))
        return timed->time;
    return timed == present ? 0 : present->time * fmax(timed->price / fmax(present->price, 1), 1);
}

/* The candidates take turns, so that a busy moment harms them alike. */
static weft_status run_rounds(race *state, double deadline, const entry **winner)
{
    entry *present = state->entries;
    /* The first run pays for waking the threads, and for cold caches. */
    WEFT_TRY(sample(state, present));
    *winner = present;
    for (int round = 0; round < MOST_ROUNDS; round++)
        for (entry *timed = present; timed < present + state->count; timed++) {
            if ((round > 1 && timed->time > hopeless * (*winner)->time) ||
                (double)weft_now() + expected_time(state, timed) > deadline)
                continue;
            WEFT_TRY(sample(state, timed));
            if (timed->time < (*winner)->time)
                *winner = timed;
        }
    if ((*winner)->time > margin * present->time)
        *winner = present;
    return WEFT_OK;
}

static size_t scratch_bytes(const weft_product *product, int operand)
{
    weft_span span = product->spans[operand];
    return product->unary && operand == WEFT_B
               ? 0
               : (size_t)weft_round_up(span.high - span.low, WEFT_LINE);
}

static weft_status race_on_scratch(weft_product *product, race *state, double deadline)
{
    const weft_context *ctx = &product->ctx;
    int64_t size = 0;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        if (!weft_checked_add(size, (int64_t)scratch_bytes(product, operand), &size))
            size = INT64_MAX;
    void *memory;
    WEFT_TRY(weft_allocate("plan_measure", &ctx->allocator, (size_t)size, &memory));
    weft_zero_fill(ctx, memory, (size_t)size);
    char *next = memory;
    for (int operand = WEFT_A; operand <= WEFT_B; next += scratch_bytes(product, operand++))
        state->inputs[operand] =
            product->unary && operand == WEFT_B ? NULL : next - product->spans[operand].low;
    state->output = next - product->spans[WEFT_C].low;

    const entry *winner;
    weft_status status = run_rounds(state, deadline, &winner);
    weft_release(&ctx->allocator, memory, (size_t)size);
    if (status == WEFT_OK && winner != state->entries)
        weft_plan_choice(&state->request, winner->choice, &product->chosen, NULL);
    return status;
}

static weft_status enter_and_race(weft_product *product, double deadline, size_t room, race *state)
{
    WEFT_TRY(weft_product_make("plan_measure", &product->ctx, product->unary ? 1 : 2,
                               product->operands, product->operands[WEFT_C], &state->trial));
    weft_product_request(product, &state->request);
    enter_rivals(product, room, state);
    return state->count > 1 ? race_on_scratch(product, state, deadline) : WEFT_OK;
}

weft_status weft_product_measure(weft_product *product, double seconds, size_t room)
{
    /* To learn anything, it must run the present choice twice and a rival once. */
    enum { LEAST_RUNS = 3 };
    const weft_candidate *chosen = &product->chosen;
    double start = (double)weft_now(), budget = seconds * 1e9;
    if (!chosen->choice.solver || budget <= LEAST_RUNS * chosen->nanoseconds / chosen->threads)
        return WEFT_OK;
    void *memory;
    WEFT_TRY(weft_allocate("plan_measure", &product->ctx.allocator, sizeof(race), &memory));
    weft_status status = enter_and_race(product, start + budget, room, memory);
    weft_release(&product->ctx.allocator, memory, sizeof(race));
    return status;
}

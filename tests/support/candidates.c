#include "support/candidates.h"

#include "support/test.h"

#include <stdlib.h>

unsigned solver_bit(const char *name)
{
    for (int place = 0; weft_solvers[place]; place++)
        if (strcmp(weft_solvers[place]->name, name) == 0)
            return 1U << place;
    ck_abort_msg("there is no solver %s", name);
    return 0;
}

unsigned multiplying_solvers(void)
{
    unsigned all = 0;
    for (int place = 0; weft_solvers[place]; place++)
        all |= 1U << place;
    return all & ~solver_bit("transpose");
}

/* The output's storage after the first candidate with each order of the sum. */
typedef struct results {
    int count;
    weft_sum_order orders[WEFT_MOST_CHOICES];
    char *bits[WEFT_MOST_CHOICES];
} results;

static void fail_on(const contraction *made, const weft_product *product, const char *fault)
{
    weft_choice choice = product->chosen.choice;
    ck_abort_msg("%s %s on %s, %s variant %d%s%s. %s", made->description, fault,
                 weft_isa_name(product->ctx.isa), choice.solver->name, choice.variant,
                 choice.swapped ? ", swapped" : "", product->ctx.eager ? ", eager" : "",
                 weft_last_error());
}

static void compare(const contraction *made, const weft_product *product, results *known)
{
    const operand *output = made->operands[made->count];
    for (int i = 0; i < known->count; i++)
        if (weft_sum_orders_equal(&known->orders[i], &product->chosen.order)) {
            if (memcmp(known->bits[i], output->storage, output->bytes) != 0)
                fail_on(made, product, "has other bits");
            return;
        }
    if (product->ctx.eager)
        fail_on(made, product, "has another order of the sum");
    if (!contraction_is_right(made))
        fail_on(made, product, "is wrong");
    known->orders[known->count] = product->chosen.order;
    char *bits = known->bits[known->count++] = malloc(output->bytes + 1);
    if (!bits)
        abort();
    memcpy(bits, output->storage, output->bytes);
}

static unsigned run_choice(contraction *made, weft_product *product, weft_choice choice,
                           results *known)
{
    static weft_request request;
    const operand *output = made->operands[made->count];
    weft_trace trace = {0};
    product->ctx.trace = &trace;
    weft_product_request(product, &request);
    weft_plan_choice(&request, choice, &product->chosen, NULL);
    memcpy(output->storage, made->initial, output->bytes);
    const void *inputs[] = {made->labelled[0].iter.data, made->labelled[1].iter.data};
    if (weft_product_execute(product, NULL, &made->alpha, inputs, &made->beta, output->iter.data))
        fail_on(made, product, "failed");
    product->ctx.trace = NULL;
    if (!weft_scalar_equals(made->alpha, 0) && trace.solvers != solver_bit(choice.solver->name))
        fail_on(made, product, "did not run");
    compare(made, product, known);
    return trace.solvers;
}

unsigned verify_candidates(contraction *made, weft_isa isa, const char *solver, int threads)
{
    static weft_product serial, eager;
    static weft_request request;
    static results known;
    weft_machine other = weft_usual_machine;
    other.l1 /= 2;
    other.l2 /= 2;
    /* With so little, small operands count as coming from memory. */
    other.l3 = other.l1;
    weft_context ctx = eager_context(threads, isa);
    ctx.machine = &other;
    const weft_operand *operands = made->labelled;
    weft_status status =
        weft_product_make("test", &ctx, made->count, operands, operands[made->count], &eager);
    ctx = eager_context(1, isa);
    ctx.eager = false;
    if (status || weft_product_make("test", &ctx, made->count, operands, operands[made->count],
                                    &serial) != WEFT_OK)
        ck_abort_msg("%s: %s", made->description, weft_last_error());

    unsigned ran = 0, wanted = solver ? solver_bit(solver) : ~0U;
    known.count = 0;
    for (int place = 0; serial.terms > 0 && weft_solvers[place]; place++) {
        if (!(wanted >> place & 1))
            continue;
        weft_choice choices[WEFT_MOST_CHOICES];
        serial.ctx.solver = weft_solvers[place]->name;
        weft_product_request(&serial, &request);
        for (int i = weft_list_choices(&request, choices) - 1; i >= 0; i--) {
            ran |= run_choice(made, &serial, choices[i], &known);
            run_choice(made, &eager, choices[i], &known);
        }
    }
    while (known.count > 0)
        free(known.bits[--known.count]);
    return ran;
}

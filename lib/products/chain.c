#include "products/chain.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "contract/contract.h"
#include "contract/product.h"
#include "iter/check.h"
#include "iter/modes.h"
#include "products/intermediates.h"
#include "products/mixed.h"

#include <math.h>

static uint64_t bit(int mode)
{
    return UINT64_C(1) << mode;
}

/* The shape after the products along the modes in `done`. A mode of A is labelled with its number,
 * and the mode of a matrix that replaces it with WEFT_MAX_ORDER more. */
static void shape_after(const weft_chain *chain, uint64_t done, weft_product_shape *shape)
{
    shape->order = 0;
    shape->dtype = chain->a.dtype;
    for (int mode = 0; mode < chain->a.order; mode++) {
        if (done & bit(mode))
            shape->dtype = weft_product_dtype(shape->dtype, chain->factors[mode].dtype);
        if (!(done & bit(mode)))
            weft_product_shape_add(shape, chain->a.extents[mode], mode);
        else if (chain->kind == WEFT_MATRICES)
            weft_product_shape_add(shape, chain->factors[mode].extents[0], WEFT_MAX_ORDER + mode);
    }
}

static weft_status check_matrix(const weft_chain *chain, const char *name, const weft_iter *matrix,
                                int mode)
{
    WEFT_TRY(weft_check_factor(chain->operation, name, matrix, &chain->a));
    if (matrix->order != 2)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "%s: %s has order %d, but a matrix has order 2",
                         chain->operation, name, matrix->order);
    return weft_check_pair(chain->operation, &chain->a, mode, name, matrix, 1);
}

static weft_status add_link(weft_chain *chain, const char *name, weft_iter factor, int mode)
{
    WEFT_TRY(chain->kind == WEFT_VECTORS
                 ? weft_accept_vector(chain->operation, name, &factor, &chain->a, mode)
                 : check_matrix(chain, name, &factor, mode));
    chain->factors[mode] = factor;
    chain->linked |= bit(mode);
    return WEFT_OK;
}

static weft_status add_entry(weft_chain *chain, const weft_iter *factors, int entry, int mode)
{
    const char *list = weft_factors_name(chain->kind);
    WEFT_TRY(weft_require(chain->operation, list, factors));
    weft_entry_name name = weft_name_entry(list, entry);
    return add_link(chain, name.text, factors[entry], mode);
}

weft_status weft_chain_one(weft_chain *chain, weft_iter b, int mode)
{
    WEFT_TRY(weft_check_input(chain->operation, "A", &chain->a));
    WEFT_TRY(weft_check_mode(chain->operation, mode, "A", chain->a.order));
    WEFT_TRY(add_link(chain, "B", b, mode));
    shape_after(chain, chain->linked, &chain->result);
    return WEFT_OK;
}

weft_status weft_chain_along(weft_chain *chain, int count, const weft_iter *factors,
                             const int *modes)
{
    WEFT_TRY(weft_check_input(chain->operation, "A", &chain->a));
    if (count < 0 || count > chain->a.order)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %d %s are given, but A has order %d",
                         chain->operation, count, weft_factors_name(chain->kind), chain->a.order);
    if (modes)
        WEFT_TRY(weft_check_modes(chain->operation, "modes", count, modes, "A", chain->a.order));
    for (int entry = 0; entry < count; entry++)
        WEFT_TRY(add_entry(chain, factors, entry, modes ? modes[entry] : entry));
    shape_after(chain, chain->linked, &chain->result);
    return WEFT_OK;
}

weft_status weft_chain_except(weft_chain *chain, int count, const weft_iter *factors, int skipped)
{
    int order = chain->a.order;
    WEFT_TRY(weft_check_input(chain->operation, "A", &chain->a));
    WEFT_TRY(weft_check_mode(chain->operation, skipped, "A", order));
    if (count != order && count != order - 1)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: %d %s are given, but A takes %d or %d",
                         chain->operation, count, weft_factors_name(chain->kind), order - 1, order);
    for (int mode = 0; mode < order; mode++)
        if (mode != skipped)
            WEFT_TRY(add_entry(chain, factors, mode - (count < order && mode > skipped), mode));
    shape_after(chain, chain->linked, &chain->result);
    return WEFT_OK;
}

/* A product that turns extent n into k costs k operations per element, and scales the size by
 * k / n. Exchanging two neighbours shows that the larger 1 / k - 1 / n should run first. Sizes then
 * fall before they rise, so no intermediate is larger than both A and C. */
static double urgency(const weft_chain *chain, int mode)
{
    int64_t n = chain->a.extents[mode];
    int64_t k = chain->kind == WEFT_VECTORS ? 1 : chain->factors[mode].extents[0];
    if (k == 0 || n == 0)
        return k == 0 ? INFINITY : -INFINITY;
    return 1 / (double)k - 1 / (double)n;
}

/* At equal cost the outer mode goes first, which leaves the longest contiguous runs free. */
static bool runs_before(const weft_chain *chain, int first, int second)
{
    if (urgency(chain, first) != urgency(chain, second))
        return urgency(chain, first) > urgency(chain, second);
    return weft_lies_inside(&chain->a, second, first);
}

int weft_chain_order(const weft_chain *chain, int *modes)
{
    int count = 0;
    for (int mode = 0; mode < chain->a.order; mode++) {
        if (!(chain->linked & bit(mode)))
            continue;
        int place = count++;
        for (; place > 0 && runs_before(chain, mode, modes[place - 1]); place--)
            modes[place] = modes[place - 1];
        modes[place] = mode;
    }
    return count;
}

/* The order of the products, and two buffers that the intermediates take in turn. */
typedef struct schedule {
    int count;
    int modes[WEFT_MAX_ORDER];
    size_t bytes[2];
    weft_scalar alpha, beta; /* of the last product */
} schedule;

static void make_schedule(const weft_chain *chain, schedule *steps)
{
    steps->count = weft_chain_order(chain, steps->modes);
    steps->bytes[0] = steps->bytes[1] = 0;
    uint64_t done = 0;
    for (int step = 0; step < steps->count - 1; step++) {
        weft_product_shape shape;
        done |= bit(steps->modes[step]);
        shape_after(chain, done, &shape);
        weft_iter between = {.dtype = shape.dtype, .order = shape.order, .extents = shape.extents};
        int64_t bytes = weft_count_elements(&between) * weft_element_bytes(&between);
        bytes = weft_round_up(weft_max(bytes, 1), WEFT_LINE);
        steps->bytes[step % 2] = (size_t)weft_max((int64_t)steps->bytes[step % 2], bytes);
    }
}

/* Raises `need` to the workspace of a product on one thread. Not inlined, so that running a product
 * does not pay for its stack. */
__attribute__((noinline)) static weft_status raise_need(const char *operation,
                                                        const weft_context *ctx,
                                                        const weft_operand *inputs,
                                                        weft_operand output, size_t *need)
{
    weft_product product;
    weft_real_product real;
    if (inputs[0].iter.dtype != inputs[1].iter.dtype) {
        weft_make_real_product(inputs, &output, &real);
        inputs = real.operands;
        output = real.operands[2];
    }
    WEFT_TRY(weft_product_make(operation, ctx, 2, inputs, output, &product));
    size_t bytes = weft_product_workspace(&product, 1);
    *need = bytes > *need ? bytes : *need;
    return WEFT_OK;
}

/* Runs the products with their intermediates in `memory`, or only measures them if `need` is given.
 * Only the last writes C, so a failure leaves it alone, and it may overlap any input. */
static weft_status walk(const weft_context *ctx, const weft_chain *chain, const schedule *steps,
                        char *memory, weft_iter c, size_t *need)
{
    weft_product_shape shapes[2];
    int64_t strides[2][WEFT_MAX_ORDER];
    uint64_t done = 0;
    shape_after(chain, done, &shapes[1]);
    weft_operand inputs[2] = {{chain->a, shapes[1].labels, false}};
    if (steps->count == 0)
        return weft_contract(chain->operation, ctx, steps->alpha, 1, inputs, steps->beta,
                             (weft_operand){c, shapes[1].labels, false});

    for (int step = 0; step < steps->count; step++) {
        int mode = steps->modes[step], turn = step % 2, labels[] = {WEFT_MAX_ORDER + mode, mode};
        done |= bit(mode);
        shape_after(chain, done, &shapes[turn]);
        weft_operand output = {c, shapes[turn].labels, false};
        bool last = step == steps->count - 1;
        if (!last) {
            char *buffer = memory && turn ? memory + steps->bytes[0] : memory;
            output.iter = weft_intermediate_like(&chain->a, &shapes[turn], buffer, strides[turn]);
        }
        inputs[1] =
            (weft_operand){chain->factors[mode], &labels[chain->kind == WEFT_VECTORS], false};
        WEFT_TRY(need ? raise_need(chain->operation, ctx, inputs, output, need)
                      : weft_contract_pair(chain->operation, ctx, last ? steps->alpha : weft_one,
                                           inputs, last ? steps->beta : weft_zero, output));
        inputs[0] = output;
    }
    return WEFT_OK;
}

/* Replaces the message about one part of the workspace by the need of the whole chain, with which a
 * second try succeeds. If that fits, what failed was the copy of an operand that C overlaps. */
static weft_status refuse_workspace(const weft_context *ctx, const weft_chain *chain,
                                    const schedule *steps, weft_iter c)
{
    weft_context unlimited = *weft_context_resolve(ctx);
    size_t limit = unlimited.workspace_limit, need = 0;
    unlimited.workspace_limit = SIZE_MAX;
    WEFT_TRY(walk(&unlimited, chain, steps, NULL, c, &need));
    need += weft_workspace_size(steps->bytes[0] + steps->bytes[1], 0, 1);
    if (need > limit)
        weft_set_error("%s: needs %zu bytes of workspace, but the limit is %zu", chain->operation,
                       need, limit);
    return WEFT_ERROR_WORKSPACE;
}

/* Drops the modes of extent 1 by which a vector C exceeds the order of the product. */
static weft_status fit_vector(const weft_chain *chain, weft_iter *c)
{
    int order = chain->result.order, along;
    if (chain->kind != WEFT_VECTORS || order > 1 || c->order <= order)
        return WEFT_OK;
    WEFT_TRY(weft_check_input(chain->operation, "C", c));
    WEFT_TRY(weft_check_vector(chain->operation, "C", c, &along));
    if (order == 1 || c->extents[along] == 1)
        *c = (weft_iter){c->data,        c->dtype, order, c->extents + along, c->strides + along,
                         c->element_size};
    return WEFT_OK;
}

weft_status weft_chain_run(const weft_context *ctx, const weft_chain *chain, weft_scalar alpha,
                           weft_scalar beta, weft_iter c)
{
    schedule steps;
    weft_intermediates held;
    WEFT_TRY(fit_vector(chain, &c));
    WEFT_TRY(weft_check_product(chain->operation, &c, &chain->result));
    make_schedule(chain, &steps);
    steps.alpha = alpha;
    steps.beta = beta;
    weft_status status =
        weft_intermediates_acquire(chain->operation, ctx, steps.bytes[0] + steps.bytes[1], &held);
    if (status == WEFT_OK)
        status = weft_intermediates_release(
            &held, walk(&held.rest, chain, &steps, held.workspace.memory, c, NULL));
    return status == WEFT_ERROR_WORKSPACE && steps.count > 1
               ? refuse_workspace(ctx, chain, &steps, c)
               : status;
}

#include "contract/kept.h"

#include "base/error.h"
#include "contract/memo.h"
#include "runtime/openmp.h"
#include "runtime/tasks.h"

enum { PLACES = 32 };

/* A shape displaces another only by coming twice in a row, so that shapes in turn do not take the
 * place from each other. */
static struct place {
    uint64_t key, waiting; /* 0 if there is none */
} places[PLACES];

static weft_product products[PLACES];

/* An allocator may call the library again. */
static bool in_use;

static bool owns_table(void)
{
    static atomic_flag taken = ATOMIC_FLAG_INIT;
    static _Thread_local enum { UNKNOWN, OWNER, OTHER } role;
    if (role == UNKNOWN)
        role = atomic_flag_test_and_set(&taken) ? OTHER : OWNER;
    return role == OWNER;
}

/* 0 if the operands cannot be read, which planning will then explain. */
static uint64_t key_of(const weft_operand *const *operands)
{
    uint64_t hash = operands[WEFT_C]->iter.dtype;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++) {
        const weft_iter *iter = &operands[operand]->iter;
        const int *labels = operands[operand]->labels;
        if (iter->order < 0 || iter->order > WEFT_MAX_ORDER ||
            (iter->order > 0 && !(iter->extents && iter->strides && labels)))
            return 0;
        for (int mode = 0; mode < iter->order; mode++)
            hash = weft_hash(hash, (int64_t)((uint64_t)iter->extents[mode] << 32 ^
                                             (uint64_t)iter->strides[mode] << 8 ^
                                             (uint64_t)labels[mode]));
    }
    return hash | 1;
}

static bool operands_equal(const weft_operand *a, const weft_operand *b)
{
    bool equal = a->iter.dtype == b->iter.dtype && a->iter.order == b->iter.order &&
                 a->conjugate == b->conjugate;
    for (int mode = 0; equal && mode < a->iter.order; mode++)
        equal = a->iter.extents[mode] == b->iter.extents[mode] &&
                a->iter.strides[mode] == b->iter.strides[mode] &&
                a->labels[mode] == b->labels[mode];
    return equal;
}

static bool is_for(const weft_product *product, const char *operation, const weft_context *ctx,
                   int count, const weft_operand *const *operands)
{
    bool equal = product->operation == operation && product->unary == (count == 1) &&
                 weft_contexts_equal(&product->ctx, ctx);
    for (int operand = 0; equal && operand < WEFT_OPERANDS; operand++)
        equal = operands_equal(&product->operands[operand], operands[operand]);
    const weft_candidate *chosen = &product->chosen;
    return equal && (product->terms == 0 ||
                     chosen->threads == weft_workers_for(ctx, INT64_MAX, chosen->nanoseconds));
}

weft_status weft_product_obtain(const char *operation, const weft_context *ctx, int count,
                                const weft_operand *inputs, const weft_operand *output,
                                weft_product *room, const weft_product **product)
{
    const weft_operand *operands[WEFT_OPERANDS] = {&inputs[0], &inputs[count - 1], output};
    ctx = weft_context_resolve(ctx);
    /* What a test's context points to may have changed. */
    bool may_keep =
        !ctx->solver && !ctx->machine && !weft_inside_region() && owns_table() && !in_use;
    uint64_t key = may_keep ? key_of(operands) : 0, number = (key >> 32) % PLACES;
    struct place *place = &places[number];
    weft_product *kept = &products[number];
    *product = room;
    if (key == 0)
        return weft_product_make(operation, ctx, count, inputs, *output, room);
    if (place->key != key || !is_for(kept, operation, ctx, count, operands)) {
        if (place->key != 0 && place->waiting != key) {
            place->waiting = key;
            return weft_product_make(operation, ctx, count, inputs, *output, room);
        }
        place->key = 0;
        WEFT_TRY(weft_product_make(operation, ctx, count, inputs, *output, kept));
    }
    *place = (struct place){key, 0};
    *product = kept;
    in_use = true;
    return WEFT_OK;
}

void weft_product_drop(const weft_product *product, const weft_product *room)
{
    if (product != room)
        in_use = false;
}

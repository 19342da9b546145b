#include "elementwise/update.h"

#include "elementwise/map.h"
#include "elementwise/operands.h"
#include "iter/check.h"
#include "iter/recursion.h"
#include "runtime/tasks.h"

#include <string.h>

static bool has_value(weft_dtype dtype, const weft_element *element, int value)
{
    weft_scalar scalar = weft_scalar_load(dtype, element);
    if (scalar.dtype == WEFT_I64 || scalar.dtype == WEFT_U64)
        return scalar.as.i64 == value;
    return scalar.as.c128[0] == value && scalar.as.c128[1] == 0;
}

typedef struct update {
    weft_map map; /* has no leaf for a plain copy */
    bool reads;
    char *data[2]; /* of the output, and of the input */
    int64_t size;
} update;

static update describe(const weft_context *ctx, const weft_element *alpha, bool conjugate,
                       const weft_iter *from, const weft_element *beta, const weft_iter *to)
{
    bool reads = !has_value(to->dtype, beta, 0);
    bool scales = reads || !has_value(to->dtype, alpha, 1);
    conjugate &= weft_dtype_kind(to->dtype) == WEFT_KIND_COMPLEX;
    weft_map_kind kind = reads ? WEFT_MAP_UPDATE : scales ? WEFT_MAP_SCALE : WEFT_MAP_CONJUGATE;
    return (update){{scales || conjugate ? weft_leaves(ctx, to->dtype)->map[kind] : NULL,
                     {*alpha, *beta, conjugate},
                     kind == WEFT_MAP_SCALE},
                    reads,
                    {to->data, from->data},
                    weft_element_bytes(to)};
}

/* The steps are in bytes. */
static void move(char *to, int64_t to_step, const char *from, int64_t from_step, int64_t count,
                 int64_t size)
{
    if (to_step == size && from_step == size) {
        memmove(to, from, (size_t)(count * size));
        return;
    }
    for (; count > 0; count--, to += to_step, from += from_step)
        for (int64_t at = 0; at < size; at += sizeof(uint32_t))
            memmove(to + at, from + at, sizeof(uint32_t));
}

static bool update_run(void *argument, const weft_run *run)
{
    enum { BUFFER_BYTES = 1024 };
    const update *u = argument;
    const int64_t size = u->size, to_step = run->stride[0] * size, step = run->stride[1] * size;
    char *to = u->data[0] + run->offset[0] * size;
    const char *from = u->data[1] + run->offset[1] * size;
    if (!u->map.leaf) {
        move(to, to_step, from, step, run->count, size);
        return true;
    }
    if (to_step == size && step == size) {
        u->map.leaf(to, from, to, run->count, &u->map.factors);
        return true;
    }
    _Alignas(WEFT_LINE) char inputs[BUFFER_BYTES], outputs[BUFFER_BYTES];
    for (int64_t done = 0; done < run->count; done += BUFFER_BYTES / size) {
        int64_t count = weft_min(BUFFER_BYTES / size, run->count - done);
        move(inputs, size, from + done * step, step, count, size);
        move(outputs, size, to + done * to_step, to_step, u->reads ? count : 0, size);
        u->map.leaf(outputs, inputs, outputs, count, &u->map.factors);
        move(to + done * to_step, to_step, outputs, size, count, size);
    }
    return true;
}

/* Not inlined, so that a traversal does not pay for its stack. */
__attribute__((noinline)) void weft_update_in_runs(const weft_context *ctx,
                                                   const weft_element *alpha, bool conjugate,
                                                   weft_iter from, const weft_element *beta,
                                                   weft_iter to)
{
    update u = describe(ctx, alpha, conjugate, &from, beta, &to);
    weft_nest nest;
    weft_nest_from_iters(&nest, 2, (weft_iter[]){to, from});
    weft_nest_normalise(&nest, 0);
    weft_recurse(&nest, 0, weft_nest_size(&nest), 0, update_run, &u);
}

void weft_update(const weft_context *ctx, const weft_element *alpha, bool conjugate, weft_iter from,
                 const weft_element *beta, weft_iter to)
{
    /* No more than this is left to one worker: a slice of a chain, or a product of a TAPP batch. */
    enum { WORKERS_BYTES = 1 << 20 };
    if (weft_is_helping() && weft_element_bytes(&to) >= (int64_t)sizeof(uint32_t) &&
        weft_count_elements(&to) <= WORKERS_BYTES / weft_element_bytes(&to)) {
        weft_update_in_runs(ctx, alpha, conjugate, from, beta, to);
        return;
    }
    update u = describe(ctx, alpha, conjugate, &from, beta, &to);
    weft_traversal traversal =
        weft_map_traversal(u.map.leaf ? &u.map : NULL, &from, u.reads ? &to : NULL, &to);
    weft_run_traversal(ctx, &traversal);
}

#include "einsum/graph.h"

#include "base/arithmetic.h"
#include "base/memory.h"
#include "einsum/operands.h"
#include "iter/check.h"

#include <string.h>

typedef struct builder {
    weft_graph *graph;
    const weft_operand *inputs, *output;
    int *table; /* open addressing, from names to 1 + the label */
    int table_bits;
} builder;

static const weft_operand *operand_at(const builder *from, int operand)
{
    return operand < from->graph->count ? &from->inputs[operand] : from->output;
}

static weft_status check_operand(const builder *from, int operand)
{
    const char *operation = from->graph->operation;
    const weft_operand *checked = operand_at(from, operand);
    weft_name name = weft_name_of(from->graph->count, operand);
    WEFT_TRY(weft_check_shape(operation, name.text, &checked->iter));
    if (checked->iter.order > 0 && !checked->labels)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the labels of %s are NULL", operation,
                         name.text);
    if (checked->iter.dtype != from->graph->dtype)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: %s is %s, but %s is %s; convert one with copy",
                         operation, weft_name_of(from->graph->count, 0).text,
                         weft_dtype_name(from->graph->dtype), name.text,
                         weft_dtype_name(checked->iter.dtype));
    if (operand < from->graph->count)
        return WEFT_OK;
    if (checked->conjugate)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the output cannot be conjugated", operation);
    return weft_check_distinct(operation, name.text, &checked->iter);
}

static int label_named(const builder *from, int name)
{
    weft_graph *graph = from->graph;
    uint32_t slot = (uint32_t)name * UINT32_C(0x9E3779B9) >> (32 - from->table_bits);
    while (from->table[slot] && graph->labels[from->table[slot] - 1].name != name)
        slot = (slot + 1) & ((UINT32_C(1) << from->table_bits) - 1);
    if (!from->table[slot]) {
        graph->labels[graph->label_count] = (weft_label){.name = name, .extent = 1};
        from->table[slot] = ++graph->label_count;
    }
    return from->table[slot] - 1;
}

static weft_status mismatch(const builder *from, int first, int first_mode, int second,
                            int second_mode)
{
    int count = from->graph->count;
    return WEFT_FAIL(
        WEFT_ERROR_SHAPE,
        "%s: mode %d of %s has extent %" PRId64 ", but mode %d of %s has extent %" PRId64,
        from->graph->operation, first_mode, weft_name_of(count, first).text,
        operand_at(from, first)->iter.extents[first_mode], second_mode,
        weft_name_of(count, second).text, operand_at(from, second)->iter.extents[second_mode]);
}

static weft_status match_extent(const builder *from, int operand, int mode, weft_label *label)
{
    const weft_operand *given = operand_at(from, operand);
    int64_t extent = given->iter.extents[mode];
    int other = weft_find_label(mode, given->labels, label->name);
    if (other >= 0 && given->iter.extents[other] != extent)
        return mismatch(from, operand, other, operand, mode);
    if (label->extent == 1) {
        label->extent = extent;
        label->operand = operand;
        label->mode = mode;
    } else if (extent != label->extent && (extent != 1 || operand == from->graph->count)) {
        return mismatch(from, label->operand, label->mode, operand, mode);
    }
    return WEFT_OK;
}

/* A mode that does not move through memory counts as the slowest. */
static bool is_faster(int64_t stride, int64_t other)
{
    return stride != 0 && (other == 0 || weft_magnitude(stride) < weft_magnitude(other));
}

static void sort_modes(weft_term *term)
{
    for (int next = 1; next < term->order; next++) {
        int label = term->labels[next], mode = next;
        int64_t stride = term->strides[next];
        for (; mode > 0 && is_faster(stride, term->strides[mode - 1]); mode--) {
            term->labels[mode] = term->labels[mode - 1];
            term->strides[mode] = term->strides[mode - 1];
        }
        term->labels[mode] = label;
        term->strides[mode] = stride;
    }
}

static weft_status add_term(const builder *from, int operand)
{
    weft_graph *graph = from->graph;
    const weft_operand *given = operand_at(from, operand);
    weft_term *term = &graph->terms[operand];
    *term = (weft_term){.conjugate = given->conjugate};
    for (int mode = 0; mode < given->iter.order; mode++) {
        int label = label_named(from, given->labels[mode]);
        WEFT_TRY(match_extent(from, operand, mode, &graph->labels[label]));
        int64_t extent = given->iter.extents[mode];
        if (extent == 1)
            continue;
        int kept = weft_term_mode(term, label);
        if (kept < 0) {
            kept = term->order++;
            term->labels[kept] = label;
            graph->labels[label].uses++;
        }
        if (extent == 0)
            graph->empty = true;
        else
            term->strides[kept] += given->iter.strides[mode];
    }
    sort_modes(term);
    return WEFT_OK;
}

weft_status weft_graph_make(const char *operation, const weft_allocator *allocator, int count,
                            const weft_operand *inputs, const weft_operand *output,
                            weft_graph *graph)
{
    *graph = (weft_graph){.operation = operation,
                          .allocator = allocator,
                          .dtype = inputs[0].iter.dtype,
                          .count = count};
    builder from = {graph, inputs, output, NULL, 1};
    size_t modes = 0;
    for (int operand = 0; operand <= count; operand++) {
        WEFT_TRY(check_operand(&from, operand));
        modes += (size_t)operand_at(&from, operand)->iter.order;
    }
    while ((size_t)1 << from.table_bits < 2 * modes)
        from.table_bits++;
    size_t table_bytes = sizeof *from.table << from.table_bits;
    graph->bytes =
        (size_t)(count + 1) * sizeof(weft_term) + modes * sizeof(weft_label) + table_bytes;
    void *memory;
    WEFT_TRY(weft_allocate(operation, allocator, graph->bytes, &memory));
    graph->terms = memory;
    graph->labels = (void *)(graph->terms + count + 1);
    from.table = memset(graph->labels + modes, 0, table_bytes);
    for (int operand = 0; operand <= count; operand++)
        WEFT_TRY(add_term(&from, operand));
    return WEFT_OK;
}

void weft_graph_free(const weft_graph *graph)
{
    weft_release(graph->allocator, graph->terms, graph->bytes);
}

#include "contract/problem.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "iter/check.h"

#include <string.h>

/* All the modes that carry one label. */
typedef struct labelled {
    int label;
    int operand, mode; /* where the extent comes from */
    bool in_output;
    weft_loop loop;
} labelled;

typedef struct label_table {
    int count;
    labelled entries[WEFT_OPERANDS * WEFT_MAX_ORDER];
} label_table;

const char *weft_operand_name(int operand)
{
    static const char *const names[WEFT_OPERANDS] = {"A", "B", "C"};
    return names[operand];
}

static weft_status check_operand(const char *operation, const weft_operand *operands, int operand)
{
    const weft_operand *checked = &operands[operand];
    const char *name = weft_operand_name(operand);
    WEFT_TRY(weft_check_shape(operation, name, &checked->iter));
    if (checked->iter.order > 0 && !checked->labels)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the labels of %s are NULL", operation, name);
    if (checked->iter.dtype != operands[WEFT_A].iter.dtype)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "%s: A is %s, but %s is %s; convert one with copy",
                         operation, weft_dtype_name(operands[WEFT_A].iter.dtype), name,
                         weft_dtype_name(checked->iter.dtype));
    if (operand != WEFT_C)
        return WEFT_OK;
    if (checked->conjugate)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "%s: the output cannot be conjugated", operation);
    return weft_check_distinct(operation, name, &checked->iter);
}

static weft_status mismatch(const char *operation, const weft_operand *operands, int first,
                            int first_mode, int second, int second_mode)
{
    return WEFT_FAIL(
        WEFT_ERROR_SHAPE,
        "%s: mode %d of %s has extent %" PRId64 ", but mode %d of %s has extent %" PRId64,
        operation, first_mode, weft_operand_name(first), operands[first].iter.extents[first_mode],
        second_mode, weft_operand_name(second), operands[second].iter.extents[second_mode]);
}

static weft_status add_mode(const char *operation, const weft_operand *operands, int operand,
                            int mode, label_table *table)
{
    const weft_operand *from = &operands[operand];
    int label = from->labels[mode];
    int64_t extent = from->iter.extents[mode];
    for (int other = 0; other < mode; other++)
        if (from->labels[other] == label && from->iter.extents[other] != extent)
            return mismatch(operation, operands, operand, other, operand, mode);

    labelled *entry = table->entries;
    while (entry < table->entries + table->count && entry->label != label)
        entry++;
    if (entry == table->entries + table->count) {
        *entry = (labelled){label, operand, mode, false, {1, {0}}};
        table->count++;
    }
    if (entry->loop.extent == 1) {
        entry->loop.extent = extent;
        entry->operand = operand;
        entry->mode = mode;
    } else if (extent != entry->loop.extent && (extent != 1 || operand == WEFT_C)) {
        return mismatch(operation, operands, entry->operand, entry->mode, operand, mode);
    }
    if (extent > 1)
        entry->loop.stride[operand] += from->iter.strides[mode];
    entry->in_output |= operand == WEFT_C;
    return WEFT_OK;
}

static int group_of(const labelled *entry)
{
    if (!entry->in_output)
        return WEFT_K;
    if (entry->loop.stride[WEFT_B] == 0)
        return WEFT_M;
    return entry->loop.stride[WEFT_A] == 0 ? WEFT_N : WEFT_Z;
}

/* With the count of terms below 2^63 there are at most 62 modes, so any nest can hold them. */
static weft_status group_modes(const char *operation, const label_table *table,
                               weft_problem *problem)
{
    int64_t terms = 1, elements[WEFT_OPERANDS] = {1, 1, 1};
    for (int i = 0; i < table->count; i++) {
        const labelled *entry = &table->entries[i];
        int group = group_of(entry);
        if (!weft_checked_multiply(terms, weft_max(entry->loop.extent, 1), &terms))
            return WEFT_FAIL(WEFT_ERROR_LIMIT,
                             "%s: the number of terms overflows at mode %d of %s, of extent "
                             "%" PRId64,
                             operation, entry->mode, weft_operand_name(entry->operand),
                             entry->loop.extent);
        problem->size[group] *= entry->loop.extent;
        if (entry->loop.extent < 2)
            continue;
        weft_nest_add(&problem->groups[group], entry->loop);
        for (int operand = 0; operand < WEFT_OPERANDS; operand++)
            elements[operand] *= entry->loop.stride[operand] ? entry->loop.extent : 1;
    }
    for (int operand = 0; operand < WEFT_OPERANDS; operand++)
        problem->bytes[operand] = (double)elements[operand] * (double)problem->element;
    return WEFT_OK;
}

void weft_problem_order(weft_problem *problem, int group, int operand)
{
    weft_nest *nest = &problem->groups[group];
    if (nest->depth == 0 || (nest->depth == 1 && nest->loops[0].stride[operand] >= 0))
        return;
    weft_nest_normalise(nest, operand);
    for (int other = 0; other < WEFT_OPERANDS; other++) {
        problem->origin[other] += nest->origin[other];
        nest->origin[other] = 0;
    }
}

weft_status weft_problem_make(const char *operation, const weft_operand *operands, bool unary,
                              weft_problem *problem)
{
    label_table table;
    table.count = 0;
    for (int operand = 0; operand < WEFT_OPERANDS; operand++) {
        problem->origin[operand] = 0;
        if (unary && operand == WEFT_B)
            continue;
        WEFT_TRY(check_operand(operation, operands, operand));
        for (int mode = 0; mode < operands[operand].iter.order; mode++)
            WEFT_TRY(add_mode(operation, operands, operand, mode, &table));
    }
    problem->dtype = operands[WEFT_A].iter.dtype;
    problem->element = weft_element_bytes(&operands[WEFT_A].iter);
    problem->conjugate[WEFT_A] = operands[WEFT_A].conjugate;
    problem->conjugate[WEFT_B] = !unary && operands[WEFT_B].conjugate;
    problem->unary = unary;
    problem->swapped = false;
    for (int group = 0; group < WEFT_GROUPS; group++) {
        weft_nest_clear(&problem->groups[group]);
        problem->groups[group].loops[0] = (weft_loop){.extent = 1};
        problem->size[group] = 1;
    }
    WEFT_TRY(group_modes(operation, &table, problem));
    for (int group = 0; group < WEFT_GROUPS; group++)
        weft_problem_order(problem, group, group == WEFT_K ? WEFT_A : WEFT_C);
    return WEFT_OK;
}

static void swap_values(int64_t *a, int64_t *b)
{
    int64_t kept = *a;
    *a = *b;
    *b = kept;
}

static void copy_loops(weft_nest *to, const weft_nest *from)
{
    to->depth = from->depth;
    /* There is mostly one or none, which is not worth a call. */
    to->loops[0] = from->loops[0];
    if (from->depth > 1)
        memcpy(to->loops, from->loops, (size_t)from->depth * sizeof *from->loops);
}

void weft_problem_swap(weft_problem *problem)
{
    weft_nest kept;
    copy_loops(&kept, &problem->groups[WEFT_M]);
    copy_loops(&problem->groups[WEFT_M], &problem->groups[WEFT_N]);
    copy_loops(&problem->groups[WEFT_N], &kept);
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int level = 0; level < problem->groups[group].depth; level++) {
            int64_t *stride = problem->groups[group].loops[level].stride;
            swap_values(&stride[WEFT_A], &stride[WEFT_B]);
        }
    swap_values(&problem->size[WEFT_M], &problem->size[WEFT_N]);
    swap_values(&problem->origin[WEFT_A], &problem->origin[WEFT_B]);
    double bytes = problem->bytes[WEFT_A];
    problem->bytes[WEFT_A] = problem->bytes[WEFT_B];
    problem->bytes[WEFT_B] = bytes;
    bool conjugate = problem->conjugate[WEFT_A];
    problem->conjugate[WEFT_A] = problem->conjugate[WEFT_B];
    problem->conjugate[WEFT_B] = conjugate;
    problem->swapped = !problem->swapped;
}

void weft_problem_copy(weft_problem *to, const weft_problem *from)
{
    memcpy(to, from, offsetof(weft_problem, groups));
    for (int group = 0; group < WEFT_GROUPS; group++) {
        memset(to->groups[group].origin, 0, sizeof to->groups[group].origin);
        copy_loops(&to->groups[group], &from->groups[group]);
    }
}

void weft_problem_order_sum(weft_problem *problem)
{
    const weft_nest *sum = &problem->groups[WEFT_K];
    /* An input that is so much smaller is used so often that it can be packed in any order. */
    enum { FAR_SMALLER = 32 };
    bool a_is_tiny = FAR_SMALLER * problem->bytes[WEFT_A] <= problem->bytes[WEFT_B];
    bool b_is_tiny = FAR_SMALLER * problem->bytes[WEFT_B] <= problem->bytes[WEFT_A];
    bool follow_b = a_is_tiny || (!b_is_tiny && (weft_unit_mode(sum, WEFT_B) >= 0 ||
                                                 (weft_unit_mode(sum, WEFT_A) < 0 &&
                                                  problem->size[WEFT_N] > problem->size[WEFT_M])));
    weft_problem_order(problem, WEFT_K, follow_b ? WEFT_B : WEFT_A);
}

void weft_problem_move(weft_problem *problem, int group, int mode, int to)
{
    weft_nest *from = &problem->groups[group];
    weft_loop moved = from->loops[mode];
    from->depth--;
    memmove(from->loops + mode, from->loops + mode + 1,
            (size_t)(from->depth - mode) * sizeof moved);
    weft_nest_add(&problem->groups[to], moved);
    problem->size[group] /= moved.extent;
    problem->size[to] *= moved.extent;
}

weft_iter weft_over_free_modes(const weft_problem *problem, int operand, const char *data,
                               weft_iter_room *room)
{
    weft_iter iter = {(void *)data, problem->dtype, 0, room->extents, room->strides, 0};
    for (int group = 0; group < WEFT_GROUPS; group++)
        for (int mode = 0; group != WEFT_K && mode < problem->groups[group].depth; mode++) {
            room->extents[iter.order] = problem->groups[group].loops[mode].extent;
            room->strides[iter.order++] = problem->groups[group].loops[mode].stride[operand];
        }
    return iter;
}

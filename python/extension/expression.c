#include "expression.h"

#include "elementwise/operands.h"
#include "products/mixed.h"

#include <stdlib.h>
#include <string.h>

/* The inputs need one type, except that one of two may be the complex form of the other's. */
static weft_dtype type_of_product(const weft_iter *inputs, int count)
{
    weft_dtype first = inputs[0].dtype, last = inputs[count - 1].dtype;
    if (first != WEFT_I32 && first != WEFT_I64 && first < WEFT_U32)
        return 0;
    if (count == 2 && last && weft_real_dtype(first) == weft_real_dtype(last))
        return weft_product_dtype(first, last);
    for (int input = 1; input < count; input++)
        if (inputs[input].dtype != first)
            return 0;
    return first;
}

pyweft_expression *pyweft_parse(PyObject *subscripts, PyObject *arrays)
{
    if (!PyUnicode_Check(subscripts) || !PyTuple_Check(arrays))
        return NULL;
    Py_ssize_t length, count = PyTuple_Size(arrays);
    const char *spec = PyUnicode_AsUTF8AndSize(subscripts, &length);
    if (!spec)
        return NULL;
    if (count == 0 || strlen(spec) != (size_t)length) {
        PyErr_SetString(PyExc_ValueError, count ? "einsum: the subscripts contain a null character"
                                                : "einsum: no operand is given");
        return NULL;
    }
    size_t each = sizeof(weft_operand) + sizeof(void *) + sizeof(weft_iter) + sizeof(pyweft_modes) +
                  sizeof(weft_labels);
    pyweft_expression *made = PyMem_Malloc(sizeof *made + (size_t)count * each);
    if (!made)
        return (void *)PyErr_NoMemory();
    made->count = (int)count;
    made->inputs = (void *)(made + 1);
    made->data = (void *)(made->inputs + count);
    weft_iter *iters = (void *)(made->data + count);
    pyweft_modes *modes = (void *)(iters + count);
    weft_labels *labels = (void *)(modes + count);
    for (int input = 0; input < count; input++) {
        if (!pyweft_describe(PyTuple_GetItem(arrays, input), &modes[input], &iters[input])) {
            PyMem_Free(made);
            return NULL;
        }
        made->inputs[input] = (weft_operand){iters[input], labels[input], false};
        made->data[input] = iters[input].data;
    }
    made->dtype = type_of_product(iters, made->count);
    weft_status status = weft_spec_parse(spec, made->count, iters, labels, &made->shape);
    if (status == WEFT_OK)
        return made;
    PyMem_Free(made);
    return (void *)pyweft_raise(status);
}

static int place_of(int label, const int *labels, int count)
{
    int place = 0;
    while (place < count && labels[place] != label)
        place++;
    return place;
}

/* Lists the output's labels and then the summed ones, ascending, as far as there is room. */
static int list_labels(const pyweft_expression *expression, weft_labels labels)
{
    int order = expression->shape.order, count = order;
    memcpy(labels, expression->shape.labels, (size_t)order * sizeof *labels);
    for (int input = 0; input < expression->count; input++) {
        const weft_operand *operand = &expression->inputs[input];
        for (int mode = 0; mode < operand->iter.order && count < WEFT_MAX_ORDER; mode++) {
            int label = operand->labels[mode];
            if (place_of(label, labels, count) < count)
                continue;
            int place = count++;
            for (; place > order && labels[place - 1] > label; place--)
                labels[place] = labels[place - 1];
            labels[place] = label;
        }
    }
    return count;
}

/* 0 if the operand does not move with the label. */
static int64_t step_along(const weft_operand *operand, int label)
{
    int64_t step = 0;
    for (int mode = 0; mode < operand->iter.order; mode++)
        step += operand->labels[mode] == label ? operand->iter.strides[mode] : 0;
    return llabs(step);
}

typedef enum verdict { NO_OPINION, ALL_FASTER, NOT_FASTER } verdict;

/* How `label` compares with `other` in the inputs that move with both. */
static verdict compare(const pyweft_expression *expression, int label, int other)
{
    verdict found = NO_OPINION;
    for (int input = 0; input < expression->count && found != NOT_FASTER; input++) {
        int64_t step = step_along(&expression->inputs[input], label);
        int64_t other_step = step ? step_along(&expression->inputs[input], other) : 0;
        if (other_step)
            found = step < other_step ? ALL_FASTER : NOT_FASTER;
    }
    return found;
}

/* NumPy's order 'K', with the fastest label last: from C's order, a label moves behind those that
 * are slower in every input, and passes those that no input relates it to. */
static void follow_inputs(const pyweft_expression *expression, int *labels, int count)
{
    for (int from = count - 2; from >= 0; from--) {
        int label = labels[from], to = from;
        verdict found = NO_OPINION;
        for (int next = from + 1; next < count && found != NOT_FASTER; next++) {
            found = compare(expression, label, labels[next]);
            to = found == ALL_FASTER ? next : to;
        }
        for (int place = from; place < to; place++)
            labels[place] = labels[place + 1];
        labels[to] = label;
    }
}

void pyweft_lay_out(pyweft_expression *expression, char order)
{
    const weft_spec_output *shape = &expression->shape;
    const int *labels = shape->labels;
    int count = shape->order;
    weft_labels sorted;
    if (order == 'K' && count > 1) {
        count = list_labels(expression, sorted);
        follow_inputs(expression, sorted, count);
        labels = sorted;
    }
    int64_t *strides = expression->output_modes.strides;
    uint64_t stride = 1; /* may wrap, for a size that NumPy will refuse */
    for (int i = 0; i < count; i++) {
        int mode = place_of(labels[order == 'F' ? i : count - 1 - i], shape->labels, shape->order);
        if (mode < shape->order) {
            strides[mode] = (int64_t)stride;
            stride *= shape->extents[mode] ? (uint64_t)shape->extents[mode] : 1;
        }
    }
    weft_iter iter = {NULL, expression->dtype, shape->order, shape->extents, strides, 0};
    expression->output = (weft_operand){iter, shape->labels, false};
}

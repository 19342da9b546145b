/* Contractions, run at once or from a plan that is kept. */
#include "expression.h"

#include "einsum/plan.h"
#include "products/mixed.h"

#include <stdlib.h>
#include <string.h>

/* One or two inputs with at most so many elements, the output's included, take a microsecond or
 * two. They keep the GIL, since getting it back from another thread can take milliseconds. */
enum { FEW_ELEMENTS = 512 };

/* The result where an argument could not be used, or was faulty. */
static PyObject *decline(void)
{
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_NotImplemented);
}

static bool is_brief(const pyweft_expression *expression)
{
    double elements = 0;
    for (int i = 0; i <= expression->count; i++) {
        const weft_operand *operand =
            i < expression->count ? &expression->inputs[i] : &expression->output;
        double size = 1;
        for (int mode = 0; mode < operand->iter.order; mode++)
            size *= (double)operand->iter.extents[mode];
        elements += size;
    }
    return expression->count <= 2 && elements <= FEW_ELEMENTS;
}

static bool is_writable(PyObject *out)
{
    if (PyArray_ISWRITEABLE((PyArrayObject *)out))
        return true;
    PyErr_SetString(PyExc_ValueError, "einsum: out is read-only");
    return false;
}

static bool take_output(pyweft_expression *expression, PyObject *out)
{
    weft_iter iter;
    if (!pyweft_describe(out, &expression->output_modes, &iter) ||
        iter.dtype != expression->dtype || !is_writable(out))
        return false;
    if (iter.order != expression->shape.order) {
        PyErr_Format(PyExc_ValueError,
                     "einsum: out has order %d, but the expression gives order %d", iter.order,
                     expression->shape.order);
        return false;
    }
    for (int mode = 0; mode < iter.order; mode++) {
        long long extent = iter.extents[mode], wanted = expression->shape.extents[mode];
        /* As in NumPy, a result of extent 1 is repeated. */
        if (extent != wanted && wanted != 1) {
            PyErr_Format(PyExc_ValueError,
                         "einsum: mode %d of out has extent %lld, but the expression gives %lld",
                         mode, extent, wanted);
            return false;
        }
    }
    expression->output = (weft_operand){iter, expression->shape.labels, false};
    return true;
}

/* Matches the arguments (subscripts, arrays, out, order), or gives NULL for decline(). */
static pyweft_expression *match(PyObject *const *args)
{
    const char *order = PyUnicode_Check(args[3]) ? PyUnicode_AsUTF8AndSize(args[3], NULL) : NULL;
    if (!order || !order[0] || order[1] || !strchr("CFK", order[0]))
        return NULL;
    pyweft_expression *expression = pyweft_parse(args[0], args[1]);
    if (!expression)
        return NULL;
    if (!expression->dtype || (args[2] != Py_None && !take_output(expression, args[2]))) {
        PyMem_Free(expression);
        return NULL;
    }
    if (args[2] == Py_None)
        pyweft_lay_out(expression, order[0]);
    return expression;
}

static weft_status make_plan(const weft_context *ctx, const pyweft_expression *expression,
                             weft_plan **plan)
{
    const weft_operand *inputs = expression->inputs;
    if (inputs[0].iter.dtype != inputs[expression->count - 1].iter.dtype) {
        weft_real_product real;
        weft_make_real_product(inputs, &expression->output, &real);
        return weft_plan_make("einsum", ctx, 2, real.operands, real.operands[2], plan);
    }
    return weft_plan_make("einsum", ctx, expression->count, inputs, expression->output, plan);
}

/* Gives `out`, or a new array. Without `kept`, it plans for this call alone. */
static PyObject *run(pyweft_expression *expression, const weft_plan *kept, weft_scalar alpha,
                     weft_scalar beta, PyObject *out)
{
    PyObject *result = out == Py_None ? pyweft_new_array(&expression->output.iter) : Py_NewRef(out);
    if (!result)
        return NULL;
    const weft_context *ctx = pyweft_context();
    PyThreadState *thread = is_brief(expression) ? NULL : PyEval_SaveThread();
    weft_plan *own = NULL;
    weft_status status = kept ? WEFT_OK : make_plan(ctx, expression, &own);
    if (status == WEFT_OK)
        status = weft_plan_execute(kept ? kept : own, alpha, expression->data, beta,
                                   expression->output.iter.data);
    weft_plan_free(own);
    if (thread)
        PyEval_RestoreThread(thread);
    if (status == WEFT_OK)
        return result;
    Py_DECREF(result);
    return pyweft_raise(status);
}

static bool takes(Py_ssize_t given, Py_ssize_t count)
{
    if (given != count)
        PyErr_Format(PyExc_TypeError, "%zd arguments given, but %zd are needed", given, count);
    return given == count;
}

/* Whether the output is just the one input, permuted or along a diagonal. */
static bool is_view(const pyweft_expression *expression)
{
    const weft_operand *input = &expression->inputs[0];
    int kept = 0;
    for (int mode = 0; expression->count == 1 && mode < input->iter.order; mode++)
        for (int other = 0; other < expression->shape.order; other++)
            kept += input->labels[mode] == expression->shape.labels[other];
    return expression->count == 1 && kept == input->iter.order;
}

static PyObject *einsum(PyObject *Py_UNUSED(module), PyObject *const *args, Py_ssize_t count)
{
    pyweft_expression *expression = takes(count, 4) ? match(args) : NULL;
    if (!expression)
        return decline();
    PyObject *out = args[2];
    PyObject *result = out == Py_None && is_view(expression)
                           ? decline()
                           : run(expression, NULL, weft_int(1), weft_int(0), out);
    PyMem_Free(expression);
    bool is_new = result && result != Py_NotImplemented && out == Py_None;
    return is_new ? PyArray_Return((PyArrayObject *)result) : result;
}

/* A plan, with what it was made for. */
typedef struct kept_plan {
    weft_plan *plan;
    const weft_context *ctx;
    pyweft_expression *expression;
} kept_plan;

static const char plan_name[] = "pyweft.plan";

static bool same_layout(const weft_iter *a, const weft_iter *b)
{
    bool same = a->dtype == b->dtype && a->order == b->order;
    for (int mode = 0; same && mode < a->order; mode++)
        same = a->extents[mode] == b->extents[mode] &&
               (a->extents[mode] < 2 || a->strides[mode] == b->strides[mode]);
    return same;
}

static bool fits(const kept_plan *kept, const pyweft_expression *expression)
{
    const pyweft_expression *planned = kept->expression;
    bool same = kept->ctx == pyweft_context() && planned->count == expression->count &&
                same_layout(&planned->output.iter, &expression->output.iter);
    for (int input = 0; same && input < planned->count; input++)
        same = same_layout(&planned->inputs[input].iter, &expression->inputs[input].iter);
    return same;
}

static PyObject *contract(PyObject *Py_UNUSED(module), PyObject *const *args, Py_ssize_t count)
{
    weft_scalar alpha, beta;
    if (!takes(count, 7) || !pyweft_read_scalar(args[4], &alpha) ||
        !pyweft_read_scalar(args[5], &beta))
        return NULL;
    long conjugated = PyLong_AsLong(args[6]);
    pyweft_expression *expression = PyErr_Occurred() ? NULL : match(args);
    if (!expression)
        return decline();
    for (int input = 0; input < expression->count && input < 2; input++)
        expression->inputs[input].conjugate = conjugated >> input & 1;
    PyObject *result = run(expression, NULL, alpha, beta, args[2]);
    PyMem_Free(expression);
    return result;
}

static PyObject *execute(PyObject *Py_UNUSED(module), PyObject *const *args, Py_ssize_t count)
{
    weft_scalar alpha, beta;
    if (!takes(count, 7) || !pyweft_read_scalar(args[4], &alpha) ||
        !pyweft_read_scalar(args[5], &beta))
        return NULL;
    const kept_plan *kept = PyCapsule_GetPointer(args[6], plan_name);
    pyweft_expression *expression = kept ? match(args) : NULL;
    if (!expression)
        return decline();
    PyObject *result =
        fits(kept, expression) ? run(expression, kept->plan, alpha, beta, args[2]) : decline();
    PyMem_Free(expression);
    return result;
}

static void free_kept(kept_plan *kept)
{
    weft_plan_free(kept->plan);
    PyMem_Free(kept->expression);
    PyMem_Free(kept);
}

static void free_capsule(PyObject *capsule)
{
    free_kept(PyCapsule_GetPointer(capsule, plan_name));
}

/* Only a new plan is measured, so no other thread can be using it. */
static PyObject *plan(PyObject *Py_UNUSED(module), PyObject *const *args, Py_ssize_t count)
{
    double seconds = takes(count, 5) ? PyFloat_AsDouble(args[4]) : 0;
    pyweft_expression *expression = PyErr_Occurred() ? NULL : match(args);
    if (!expression)
        return decline();
    kept_plan *kept = PyMem_Malloc(sizeof *kept);
    if (!kept) {
        PyMem_Free(expression);
        return PyErr_NoMemory();
    }
    *kept = (kept_plan){NULL, pyweft_context(), expression};
    PyThreadState *thread = PyEval_SaveThread();
    weft_status status = make_plan(kept->ctx, expression, &kept->plan);
    if (status == WEFT_OK && seconds != 0)
        status = weft_plan_measure(kept->plan, seconds);
    PyEval_RestoreThread(thread);
    PyObject *capsule =
        status == WEFT_OK ? PyCapsule_New(kept, plan_name, free_capsule) : pyweft_raise(status);
    if (!capsule)
        free_kept(kept);
    return capsule;
}

/* The text of a plan, or for None that of the context. */
static PyObject *describe(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    const kept_plan *kept = capsule == Py_None ? NULL : PyCapsule_GetPointer(capsule, plan_name);
    if (PyErr_Occurred())
        return NULL;
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return PyErr_NoMemory();
    weft_status status =
        kept ? weft_plan_print(kept->plan, stream) : weft_context_print(pyweft_context(), stream);
    fclose(stream);
    PyObject *result = status == WEFT_OK ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)length, "replace")
                                         : pyweft_raise(status);
    free(text);
    return result;
}

static PyObject *term_of(const int *labels, int order)
{
    PyObject *term = PyTuple_New(order);
    for (int mode = 0; term && mode < order; mode++) {
        PyObject *label = PyLong_FromLong(labels[mode]);
        if (!label || PyTuple_SetItem(term, mode, label) < 0)
            Py_CLEAR(term);
    }
    return term;
}

static PyObject *terms(PyObject *Py_UNUSED(module), PyObject *const *args, Py_ssize_t count)
{
    pyweft_expression *expression = takes(count, 2) ? pyweft_parse(args[0], args[1]) : NULL;
    if (!expression)
        return decline();
    PyObject *list = PyList_New(expression->count + 1);
    for (int i = 0; list && i <= expression->count; i++) {
        PyObject *term =
            i < expression->count
                ? term_of(expression->inputs[i].labels, expression->inputs[i].iter.order)
                : term_of(expression->shape.labels, expression->shape.order);
        if (!term || PyList_SetItem(list, i, term) < 0)
            Py_CLEAR(list);
    }
    PyMem_Free(expression);
    return list;
}

PyMethodDef pyweft_contraction_functions[] = {
    {"einsum", PYWEFT_FAST(einsum), NULL},
    {"contract", PYWEFT_FAST(contract), NULL},
    {"plan", PYWEFT_FAST(plan), NULL},
    {"execute", PYWEFT_FAST(execute), NULL},
    {"describe", describe, METH_O, NULL},
    {"terms", PYWEFT_FAST(terms), NULL},
    {NULL, NULL, 0, NULL},
};

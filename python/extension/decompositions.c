/* The decompositions. They run without the GIL, and take it back between sweeps to look for
 * signals. Each returns a list of arrays that own their memory. */
#include "arrays.h"

#include <string.h>
#include <weft/decomp.h>

/* One call, and all that it has to free. */
typedef struct call {
    const weft_context *ctx;
    PyThreadState *thread; /* while the GIL is released */
    weft_tensor *a, *mask;
    weft_tensor *parts[1 + WEFT_MAX_ORDER]; /* any core or weights, and then the factors */
    weft_decomp_settings *settings;
    weft_decomp_options options;
    weft_decomp_report report;
} call;

static bool check_signals(const weft_decomp_report *Py_UNUSED(so_far), void *user)
{
    call *state = user;
    PyEval_RestoreThread(state->thread);
    bool go_on = !PyErr_Occurred() && PyErr_CheckSignals() == 0;
    state->thread = PyEval_SaveThread();
    return go_on;
}

/* A warning that a filter turns into an exception ends the call after the next sweep. */
static void warn(const char *message, void *user)
{
    enum { CALLER_OF_PYWEFT = 4 };
    call *state = user;
    PyEval_RestoreThread(state->thread);
    if (!PyErr_Occurred())
        PyErr_WarnEx(PyExc_RuntimeWarning, message, CALLER_OF_PYWEFT);
    state->thread = PyEval_SaveThread();
}

static bool succeeded(weft_status status)
{
    if (status != WEFT_OK && !PyErr_Occurred())
        pyweft_raise(status);
    return !PyErr_Occurred();
}

/* None gives NULL. */
static bool wrap(PyObject *array, weft_tensor **tensor)
{
    pyweft_modes modes;
    weft_iter iter;
    if (array == Py_None)
        return true;
    if (pyweft_describe(array, &modes, &iter) && iter.dtype)
        return succeeded(weft_tensor_wrap(NULL, iter, NULL, NULL, tensor));
    PyErr_SetString(PyExc_TypeError, "Weft cannot use this array in place");
    return false;
}

/* Reads a tuple of at most WEFT_MAX_ORDER integers, and gives their count, or -1. */
static int read_integers(PyObject *tuple, int64_t *integers)
{
    Py_ssize_t count = PyTuple_Size(tuple);
    if (count > WEFT_MAX_ORDER)
        PyErr_Format(PyExc_ValueError, "%zd modes given, but a tensor has at most %d", count,
                     WEFT_MAX_ORDER);
    for (Py_ssize_t i = 0; i < count && !PyErr_Occurred(); i++)
        integers[i] = PyLong_AsLongLong(PyTuple_GetItem(tuple, i));
    return PyErr_Occurred() ? -1 : (int)count;
}

static int read_modes(PyObject *tuple, int *modes)
{
    int64_t integers[WEFT_MAX_ORDER] = {0};
    int count = read_integers(tuple, integers);
    for (int i = 0; i < count; i++)
        modes[i] = (int)integers[i];
    return count;
}

/* The fit writes over a start, so it gets copies. */
static bool copy_start(call *state, PyObject *start)
{
    Py_ssize_t count = PyTuple_Size(start);
    for (Py_ssize_t i = 0; i < count && i <= WEFT_MAX_ORDER && !PyErr_Occurred(); i++) {
        weft_tensor *given = NULL;
        if (wrap(PyTuple_GetItem(start, i), &given) && given)
            succeeded(weft_clone(state->ctx, given, &state->parts[i]));
        weft_tensor_free(given);
    }
    return !PyErr_Occurred();
}

static bool begin(call *state, PyObject *array)
{
    state->ctx = pyweft_context();
    state->options.progress = check_signals;
    state->options.user = state;
    return wrap(array, &state->a);
}

/* Frees everything, and unless there is an exception returns (parts, error, sweeps, converged). */
static PyObject *end(call *state)
{
    PyObject *parts = PyErr_Occurred() ? NULL : PyList_New(0);
    for (int i = 0; i <= WEFT_MAX_ORDER; i++) {
        if (!parts || !state->parts[i]) {
            weft_tensor_free(state->parts[i]);
            continue;
        }
        PyObject *array = pyweft_adopt(state->parts[i]);
        if (!array || PyList_Append(parts, array) < 0)
            Py_CLEAR(parts);
        Py_XDECREF(array);
    }
    weft_decomp_settings_free(state->settings);
    weft_tensor_free(state->mask);
    weft_tensor_free(state->a);
    const weft_decomp_report *report = &state->report;
    return parts ? Py_BuildValue("NdiO", parts, report->error, report->sweeps,
                                 report->converged ? Py_True : Py_False)
                 : NULL;
}

static PyObject *take_gil_and_end(call *state, weft_status status)
{
    PyEval_RestoreThread(state->thread);
    succeeded(status);
    return end(state);
}

static bool make_settings(call *state, PyObject *mask, PyObject *nonnegative, int starts)
{
    int modes[WEFT_MAX_ORDER], count = read_modes(nonnegative, modes);
    return count >= 0 && wrap(mask, &state->mask) &&
           succeeded(weft_decomp_settings_create(&state->settings)) &&
           succeeded(weft_decomp_set_missing(state->settings, false, state->mask)) &&
           succeeded(weft_decomp_set_nonnegative(state->settings, count, modes)) &&
           succeeded(weft_decomp_set_starts(state->settings, starts)) &&
           succeeded(weft_decomp_set_warning(state->settings, warn, state));
}

static PyObject *fit(PyObject *Py_UNUSED(module), PyObject *args)
{
    call state = {0};
    const char *method;
    PyObject *array, *rank_tuple, *start, *mask, *nonnegative;
    int is_random, starts;
    unsigned long long seed;
    int64_t ranks[WEFT_MAX_ORDER] = {0};
    if (!PyArg_ParseTuple(args, "sOOOpKidOOi", &method, &array, &rank_tuple, &start, &is_random,
                          &seed, &state.options.sweeps, &state.options.tolerance, &mask,
                          &nonnegative, &starts) ||
        read_integers(rank_tuple, ranks) < 0 || !begin(&state, array) ||
        !copy_start(&state, start) || !make_settings(&state, mask, nonnegative, starts))
        return end(&state);
    state.options.seed = seed;
    state.options.start = PyTuple_Size(start) > 0 ? WEFT_DECOMP_GIVEN
                          : is_random             ? WEFT_DECOMP_RANDOM
                                                  : WEFT_DECOMP_SINGULAR;
    weft_tensor **middle = state.parts, **factors = state.parts + 1;
    state.thread = PyEval_SaveThread();
    weft_status status = strcmp(method, "cp") == 0
                             ? weft_cp_with(state.ctx, state.a, ranks[0], &state.options,
                                            state.settings, middle, factors, &state.report)
                             : weft_tucker_with(state.ctx, state.a, ranks, &state.options,
                                                state.settings, middle, factors, &state.report);
    return take_gil_and_end(&state, status);
}

static PyObject *truncate_modes(PyObject *Py_UNUSED(module), PyObject *args)
{
    call state = {0};
    const char *method;
    PyObject *array, *rank_tuple;
    double max_error;
    int64_t room[WEFT_MAX_ORDER] = {0};
    if (!PyArg_ParseTuple(args, "sOOd", &method, &array, &rank_tuple, &max_error) ||
        read_integers(rank_tuple, room) < 0 || !begin(&state, array))
        return end(&state);
    const int64_t *ranks = PyTuple_Size(rank_tuple) > 0 ? room : NULL;
    weft_tensor **parts = state.parts;
    state.thread = PyEval_SaveThread();
    weft_status status;
    if (strcmp(method, "tt") == 0)
        status =
            weft_tt(state.ctx, state.a, ranks, max_error, &state.options, parts, &state.report);
    else
        status = (strcmp(method, "hosvd") == 0 ? weft_hosvd : weft_st_hosvd)(
            state.ctx, state.a, ranks, max_error, &state.options, parts, parts + 1, &state.report);
    return take_gil_and_end(&state, status);
}

/* The error that it returns is the discarded weight. */
static PyObject *split(PyObject *Py_UNUSED(module), PyObject *args)
{
    call state = {0};
    const char *method;
    PyObject *array, *mode_tuple;
    long long max_rank;
    double max_error;
    if (!PyArg_ParseTuple(args, "sOOLd", &method, &array, &mode_tuple, &max_rank, &max_error))
        return NULL;
    int modes[WEFT_MAX_ORDER], count = read_modes(mode_tuple, modes);
    if (count < 0 || !begin(&state, array))
        return end(&state);
    weft_tensor **parts = state.parts;
    state.thread = PyEval_SaveThread();
    weft_status status = strcmp(method, "svd") == 0
                             ? weft_svd(state.ctx, state.a, count, modes, max_rank, max_error,
                                        parts, parts + 1, parts + 2, &state.report.error)
                             : weft_qr(state.ctx, state.a, count, modes, max_rank, max_error, parts,
                                       parts + 1, &state.report.error);
    return take_gil_and_end(&state, status);
}

PyMethodDef pyweft_decomposition_functions[] = {
    {"fit", fit, METH_VARARGS, NULL},
    {"truncate", truncate_modes, METH_VARARGS, NULL},
    {"split", split, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

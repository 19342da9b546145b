/* The module itself, its exceptions and its number of threads. */
#define PYWEFT_IMPORTS_NUMPY
#include "binding.h"

#include "runtime/context.h"

/* One context for each number of threads that was ever set, where 0 is the default. A Python
 * thread's own number goes before that of the process. The GIL guards them. */
static weft_context *contexts[WEFT_MAX_THREADS + 1];
static int process_threads;
static _Thread_local int local_threads;

const weft_context *pyweft_context(void)
{
    return contexts[local_threads ? local_threads : process_threads];
}

static PyObject *exception_for(weft_status status)
{
    switch (status) {
    case WEFT_ERROR_TYPE:
        return PyExc_TypeError;
    case WEFT_ERROR_MEMORY:
    case WEFT_ERROR_WORKSPACE:
        return PyExc_MemoryError;
    case WEFT_ERROR_UNSUPPORTED:
        return PyExc_RuntimeError;
    case WEFT_ERROR_IO:
        return PyExc_OSError;
    default:
        return PyExc_ValueError;
    }
}

PyObject *pyweft_raise(weft_status status)
{
    return PyErr_Format(exception_for(status), "%s", weft_last_error());
}

/* Returns the number that was set before. */
static PyObject *set_threads(int *threads, PyObject *number)
{
    Py_ssize_t wanted = PyNumber_AsSsize_t(number, NULL);
    if (wanted == -1 && PyErr_Occurred())
        return NULL;
    if (wanted < 0 || wanted > WEFT_MAX_THREADS)
        return PyErr_Format(PyExc_ValueError,
                            "set_num_threads: %S threads asked for, but 0 to %d are possible",
                            number, WEFT_MAX_THREADS);
    if (!contexts[wanted]) {
        weft_status status = weft_context_create(&contexts[wanted]);
        if (status == WEFT_OK)
            status = weft_context_set_threads(contexts[wanted], (int)wanted);
        if (status != WEFT_OK)
            return pyweft_raise(status);
    }
    int before = *threads;
    *threads = (int)wanted;
    return PyLong_FromLong(before);
}

static PyObject *set_num_threads(PyObject *Py_UNUSED(module), PyObject *number)
{
    return set_threads(&process_threads, number);
}

static PyObject *set_local_threads(PyObject *Py_UNUSED(module), PyObject *number)
{
    return set_threads(&local_threads, number);
}

static PyObject *get_num_threads(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    return PyLong_FromLong(weft_context_threads(pyweft_context()));
}

static PyMethodDef functions[] = {
    {"set_num_threads", set_num_threads, METH_O, NULL},
    {"set_local_threads", set_local_threads, METH_O, NULL},
    {"get_num_threads", get_num_threads, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

PyMODINIT_FUNC PyInit__weft(void);

PyMODINIT_FUNC PyInit__weft(void)
{
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "pyweft._weft", .m_size = -1,
                                     .m_methods = functions};
    if (_import_array() < 0)
        return NULL;
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddFunctions(module, pyweft_array_functions) < 0 ||
                   PyModule_AddFunctions(module, pyweft_contraction_functions) < 0 ||
                   PyModule_AddFunctions(module, pyweft_decomposition_functions) < 0 ||
                   PyModule_AddFunctions(module, pyweft_lapack_functions) < 0 ||
                   PyModule_AddStringConstant(module, "version", weft_version()) < 0))
        Py_CLEAR(module);
    return module;
}

/* LAPACKE on the LAPACK that SciPy exports, so that pyweft needs no other. */
#include "../binding.h"

#include "decomp/lapack_threads.h"
#include "lapacke.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

enum {
#define ROUTINE(name, ...) AT_##name,
#include "routines.inc"
    ROUTINES
};

static const char *const names[ROUTINES] = {
#define ROUTINE(name, ...) #name,
#include "routines.inc"
};

static void (*routines[ROUTINES])(void);

/* Fortran takes every argument by its address. */
#define POINTERS_5 void *, void *, void *, void *, void *
#define POINTERS_6 POINTERS_5, void *
#define POINTERS_8 POINTERS_6, void *, void *
#define POINTERS_9 POINTERS_8, void *
#define POINTERS_10 POINTERS_5, POINTERS_5
#define POINTERS_12 POINTERS_6, POINTERS_6
#define POINTERS_14 POINTERS_6, POINTERS_8
#define POINTERS_15 POINTERS_6, POINTERS_9
#define POINTERS_21 POINTERS_6, POINTERS_15
#define POINTERS_23 POINTERS_8, POINTERS_15

#define ROUTINE(name, parameters, count, ...)                                                      \
    int LAPACKE_##name##_work PYWEFT_AFTER_LAYOUT parameters                                       \
    {                                                                                              \
        (void)layout;                                                                              \
        int info = 0;                                                                              \
        ((void (*)(POINTERS_##count))routines[AT_##name])(__VA_ARGS__, &info);                     \
        return info;                                                                               \
    }
#include "routines.inc"

static void *cython_lapack;

/* Searches the libraries that cython_lapack links, which Python hides from the rest of the process.
 * The OpenBLAS in SciPy's wheels has a prefix on its names. */
static void *find_symbol(const char *name)
{
    char prefixed[64];
    snprintf(prefixed, sizeof prefixed, "scipy_%s", name);
    void *symbol = dlsym(cython_lapack, prefixed);
    return symbol ? symbol : dlsym(cython_lapack, name);
}

static PyObject *use_lapack(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *capsules, *file;
    if (!PyArg_ParseTuple(args, "O!S", &PyDict_Type, &capsules, &file))
        return NULL;
    if (cython_lapack)
        Py_RETURN_NONE;
    for (int routine = 0; routine < ROUTINES; routine++) {
        /* A capsule's name is its function's type, whose last parameter shows the integers. */
        PyObject *capsule = PyDict_GetItemString(capsules, names[routine]);
        const char *type = capsule ? PyCapsule_GetName(capsule) : NULL;
        if (!type || !strstr(type, ", int *)"))
            return PyErr_Format(PyExc_ImportError,
                                "scipy.linalg.cython_lapack has no %s with integers of 32 bits",
                                names[routine]);
        *(void **)&routines[routine] = PyCapsule_GetPointer(capsule, type);
    }
    cython_lapack = dlopen(PyBytes_AsString(file), RTLD_LAZY | RTLD_NOLOAD);
    if (!cython_lapack)
        return PyErr_Format(PyExc_ImportError, "%R is not a library that is loaded", file);
    weft_lapack_find_with(find_symbol);
    Py_RETURN_NONE;
}

PyMethodDef pyweft_lapack_functions[] = {
    {"use_lapack", use_lapack, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

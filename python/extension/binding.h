/* What all files of the extension pyweft._weft share. Include it first, as Python.h must be.
 *
 * The extension is private to the package, and pyweft/_weft.pyi describes it. It converts nothing:
 * given an array that Weft cannot use in place, a function returns NotImplemented. */
#ifndef PYWEFT_BINDING_H
#define PYWEFT_BINDING_H

#ifndef Py_LIMITED_API
#define Py_LIMITED_API 0x030A0000
#endif
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL pyweft_numpy
#ifndef PYWEFT_IMPORTS_NUMPY
#define NO_IMPORT_ARRAY
#endif
#include <numpy/arrayobject.h>

#include <weft/weft.h>

/* Each file's functions, which module.c puts into the module. */
extern PyMethodDef pyweft_array_functions[], pyweft_contraction_functions[],
    pyweft_decomposition_functions[], pyweft_lapack_functions[];

#define PYWEFT_FAST(function) (PyCFunction)(void (*)(void))(function), METH_FASTCALL

/* The context with the number of threads that is set now. It never changes and is never freed, so
 * a call can go on using it without the GIL. */
const weft_context *pyweft_context(void);

/* Raises the exception that stands for a status, with Weft's message, and returns NULL. */
PyObject *pyweft_raise(weft_status status);

#endif

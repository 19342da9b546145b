#include "arrays.h"

static const int numpy_types[] = {
    [WEFT_BOOL] = NPY_BOOL,      [WEFT_I8] = NPY_INT8,     [WEFT_I16] = NPY_INT16,
    [WEFT_I32] = NPY_INT32,      [WEFT_I64] = NPY_INT64,   [WEFT_U8] = NPY_UINT8,
    [WEFT_U16] = NPY_UINT16,     [WEFT_U32] = NPY_UINT32,  [WEFT_U64] = NPY_UINT64,
    [WEFT_F32] = NPY_FLOAT32,    [WEFT_F64] = NPY_FLOAT64, [WEFT_C64] = NPY_COMPLEX64,
    [WEFT_C128] = NPY_COMPLEX128};

static weft_dtype type_of(PyArrayObject *array)
{
    if (!PyArray_ISNOTSWAPPED(array) || !PyArray_ISALIGNED(array))
        return 0;
    /* NumPy has two numbers for the integers of 64 bits. */
    int type = PyArray_TYPE(array);
    type = type == NPY_LONGLONG ? NPY_INT64 : type == NPY_ULONGLONG ? NPY_UINT64 : type;
    weft_dtype dtype = WEFT_C128;
    while (dtype > 0 && numpy_types[dtype] != type)
        dtype--;
    return dtype;
}

bool pyweft_describe(PyObject *object, pyweft_modes *modes, weft_iter *iter)
{
    if (!PyArray_CheckExact(object) || PyArray_NDIM((PyArrayObject *)object) > WEFT_MAX_ORDER)
        return false;
    PyArrayObject *array = (PyArrayObject *)object;
    *iter = (weft_iter){PyArray_DATA(array), type_of(array), PyArray_NDIM(array),
                        modes->extents,      modes->strides, 0};
    int64_t size = iter->dtype ? (int64_t)weft_dtype_size(iter->dtype) : 1;
    for (int mode = 0; mode < iter->order; mode++) {
        modes->extents[mode] = PyArray_DIM(array, mode);
        /* NumPy allows any stride where it is never used. */
        int64_t bytes = modes->extents[mode] > 1 ? PyArray_STRIDE(array, mode) : 0;
        modes->strides[mode] = bytes / size;
        if (bytes % size != 0)
            iter->dtype = 0;
    }
    return true;
}

/* NumPy allocates the elements if `data` is NULL. */
static PyObject *array_over(const weft_iter *iter, void *data)
{
    npy_intp extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
    for (int mode = 0; mode < iter->order; mode++) {
        extents[mode] = iter->extents[mode];
        /* Unsigned, since it may wrap for a size that NumPy will refuse. */
        strides[mode] = (npy_intp)((size_t)iter->strides[mode] * weft_dtype_size(iter->dtype));
    }
    return PyArray_New(&PyArray_Type, iter->order, extents, numpy_types[iter->dtype], strides, data,
                       0, data ? NPY_ARRAY_WRITEABLE : 0, NULL);
}

PyObject *pyweft_new_array(weft_iter *iter)
{
    PyObject *array = array_over(iter, NULL);
    if (array)
        iter->data = PyArray_DATA((PyArrayObject *)array);
    return array;
}

static void free_tensor(PyObject *capsule)
{
    weft_tensor_free(PyCapsule_GetPointer(capsule, "weft_tensor"));
}

PyObject *pyweft_adopt(weft_tensor *tensor)
{
    PyObject *owner = PyCapsule_New(tensor, "weft_tensor", free_tensor);
    if (!owner) {
        weft_tensor_free(tensor);
        return NULL;
    }
    weft_iter iter = weft_tensor_iter(tensor);
    PyObject *array = array_over(&iter, iter.data);
    if (!array)
        Py_DECREF(owner);
    else if (PyArray_SetBaseObject((PyArrayObject *)array, owner) < 0)
        Py_CLEAR(array);
    return array;
}

bool pyweft_read_scalar(PyObject *number, weft_scalar *scalar)
{
    if (PyFloat_Check(number)) {
        *scalar = weft_real(PyFloat_AsDouble(number));
    } else if (PyLong_Check(number) || PyArray_IsScalar(number, Integer)) {
        int overflow;
        *scalar = weft_int(PyLong_AsLongLongAndOverflow(number, &overflow));
        double rounded = overflow ? PyFloat_AsDouble(number) : 0;
        if (overflow)
            *scalar = rounded > 0 && rounded < 0x1p64
                          ? weft_uint(PyLong_AsUnsignedLongLongMask(number))
                          : weft_real(rounded);
    } else if (PyNumber_Check(number)) {
        PyObject *value = PyObject_CallFunctionObjArgs((PyObject *)&PyComplex_Type, number, NULL);
        if (value)
            *scalar = weft_complex(PyComplex_RealAsDouble(value), PyComplex_ImagAsDouble(value));
        Py_XDECREF(value);
    } else {
        PyErr_Format(PyExc_TypeError, "%R is not a number", number);
    }
    return !PyErr_Occurred();
}

static PyObject *is_usable(PyObject *Py_UNUSED(module), PyObject *array)
{
    pyweft_modes modes;
    weft_iter iter;
    return PyBool_FromLong(pyweft_describe(array, &modes, &iter) && iter.dtype);
}

static PyObject *copy(PyObject *Py_UNUSED(module), PyObject *array)
{
    pyweft_modes from_modes, to_modes;
    weft_iter from, to;
    if (!pyweft_describe(array, &from_modes, &from) || !from.dtype)
        Py_RETURN_NOTIMPLEMENTED;
    PyObject *result = PyArray_NewLikeArray((PyArrayObject *)array, NPY_CORDER, NULL, 0);
    if (!result || !pyweft_describe(result, &to_modes, &to))
        return NULL;
    const weft_context *ctx = pyweft_context();
    PyThreadState *thread = PyEval_SaveThread();
    weft_status status = weft_iter_copy(ctx, from, to);
    PyEval_RestoreThread(thread);
    if (status == WEFT_OK)
        return result;
    Py_DECREF(result);
    return pyweft_raise(status);
}

PyMethodDef pyweft_array_functions[] = {
    {"is_usable", is_usable, METH_O, NULL},
    {"copy", copy, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

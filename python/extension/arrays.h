/* NumPy's arrays and Python's numbers as Weft sees them, and back. */
#ifndef PYWEFT_ARRAYS_H
#define PYWEFT_ARRAYS_H

#include "binding.h"

/* What a multi-iterator points to. */
typedef struct pyweft_modes {
    int64_t extents[WEFT_MAX_ORDER], strides[WEFT_MAX_ORDER];
} pyweft_modes;

/* Describes an array. Its type is 0 if Weft cannot use it in place: for a type that Weft lacks,
 * another byte order, or elements that are not aligned or not a whole number of elements apart.
 * False, without an exception, if the object is not exactly an ndarray. */
bool pyweft_describe(PyObject *array, pyweft_modes *modes, weft_iter *iter);

/* A new array of the type, extents and strides of `iter`, which has no gaps. It sets the data. */
PyObject *pyweft_new_array(weft_iter *iter);

/* An array over a tensor's elements. It takes the tensor over, also if it fails. */
PyObject *pyweft_adopt(weft_tensor *tensor);

/* False, with an exception, if the object is not a number. */
bool pyweft_read_scalar(PyObject *number, weft_scalar *scalar);

#endif

/* An einsum expression that is matched with arrays. */
#ifndef PYWEFT_EXPRESSION_H
#define PYWEFT_EXPRESSION_H

#include "arrays.h"
#include "einsum/spec.h"

/* One allocation, for PyMem_Free. It holds no reference to the arrays. */
typedef struct pyweft_expression {
    int count;
    weft_dtype dtype; /* of the output, or 0 unless the inputs can be multiplied as they are */
    weft_spec_output shape;
    weft_operand output;
    pyweft_modes output_modes;
    /* One of each for every input. */
    weft_operand *inputs;
    const void **data;
} pyweft_expression;

/* NULL with an exception for a faulty expression, and without one unless `subscripts` is a str and
 * `arrays` a tuple of exact ndarrays. */
pyweft_expression *pyweft_parse(PyObject *subscripts, PyObject *arrays);

/* Describes a new output without gaps, in NumPy's order 'C', 'F' or 'K'. */
void pyweft_lay_out(pyweft_expression *expression, char order);

#endif

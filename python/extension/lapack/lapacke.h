/* Stands in for LAPACKE's header when pip builds lib/decomp/. scipy.c defines the functions, for
 * column-major matrices only. */
#ifndef PYWEFT_LAPACKE_H
#define PYWEFT_LAPACKE_H

#include <stdint.h>

typedef int lapack_int;

enum { LAPACK_COL_MAJOR = 102 };

#define PYWEFT_AFTER_LAYOUT(...) (int layout, __VA_ARGS__)
#define ROUTINE(name, parameters, ...) int LAPACKE_##name##_work PYWEFT_AFTER_LAYOUT parameters;
#include "routines.inc"

#endif

/* Holds LAPACK to the calling thread, so that its threads take no cores from Weft's and their
 * number cannot change the bits. The reference LAPACK has none; this is for OpenBLAS, and for
 * FlexiBLAS, which passes the count on to the library that it has loaded. */
#ifndef WEFT_DECOMP_LAPACK_THREADS_H
#define WEFT_DECOMP_LAPACK_THREADS_H

#include <stdbool.h>

/* For a LAPACK that was loaded privately, as SciPy's is: `find` gives the address of one of its
 * symbols, or NULL. Call this before any decomposition. */
typedef void *weft_symbol_finder(const char *name);
void weft_lapack_find_with(weft_symbol_finder *find);

/* Also true under FlexiBLAS, which hides the symbols of the library behind it. */
bool weft_lapack_may_be_openblas(void);

/* Returns what weft_lapack_leave needs to restore the caller's settings. */
int weft_lapack_enter(void);
void weft_lapack_leave(int saved);

#endif

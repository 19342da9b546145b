# Looks for LAPACKE, on which libweft-decomp is built. LAPACKE_CFLAGS and LAPACKE_LIBS override it.
AC_DEFUN([WEFT_LAPACKE], [
  WEFT_OPTIONAL([lapacke], [LAPACKE], [libweft-decomp and its commands],
    [liblapacke-dev],
    [PKG_CHECK_MODULES([LAPACKE], [lapacke], [], [: "${LAPACKE_LIBS:=-llapacke}"])
     WEFT_TRY_LIBRARY([LAPACKE], [LAPACKE], [[#include <lapacke.h>]],
       [[double one = 1; return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', 1, &one, 1);]])])
])

# Looks for LAPACKE, on which libweft-decomp is built. LAPACKE_CFLAGS and LAPACKE_LIBS override it.
AC_DEFUN([WEFT_LAPACKE], [
  WEFT_OPTIONAL([lapacke], [LAPACKE], [libweft-decomp and its commands tucker and cp],
    [liblapacke-dev],
    [PKG_CHECK_MODULES([LAPACKE], [lapacke], [], [LAPACKE_LIBS=-llapacke])
     weft_saved_cppflags=$CPPFLAGS weft_saved_libs=$LIBS
     CPPFLAGS="$CPPFLAGS $LAPACKE_CFLAGS" LIBS="$LAPACKE_LIBS $LIBS"
     AC_MSG_CHECKING([whether LAPACKE links])
     AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <lapacke.h>]],
         [[double one = 1; return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', 1, &one, 1);]])],
       [weft_found=yes], [weft_found=no])
     AC_MSG_RESULT([$weft_found])
     CPPFLAGS=$weft_saved_cppflags LIBS=$weft_saved_libs])
])

# WEFT_TRY_CFLAGS(FLAGS, PROLOGUE, BODY, IF-IT-COMPILES, IF-NOT)
AC_DEFUN([WEFT_TRY_CFLAGS], [
  AC_MSG_CHECKING([whether $CC compiles with $1])
  weft_saved_CFLAGS=$CFLAGS
  CFLAGS="$CFLAGS $1"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([$2], [$3])], [weft_compiled=yes], [weft_compiled=no])
  CFLAGS=$weft_saved_CFLAGS
  AC_MSG_RESULT([$weft_compiled])
  AS_IF([test $weft_compiled = yes], [$4], [$5])
])

# WEFT_TRY_LIBRARY(NAME, VARIABLE, PROLOGUE, BODY)
# Sets weft_found to whether a program links with VARIABLE_CFLAGS and VARIABLE_LIBS.
AC_DEFUN([WEFT_TRY_LIBRARY], [
  AC_MSG_CHECKING([whether $1 links])
  weft_saved_CPPFLAGS=$CPPFLAGS weft_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $$2_CFLAGS" LIBS="$$2_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([$3], [$4])], [weft_found=yes], [weft_found=no])
  CPPFLAGS=$weft_saved_CPPFLAGS LIBS=$weft_saved_LIBS
  AC_MSG_RESULT([$weft_found])
])

# Sets WEFT_CFLAGS and WEFT_WARNINGS. Contraction of a*b+c is off, so that the source alone decides
# where a result is rounded: that is what keeps the bits equal on every path.
AC_DEFUN([WEFT_COMPILER], [
  WEFT_CFLAGS="-std=c11 -fvisibility=hidden -ffp-contract=off -fno-math-errno"
  WEFT_TRY_CFLAGS([$WEFT_CFLAGS],
    [[#include <stdatomic.h>
      typedef float vector __attribute__((vector_size(16)));]],
    [[vector v = {0}; v = v + v;]], [],
    [AC_MSG_ERROR([Weft needs a C11 compiler with vector extensions: install the package gcc or clang])])
  WEFT_WARNINGS="-Wall -Wextra -Wpedantic -Wshadow -Wformat=2"
  AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
  AS_IF([test "x$enable_werror" = xyes], [WEFT_WARNINGS="$WEFT_WARNINGS -Werror"])
  AC_SUBST([WEFT_CFLAGS])
  AC_SUBST([WEFT_WARNINGS])
])

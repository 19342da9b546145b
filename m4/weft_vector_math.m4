# glibc has vector forms of its elementary functions for x86-64, which -lm brings in. Without them,
# weft_apply calls the plain ones.
AC_DEFUN([WEFT_VECTOR_MATH], [
  weft_saved_LIBS=$LIBS
  LIBS="-lm $LIBS"
  AC_CHECK_FUNC([_ZGVeN8v_exp],
    [AC_DEFINE([WEFT_HAVE_LIBMVEC], [1], [The C library has vector functions for x86-64.])])
  LIBS=$weft_saved_LIBS
])

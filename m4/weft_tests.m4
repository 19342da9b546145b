# The library builds without the test tools; `make check` then stops and names the package.
AC_DEFUN([WEFT_TEST_TOOLS], [
  PKG_CHECK_MODULES([CHECK], [check >= 0.12], [weft_tests=yes],
    [weft_tests="no (install the package check)"])
  AM_CONDITIONAL([HAVE_CHECK], [test "$weft_tests" = yes])

  # The first Python on the path need not be the one that the distribution's NumPy serves.
  AC_ARG_VAR([PYTHON], [Python 3.9 or later with NumPy, for the tests])
  AC_MSG_CHECKING([for a Python with NumPy])
  for weft_python in python3 /usr/bin/python3; do
    AS_IF([test -z "$PYTHON" && $weft_python -c 'import numpy' 2>/dev/null], [PYTHON=$weft_python])
  done
  AC_MSG_RESULT([${PYTHON:-none}])

  # `make check` links pyweft's extension to the objects of this build.
  AC_MSG_CHECKING([whether pyweft can be tested])
  weft_pyweft=no
  AS_IF([test -n "$PYTHON" && test "$cross_compiling $enable_shared $with_lapacke" = "no yes yes" &&
         PYTHON_CPPFLAGS=`$PYTHON "$srcdir/python/build_facts.py" headers 2>&AS_MESSAGE_LOG_FD`],
    [weft_pyweft=yes])
  AC_MSG_RESULT([$weft_pyweft])
  AC_SUBST([PYTHON_CPPFLAGS])
  AM_CONDITIONAL([HAVE_PYWEFT], [test $weft_pyweft = yes])
])

# The library builds without the test tools; `make check` then stops and names the package.
AC_DEFUN([WEFT_TEST_TOOLS], [
  PKG_CHECK_MODULES([CHECK], [check >= 0.12], [weft_tests=yes],
    [weft_tests="no (install the package check)"])
  AM_CONDITIONAL([HAVE_CHECK], [test "$weft_tests" = yes])
])

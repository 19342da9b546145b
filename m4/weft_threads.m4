AC_DEFUN([WEFT_OPENMP], [
  AC_OPENMP
  AS_IF([test "x$enable_openmp" != xno], [
    AS_IF([test "x$ac_cv_prog_c_openmp" = xunsupported],
      [AC_MSG_ERROR([$CC has no OpenMP: install the package libgomp1 (gcc) or libomp-dev (clang), or pass --disable-openmp])])
    enable_openmp=yes])
  AM_CONDITIONAL([HAVE_OPENMP], [test $enable_openmp = yes])
])

AC_DEFUN([WEFT_HWLOC], [
  AC_ARG_WITH([hwloc],
    [AS_HELP_STRING([--without-hwloc], [do not place threads or read cache sizes])],
    [], [with_hwloc=yes])
  AS_IF([test "x$with_hwloc" != xno], [
    PKG_CHECK_MODULES([HWLOC], [hwloc >= 2.0], [],
      [AC_MSG_ERROR([hwloc 2 was not found: install the package libhwloc-dev (Debian, Ubuntu) or hwloc-devel (Fedora), or pass --without-hwloc])])
    AC_DEFINE([WEFT_HAVE_HWLOC], [1], [hwloc is available.])])
  AM_CONDITIONAL([HAVE_HWLOC], [test "x$with_hwloc" != xno])
])

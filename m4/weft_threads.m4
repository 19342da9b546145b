# Sets OPENMP_CFLAGS for compiling and OPENMP_LIBS for linking.
#
# Apple's clang takes -fopenmp only as `-Xpreprocessor -fopenmp`, and then links no runtime. Libtool
# would tear those two words apart, so this uses -Wp,-fopenmp, which means the same.
AC_DEFUN([WEFT_OPENMP], [
  AC_OPENMP
  OPENMP_LIBS=$OPENMP_CFLAGS
  AS_IF([test "x$enable_openmp" != xno], [
    AS_IF([test "x$ac_cv_prog_c_openmp" = xunsupported], [
      OPENMP_CFLAGS=-Wp,-fopenmp OPENMP_LIBS=-lomp
      WEFT_TRY_LIBRARY([OpenMP in the manner of Apple's clang], [OPENMP], [[#include <omp.h>]],
        [[return _OPENMP < omp_get_max_threads();]])
      AS_IF([test $weft_found = no],
        [AC_MSG_ERROR([$CC has no OpenMP: install the package libgomp1 (gcc), libomp-dev (clang) or libomp (Homebrew, and name its folders in CPPFLAGS and LDFLAGS), or pass --disable-openmp])])])
    enable_openmp=yes])
  AC_SUBST([OPENMP_LIBS])
  AM_CONDITIONAL([HAVE_OPENMP], [test $enable_openmp = yes])
])

AC_DEFUN([WEFT_HWLOC], [
  AC_ARG_WITH([hwloc],
    [AS_HELP_STRING([--without-hwloc], [do not place threads or read cache sizes])],
    [], [with_hwloc=yes])
  AS_IF([test "x$with_hwloc" != xno], [
    PKG_CHECK_MODULES([HWLOC], [hwloc >= 2.0], [], [: "${HWLOC_LIBS:=-lhwloc}"])
    WEFT_TRY_LIBRARY([hwloc 2], [HWLOC], [[#include <hwloc.h>]],
      [[_Static_assert(HWLOC_API_VERSION >= 0x20000, "too old"); return !hwloc_get_api_version();]])
    AS_IF([test $weft_found = no],
      [AC_MSG_ERROR([hwloc 2 was not found: install the package libhwloc-dev (Debian, Ubuntu) or hwloc-devel (Fedora), or pass --without-hwloc])])
    AC_DEFINE([WEFT_HAVE_HWLOC], [1], [hwloc is available.])])
  AM_CONDITIONAL([HAVE_HWLOC], [test "x$with_hwloc" != xno])
])

# What only the examples and the tests of threading need. They are left out where it is missing.
AC_DEFUN([WEFT_HOST_PROGRAMS], [
  AC_REQUIRE([AC_CANONICAL_HOST])
  AS_CASE([$host_os], [linux*], [weft_linux=yes], [weft_linux=no])
  AM_CONDITIONAL([LINUX], [test $weft_linux = yes])
  AM_CONDITIONAL([LINUX_SHARED], [test $weft_linux = yes && test "x$enable_shared" = xyes])

  AC_LANG_PUSH([C++])
  AC_CACHE_CHECK([whether $CXX can build the C++ example], [weft_cv_cxx],
    [AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <future>]])], [weft_cv_cxx=yes], [weft_cv_cxx=no])])
  AC_LANG_POP([C++])
  AS_IF([test $weft_cv_cxx = yes], [weft_cxx=yes],
    [weft_cxx="no (for an example and some tests, install the package g++)"])
  AM_CONDITIONAL([HAVE_CXX], [test $weft_cv_cxx = yes])

  AC_CHECK_PROG([weft_mpi], [mpirun], [$weft_linux], [no])
  PKG_CHECK_MODULES([MPI], [ompi-c], [], [weft_mpi=no])
  AM_CONDITIONAL([HAVE_MPI], [test $weft_mpi = yes])
])

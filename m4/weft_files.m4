# WEFT_OPTIONAL(NAME, MACRO, PURPOSE, PACKAGE, PROBE)
# Sets with_NAME and defines WEFT_HAVE_MACRO. PROBE sets weft_found to yes or no. The dependency is
# used if it is there, and only --with-NAME makes its absence an error.
AC_DEFUN([WEFT_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [leave out $3])], [], [with_$1=check])
  AS_IF([test "x$with_$1" != xno], [
    $5
    AS_IF([test $weft_found = yes],
      [with_$1=yes
       AC_DEFINE([WEFT_HAVE_$2], [1], [$1 is available.])],
      [test "x$with_$1" = xcheck], [with_$1="no (for $3, install the package $4)"],
      [AC_MSG_ERROR([$1 was not found: install the package $4, or pass --without-$1])])])
  AM_CONDITIONAL([HAVE_$2], [test "x$with_$1" = xyes])
])

AC_DEFUN([WEFT_FILE_FORMATS], [
  WEFT_OPTIONAL([dlpack], [DLPACK], [DLPack import and export], [libdlpack-dev],
    [AC_CHECK_DECL([kDLROCMHost], [weft_found=yes], [weft_found=no],
      [[#include <dlpack/dlpack.h>]])])
  WEFT_OPTIONAL([matio], [MATIO], [.mat files in the command], [libmatio-dev],
    [PKG_CHECK_MODULES([MATIO], [matio >= 1.5.17], [weft_found=yes], [weft_found=no])])
  WEFT_OPTIONAL([libzip], [LIBZIP], [.npz files in the command], [libzip-dev],
    [PKG_CHECK_MODULES([LIBZIP], [libzip >= 1.2], [weft_found=yes], [weft_found=no])])
])

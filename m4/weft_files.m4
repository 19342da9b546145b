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

# WEFT_LINKS(CFLAGS, LIBS, HEADER, CALL)
# Sets weft_found to whether a program that makes the call links with these flags.
AC_DEFUN([WEFT_LINKS], [
  weft_kept_cppflags=$CPPFLAGS weft_kept_libs=$LIBS
  CPPFLAGS="$1 $CPPFLAGS" LIBS="$2 $LIBS"
  AC_MSG_CHECKING([for $3 and its library])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$3>]], [[return !$4;]])],
    [weft_found=yes], [weft_found=no])
  AC_MSG_RESULT([$weft_found])
  CPPFLAGS=$weft_kept_cppflags LIBS=$weft_kept_libs
])

# zlib goes with matio, for the compressed variables of version 5. macOS has no zlib.pc.
AC_DEFUN([WEFT_PROBE_MATIO], [
  PKG_CHECK_MODULES([MATIO], [matio >= 1.5.17],
    [WEFT_LINKS([$MATIO_CFLAGS], [$MATIO_LIBS -lz], [zlib.h], [zlibVersion()])], [weft_found=no])
])

# A system may have several builds of HDF5, so the one that matio names comes first.
AC_DEFUN([WEFT_PROBE_HDF5], [
  weft_found=no
  AS_IF([test "x$with_matio" = xyes], [
    AS_IF([test -z "$HDF5_LIBS"], [WEFT_LINKS([$MATIO_CFLAGS], [$MATIO_LIBS], [hdf5.h], [H5open()])])
    AS_IF([test $weft_found = no],
      [PKG_CHECK_MODULES([HDF5], [hdf5 >= 1.8.13], [weft_found=yes], [weft_found=no])])])
])

# Adds to with_dlpack, for the summary, whether the header has the versioned tensors.
AC_DEFUN([WEFT_DLPACK_VERSIONED], [
  AC_MSG_CHECKING([for the versioned tensors of DLPack 1.x])
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <dlpack/dlpack.h>
    _Static_assert(DLPACK_MAJOR_VERSION == 1, "another layout");]])],
    [AC_MSG_RESULT([yes])
     AC_DEFINE([WEFT_HAVE_DLPACK_VERSIONED], [1], [The DLPack header is of version 1.x.])],
    [AC_MSG_RESULT([no])
     with_dlpack="yes (but the versioned tensors need the header of DLPack 1.x)"])
])

AC_DEFUN([WEFT_FILE_FORMATS], [
  WEFT_OPTIONAL([dlpack], [DLPACK], [DLPack import and export], [libdlpack-dev],
    [AC_CHECK_DECL([kDLROCMHost], [weft_found=yes], [weft_found=no],
      [[#include <dlpack/dlpack.h>]])])
  AS_IF([test "x$with_dlpack" = xyes], [WEFT_DLPACK_VERSIONED])
  WEFT_OPTIONAL([matio], [MATIO], [.mat files in the command], [libmatio-dev], [WEFT_PROBE_MATIO])
  WEFT_OPTIONAL([hdf5], [HDF5], [reading version 7.3 of .mat files], [libhdf5-dev],
    [WEFT_PROBE_HDF5])
  WEFT_OPTIONAL([libzip], [LIBZIP], [.npz files in the command], [libzip-dev],
    [PKG_CHECK_MODULES([LIBZIP], [libzip >= 1.2], [weft_found=yes], [weft_found=no])])
])

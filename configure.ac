AC_PREREQ([2.69])
AC_INIT([Weft], [0.2.0], [], [weft])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_SRCDIR([include/weft/weft.h])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_CXX
WEFT_FORTRAN_COMPILER
AM_PROG_AR
LT_INIT
m4_ifndef([PKG_PROG_PKG_CONFIG],
  [m4_fatal([pkg-config's macros are missing: install the package pkg-config])])
PKG_PROG_PKG_CONFIG

WEFT_COMPILER
WEFT_INSTRUCTION_SETS
WEFT_VECTOR_MATH
WEFT_OPENMP
WEFT_HWLOC
WEFT_HOST_PROGRAMS
WEFT_FILE_FORMATS
WEFT_CUSTOM_STREAMS
WEFT_LAPACKE
WEFT_FORTRAN
WEFT_TEST_TOOLS

AC_CONFIG_FILES([Makefile
  weft.pc:pkg/weft.pc.in
  weft-tapp.pc:pkg/weft-tapp.pc.in
  weft-decomp.pc:pkg/weft-decomp.pc.in
  weft-fortran.pc:pkg/weft-fortran.pc.in
  WeftConfig.cmake:pkg/WeftConfig.cmake.in
  WeftConfigVersion.cmake:pkg/WeftConfigVersion.cmake.in])
AC_OUTPUT

AC_MSG_NOTICE([Weft $PACKAGE_VERSION
  prefix:  $prefix (shared: $enable_shared, static: $enable_static)
  kernels: $weft_kernels
  OpenMP:  $enable_openmp
  hwloc:   $with_hwloc
  DLPack:  $with_dlpack
  matio:   $with_matio
  HDF5:    $with_hdf5
  libzip:  $with_libzip
  LAPACKE: $with_lapacke
  Fortran: $with_fortran
  tests:   $weft_tests
  C++:     $weft_cxx
  NumPy:   ${PYTHON:-no (for some tests, install the package python3-numpy)}])
AS_IF([test -z "$PKG_CONFIG"],
  [AC_MSG_NOTICE([matio, libzip and Check are found only through pkg-config, which is missing])])

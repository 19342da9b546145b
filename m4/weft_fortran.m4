# Sets FC. This has to come before LT_INIT, and Libtool takes "no" for no compiler.
AC_DEFUN([WEFT_FORTRAN_COMPILER], [
  AS_IF([test "x$with_fortran" = xno], [FC=no])
  # Autoconf would fall back on the compiler for the build machine.
  AS_IF([test $cross_compiling = yes],
    [AC_CHECK_PROG([FC], [$host_alias-gfortran], [$host_alias-gfortran], [no])])
  AC_PROG_FC
])

# Sets weft_found to whether FC has what the module needs, and links what CC compiles with OpenMP.
# It does not if only CFLAGS has a sanitizer, for example.
AC_DEFUN([WEFT_PROBE_FORTRAN], [
  weft_found=no weft_saved_LIBS=$LIBS
  AC_MSG_CHECKING([for a Fortran 2018 compiler that links with $CC])
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int next(int *n) { return *n + 1; }]])],
    [cp conftest.$ac_objext conftest_c.$ac_objext])
  LIBS="conftest_c.$ac_objext $OPENMP_LIBS $LIBS"
  AC_LANG_PUSH([Fortran])
  ac_ext=f90
  AC_LINK_IFELSE([[
      call first([1.0])
      contains
      subroutine first(a)
        real :: a(..)
        character(len=4) :: message = 'rank'
        select rank (a)
        rank default
          error stop message
        end select
      end subroutine
      end]], [weft_found=yes])
  AC_LANG_POP([Fortran])
  LIBS=$weft_saved_LIBS
  rm -f conftest_c.$ac_objext
  AC_MSG_RESULT([$weft_found])
  AS_IF([test $weft_found = no && test "x${FC:-no}" != xno],
    [AC_MSG_WARN([$FC lacks the "select rank" of Fortran 2018, or with its FCFLAGS cannot link what $CC compiles: see config.log])])
])

# Sets with_fortran, OPENMP_FCFLAGS and WEFT_FCFLAGS.
AC_DEFUN([WEFT_FORTRAN], [
  WEFT_OPTIONAL([fortran], [FORTRAN], [the Fortran module], [gfortran], [WEFT_PROBE_FORTRAN])
  AS_IF([test "x$with_fortran" = xyes], [
    AC_LANG_PUSH([Fortran])
    AC_OPENMP
    AC_LANG_POP([Fortran])])
  WEFT_FCFLAGS=
  AS_IF([test "x$ac_cv_fc_compiler_gnu" = xyes], [
    WEFT_FCFLAGS="-std=f2018 -Wall -Wextra -Wpedantic -Wimplicit-interface"
    AS_IF([test "x$enable_werror" = xyes], [WEFT_FCFLAGS="$WEFT_FCFLAGS -Werror"])])
  AC_SUBST([WEFT_FCFLAGS])
])

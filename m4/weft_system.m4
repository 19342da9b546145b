# The command reads a member of an .npz file through a FILE of its own making. glibc and musl offer
# fopencookie for that, and macOS and the BSDs offer funopen.
AC_DEFUN([WEFT_CUSTOM_STREAMS], [
  AS_IF([test "x$with_libzip" = xyes],
    [AC_CHECK_FUNCS([fopencookie], [],
      [AC_CHECK_FUNC([funopen], [],
        [AC_MSG_ERROR([.npz files need fopencookie or funopen, and the C library has neither: pass --without-libzip])])])])
])

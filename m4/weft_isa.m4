# Finds the instruction sets that the compiler can target. Only the kernels get these flags; the
# choice among them is made at run time.
AC_DEFUN([WEFT_INSTRUCTION_SETS], [
  AC_ARG_ENABLE([avx512-emulation],
    [AS_HELP_STRING([--enable-avx512-emulation],
      [for testing: build the AVX-512 kernels from generic 64-byte vectors, to run on any CPU])])
  weft_kernels=portable weft_avx2=no weft_avx512=no weft_neon=no

  AVX2_CFLAGS="-mavx2 -mfma"
  WEFT_TRY_CFLAGS([$AVX2_CFLAGS], [[#include <immintrin.h>]],
    [[__m256d v = _mm256_setzero_pd(); v = _mm256_fmadd_pd(v, v, v);]],
    [weft_avx2=yes weft_kernels="$weft_kernels avx2"
     AC_DEFINE([WEFT_HAVE_AVX2], [1], [The AVX2 kernels are built.])])

  AS_IF([test "x$enable_avx512_emulation" = xyes],
    [AVX512_CFLAGS=-Wno-psabi weft_avx512=yes weft_kernels="$weft_kernels avx512(emulated)"
     AC_DEFINE([WEFT_EMULATE_AVX512], [1], [The AVX-512 kernels use generic vectors.])],
    [AVX512_CFLAGS="-mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma"
     WEFT_TRY_CFLAGS([$AVX512_CFLAGS], [[#include <immintrin.h>]],
       [[__m512d v = _mm512_setzero_pd(); v = _mm512_fmadd_pd(v, v, v);]],
       [weft_avx512=yes weft_kernels="$weft_kernels avx512"])])
  AS_IF([test $weft_avx512 = yes],
    [AC_DEFINE([WEFT_HAVE_AVX512], [1], [The AVX-512 kernels are built.])])

  # Skylake and its successors decode a loop anew in each round if its jump touches a 32-byte
  # boundary, which costs a tile up to 5%. The first spelling is clang's.
  JUMP_CFLAGS=
  for weft_flag in -mbranches-within-32B-boundaries -Wa,-mbranches-within-32B-boundaries; do
    AS_IF([test $weft_avx2 = yes && test -z "$JUMP_CFLAGS"],
      [WEFT_TRY_CFLAGS([$weft_flag], [], [], [JUMP_CFLAGS=$weft_flag])])
  done

  AS_CASE([$host_cpu], [aarch64 | arm64],
    [weft_neon=yes weft_kernels="$weft_kernels neon"
     AC_DEFINE([WEFT_HAVE_NEON], [1], [The NEON kernels are built.])])

  AC_SUBST([JUMP_CFLAGS])
  AC_SUBST([AVX2_CFLAGS])
  AC_SUBST([AVX512_CFLAGS])
  AM_CONDITIONAL([HAVE_AVX2], [test $weft_avx2 = yes])
  AM_CONDITIONAL([HAVE_AVX512], [test $weft_avx512 = yes])
  AM_CONDITIONAL([HAVE_NEON], [test $weft_neon = yes])
])

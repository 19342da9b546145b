libcore_la_SOURCES += lib/kernels/isa.c lib/kernels/isa.h
EXTRA_DIST += lib/kernels/line.h lib/kernels/vector.h lib/kernels/vector/avx2.h lib/kernels/vector/avx512.h \
  lib/kernels/vector/generic.h lib/kernels/vector/neon.h lib/kernels/vector/x86.h

# The leaves. Each is compiled once per instruction set.
leaf_sources = lib/kernels/vector.h

noinst_LTLIBRARIES += libportable.la
libcore_la_LIBADD += libportable.la
libportable_la_SOURCES = $(leaf_sources)
libportable_la_CFLAGS = $(AM_CFLAGS)

if HAVE_AVX2
noinst_LTLIBRARIES += libavx2.la
libcore_la_LIBADD += libavx2.la
libavx2_la_SOURCES = $(leaf_sources)
libavx2_la_CFLAGS = $(AM_CFLAGS) $(AVX2_CFLAGS) $(JUMP_CFLAGS) -DWEFT_TARGET_AVX2
endif

if HAVE_AVX512
noinst_LTLIBRARIES += libavx512.la
libcore_la_LIBADD += libavx512.la
libavx512_la_SOURCES = $(leaf_sources)
libavx512_la_CFLAGS = $(AM_CFLAGS) $(AVX512_CFLAGS) $(JUMP_CFLAGS) -DWEFT_TARGET_AVX512
endif

if HAVE_NEON
noinst_LTLIBRARIES += libneon.la
libcore_la_LIBADD += libneon.la
libneon_la_SOURCES = $(leaf_sources)
libneon_la_CFLAGS = $(AM_CFLAGS) -DWEFT_TARGET_NEON
endif

include lib/kernels/elementwise/local.mk
include lib/kernels/product/local.mk

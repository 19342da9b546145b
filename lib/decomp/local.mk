# libweft-decomp links the shared libweft, so it can reach only the public interface.
if HAVE_LAPACKE
pkgconfig_DATA += weft-decomp.pc
pkginclude_HEADERS += include/weft/decomp.h

# As an archive, which the tests combine with libcore.la.
noinst_LTLIBRARIES += libdecomp.la
libdecomp_la_SOURCES = \
  lib/decomp/boxes.c lib/decomp/boxes.h \
  lib/decomp/components.c lib/decomp/components.h \
  lib/decomp/cp.c \
  lib/decomp/expansion.c \
  lib/decomp/factorisations.c \
  lib/decomp/fitting.c lib/decomp/fitting.h \
  lib/decomp/gaps.c lib/decomp/gaps.h \
  lib/decomp/gram.c lib/decomp/gram.h \
  lib/decomp/iteration.c \
  lib/decomp/job.c lib/decomp/job.h \
  lib/decomp/labelled.c lib/decomp/labelled.h \
  lib/decomp/lapack.c lib/decomp/lapack.h \
  lib/decomp/lapack_threads.c lib/decomp/lapack_threads.h \
  lib/decomp/model.c lib/decomp/model.h \
  lib/decomp/newton.c lib/decomp/newton.h \
  lib/decomp/nonnegative.c lib/decomp/nonnegative.h \
  lib/decomp/numbers.c lib/decomp/numbers.h \
  lib/decomp/orthogonal.c lib/decomp/orthogonal.h \
  lib/decomp/reconstruct.c \
  lib/decomp/results.c lib/decomp/results.h \
  lib/decomp/revival.c \
  lib/decomp/settings.c lib/decomp/settings.h \
  lib/decomp/singular.c lib/decomp/singular.h \
  lib/decomp/spectrum.h \
  lib/decomp/subspace.c lib/decomp/subspace.h \
  lib/decomp/survey.c \
  lib/decomp/sweeps.c lib/decomp/sweeps.h \
  lib/decomp/symmetric.c lib/decomp/symmetric.h \
  lib/decomp/train.c \
  lib/decomp/triangle.c \
  lib/decomp/tucker.c \
  lib/decomp/values.c lib/decomp/values.h
libdecomp_la_CPPFLAGS = $(AM_CPPFLAGS) $(LAPACKE_CFLAGS)
libdecomp_la_LIBADD = $(LAPACKE_LIBS) -lpthread -lm

lib_LTLIBRARIES += libweft-decomp.la
libweft_decomp_la_SOURCES =
libweft_decomp_la_LIBADD = libdecomp.la libweft.la
libweft_decomp_la_LDFLAGS = -no-undefined -version-info $(decomp_abi)
endif

# The command links the shared library, so it can reach only the public interface.
bin_PROGRAMS += weft
dist_man_MANS = tools/weft.1

weft_SOURCES = \
  tools/main.c \
  tools/decomp_library.c tools/decomp_library.h \
  tools/command.c tools/command.h tools/values.c \
  tools/decomposition.c tools/decomposition.h \
  tools/dtypes.c tools/dtypes.h \
  tools/explain.c tools/explain.h \
  tools/fail.c tools/fail.h \
  tools/folder.c tools/folder.h \
  tools/input.c tools/input.h \
  tools/interrupt.c tools/interrupt.h \
  tools/mask.c tools/mask.h \
  tools/output.c tools/output.h \
  tools/parts.c tools/parts.h \
  tools/product.c tools/product.h \
  tools/progress.c tools/progress.h \
  tools/protect.c tools/protect.h \
  tools/formats/archive.c tools/formats/archive.h tools/formats/npz.c \
  tools/formats/script.c tools/formats/script.h \
  tools/commands/convert.c \
  tools/commands/cp.c \
  tools/commands/einsum.c \
  tools/commands/factorise.c \
  tools/commands/hopm.c \
  tools/commands/info.c \
  tools/commands/show.c \
  tools/commands/transpose.c \
  tools/commands/tt.c \
  tools/commands/ttm.c \
  tools/commands/ttt.c \
  tools/commands/ttv.c \
  tools/commands/tucker.c
if HAVE_MATIO
weft_SOURCES += \
  tools/formats/mat/common.c tools/formats/mat/mat.h \
  tools/formats/mat/elements.c tools/formats/mat/elements.h \
  tools/formats/mat/log.c \
  tools/formats/mat/read.c \
  tools/formats/mat/version4.c \
  tools/formats/mat/version5.c \
  tools/formats/mat/version73.c \
  tools/formats/mat/write.c
else
weft_SOURCES += tools/formats/mat/absent.c
endif
weft_CPPFLAGS = -I$(srcdir)/include -D_GNU_SOURCE -include config.h \
  $(MATIO_CFLAGS) $(HDF5_CFLAGS) $(LIBZIP_CFLAGS)
weft_CFLAGS = $(AM_CFLAGS) -pthread
weft_LDADD = libweft.la $(MATIO_LIBS) $(HDF5_LIBS) $(LIBZIP_LIBS) -lm
if HAVE_MATIO
weft_LDADD += -lz
endif
if HAVE_LAPACKE
if LINUX_SHARED
weft_CPPFLAGS += -DWEFT_LOAD_DECOMP
weft_LDADD += -ldl
EXTRA_weft_DEPENDENCIES = libweft-decomp.la
else
weft_LDADD += libweft-decomp.la
endif
endif

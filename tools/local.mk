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
  tools/output.c tools/output.h \
  tools/product.c tools/product.h \
  tools/progress.c tools/progress.h \
  tools/formats/archive.c tools/formats/archive.h tools/formats/mat.c tools/formats/npz.c \
  tools/commands/convert.c \
  tools/commands/cp.c \
  tools/commands/einsum.c \
  tools/commands/hopm.c \
  tools/commands/info.c \
  tools/commands/show.c \
  tools/commands/transpose.c \
  tools/commands/ttm.c \
  tools/commands/ttt.c \
  tools/commands/ttv.c \
  tools/commands/tucker.c
weft_CPPFLAGS = -I$(srcdir)/include -D_GNU_SOURCE -include config.h $(MATIO_CFLAGS) $(LIBZIP_CFLAGS)
weft_CFLAGS = $(AM_CFLAGS) -pthread
weft_LDADD = libweft.la $(MATIO_LIBS) $(LIBZIP_LIBS) -lm
if HAVE_LAPACKE
if LINUX_SHARED
weft_CPPFLAGS += -DWEFT_LOAD_DECOMP
weft_LDADD += -ldl
EXTRA_weft_DEPENDENCIES = libweft-decomp.la
else
weft_LDADD += libweft-decomp.la
endif
endif

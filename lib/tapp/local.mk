# A library of its own, which uses only Weft's public interface. Its header has a folder of its
# own too, so that it cannot replace that of another implementation.
tappincludedir = $(includedir)/weft-tapp
tappinclude_HEADERS = include/weft-tapp/tapp.h
pkgconfig_DATA += weft-tapp.pc

lib_LTLIBRARIES += libweft-tapp.la
libweft_tapp_la_SOURCES = \
  lib/tapp/batch.c lib/tapp/batch.h \
  lib/tapp/errors.c lib/tapp/errors.h \
  lib/tapp/execute.c \
  lib/tapp/info.c lib/tapp/info.h \
  lib/tapp/object.c lib/tapp/object.h \
  lib/tapp/plan.c lib/tapp/plan.h
libweft_tapp_la_LIBADD = libweft.la
libweft_tapp_la_LDFLAGS = -no-undefined -version-info $(tapp_abi)

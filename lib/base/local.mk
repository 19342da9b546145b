pkginclude_HEADERS += include/weft/status.h include/weft/types.h
libcore_la_SOURCES += \
  lib/base/arithmetic.h \
  lib/base/dtype.c lib/base/dtype.h \
  lib/base/error.c lib/base/error.h \
  lib/base/memory.c lib/base/memory.h \
  lib/base/scalar.c lib/base/scalar.h \
  lib/base/version.c

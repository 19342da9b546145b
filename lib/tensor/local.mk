pkginclude_HEADERS += include/weft/tensor.h
libcore_la_SOURCES += \
  lib/tensor/format.c lib/tensor/format.h \
  lib/tensor/queries.c \
  lib/tensor/tensor.c lib/tensor/tensor.h

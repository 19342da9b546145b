pkginclude_HEADERS += include/weft/iter_algorithms.h include/weft/iter_pointwise.h
libcore_la_SOURCES += \
  lib/elementwise/update.h

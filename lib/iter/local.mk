pkginclude_HEADERS += include/weft/iter.h include/weft/iter_fibers.h include/weft/iter_stride.h
libcore_la_SOURCES += \
  lib/iter/agreement.c lib/iter/agreement.h \
  lib/iter/check.c lib/iter/check.h \
  lib/iter/fibers.c lib/iter/fibers.h \
  lib/iter/modes.c lib/iter/modes.h \
  lib/iter/nest.c lib/iter/nest.h \
  lib/iter/overlap.c lib/iter/overlap.h \
  lib/iter/recursion.c lib/iter/recursion.h

pkginclude_HEADERS += include/weft/iter_algorithms.h include/weft/iter_pointwise.h
libcore_la_SOURCES += \
  lib/elementwise/accumulate.c \
  lib/elementwise/allclose.c \
  lib/elementwise/apply.c lib/elementwise/apply.h \
  lib/elementwise/banded.c lib/elementwise/banded.h \
  lib/elementwise/concatenate.c lib/elementwise/concatenate.h \
  lib/elementwise/convert.c lib/elementwise/convert.h \
  lib/elementwise/copy.c \
  lib/elementwise/extreme.c \
  lib/elementwise/map.c lib/elementwise/map.h \
  lib/elementwise/match.c lib/elementwise/match.h \
  lib/elementwise/operands.c lib/elementwise/operands.h \
  lib/elementwise/pointwise.c \
  lib/elementwise/random.c \
  lib/elementwise/reduction/block.c lib/elementwise/reduction/block.h \
  lib/elementwise/reduction/plan.c lib/elementwise/reduction/plan.h \
  lib/elementwise/reduction/reduce.c lib/elementwise/reduction/reduce.h \
  lib/elementwise/reduction/totals.c lib/elementwise/reduction/totals.h \
  lib/elementwise/search.c \
  lib/elementwise/snapshot.c lib/elementwise/snapshot.h \
  lib/elementwise/sort.c \
  lib/elementwise/sum.c \
  lib/elementwise/traversal.c lib/elementwise/traversal.h \
  lib/elementwise/tiling.c lib/elementwise/tiling.h \
  lib/elementwise/transform.c \
  lib/elementwise/update.c lib/elementwise/update.h \
  lib/elementwise/visit.c lib/elementwise/visit.h \
  lib/elementwise/walker.c lib/elementwise/walker.h

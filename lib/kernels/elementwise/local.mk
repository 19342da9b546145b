libcore_la_SOURCES += lib/kernels/elementwise/leaves.c lib/kernels/elementwise/leaves.h \
  lib/kernels/elementwise/lookahead.h lib/kernels/elementwise/bands.h \
  lib/kernels/elementwise/functions.h lib/kernels/elementwise/sheet.h lib/kernels/elementwise/wide.h
leaf_sources += lib/kernels/elementwise/bands.c lib/kernels/elementwise/functions.c \
  lib/kernels/elementwise/move.c lib/kernels/elementwise/types.c
EXTRA_DIST += \
  lib/kernels/elementwise/arithmetic.inc \
  lib/kernels/elementwise/compare.inc \
  lib/kernels/elementwise/complex.inc \
  lib/kernels/elementwise/convert.inc \
  lib/kernels/elementwise/reduce.inc \
  lib/kernels/elementwise/sheet.inc \
  lib/kernels/elementwise/sums.inc \
  lib/kernels/elementwise/type.inc

libcore_la_SOURCES += lib/kernels/product/kernels.c lib/kernels/product/kernels.h \
  lib/kernels/product/bilinear.h lib/kernels/product/columns.h lib/kernels/product/factors.h \
  lib/kernels/product/relay.h lib/kernels/product/scaling.h lib/kernels/product/strided.h
leaf_sources += \
  lib/kernels/product/f32.c lib/kernels/product/f64.c \
  lib/kernels/product/c64.c lib/kernels/product/c128.c \
  lib/kernels/product/u32.c lib/kernels/product/u64.c \
  lib/kernels/product/relay.c
EXTRA_DIST += lib/kernels/product/leaves.inc lib/kernels/product/output.inc \
  lib/kernels/product/pack.inc lib/kernels/product/microtile.inc lib/kernels/product/unstage.inc \
  lib/kernels/product/columns.inc lib/kernels/product/factors.inc lib/kernels/product/records.inc \
  lib/kernels/product/segments.inc lib/kernels/product/short_dots.inc \
  lib/kernels/product/bilinear.inc lib/kernels/product/steady.inc \
  lib/kernels/product/strided.inc lib/kernels/product/strokes.inc lib/kernels/product/walk.inc

pkginclude_HEADERS += include/weft/einsum.h include/weft/plan.h

# Expressions and plans, of any number of inputs.
libcore_la_SOURCES += \
  lib/einsum/einsum.c \
  lib/einsum/operands.c lib/einsum/operands.h \
  lib/einsum/plan.c lib/einsum/plan.h \
  lib/einsum/spec.c lib/einsum/spec.h \
  lib/einsum/utf8.c lib/einsum/utf8.h

# The order of a network's products.
libcore_la_SOURCES += \
  lib/einsum/graph.c lib/einsum/graph.h \
  lib/einsum/tree.c lib/einsum/tree.h \
  lib/einsum/exact.c \
  lib/einsum/greedy.c \
  lib/einsum/order.c

# From an order to steps, and running them.
libcore_la_SOURCES += \
  lib/einsum/network.c lib/einsum/network.h \
  lib/einsum/steps.c lib/einsum/steps.h \
  lib/einsum/bilinear.c lib/einsum/bilinear.h \
  lib/einsum/fit.c \
  lib/einsum/fusion.c lib/einsum/fusion.h \
  lib/einsum/layout.c \
  lib/einsum/pointwise.c lib/einsum/pointwise.h \
  lib/einsum/presum.c \
  lib/einsum/print.c \
  lib/einsum/run.c \
  lib/einsum/sequence.c \
  lib/einsum/slices.c

# Expressions and plans, of any number of inputs.
libcore_la_SOURCES += \
  lib/contract/einsum.c \
  lib/contract/operands.c lib/contract/operands.h \
  lib/contract/plan.c lib/contract/plan.h \
  lib/contract/spec.c lib/contract/spec.h

# The order of a network's products.
libcore_la_SOURCES += \
  lib/contract/network/graph.c lib/contract/network/graph.h \
  lib/contract/network/tree.c lib/contract/network/tree.h \
  lib/contract/network/exact.c \
  lib/contract/network/greedy.c \
  lib/contract/network/order.c

# From an order to steps, and running them.
libcore_la_SOURCES += \
  lib/contract/network/network.c lib/contract/network/network.h \
  lib/contract/network/steps.c lib/contract/network/steps.h \
  lib/contract/network/fit.c \
  lib/contract/network/layout.c \
  lib/contract/network/presum.c \
  lib/contract/network/print.c \
  lib/contract/network/run.c \
  lib/contract/network/sequence.c

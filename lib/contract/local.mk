# From labels to a schedule.
libcore_la_SOURCES += \
  lib/contract/problem.c lib/contract/problem.h \
  lib/contract/strategy.c lib/contract/strategy.h \
  lib/contract/cost.c lib/contract/cost.h \
  lib/contract/schedule.c lib/contract/schedule.h \
  lib/contract/balance.c lib/contract/balance.h \
  lib/contract/boxes.c lib/contract/boxes.h \
  lib/contract/tiling.c lib/contract/tiling.h \
  lib/contract/strategies/dot.c \
  lib/contract/strategies/expanding.c \
  lib/contract/strategies/lanes.c \
  lib/contract/strategies/outer.c \
  lib/contract/strategies/packed.c \
  lib/contract/strategies/shuffled.c \
  lib/contract/strategies/small.c \
  lib/contract/strategies/staged.c \
  lib/contract/strategies/streamed.c

# From a schedule to the leaves.
libcore_la_SOURCES += \
  lib/contract/blocked.c lib/contract/blocked.h \
  lib/contract/block.c lib/contract/block.h \
  lib/contract/worker.c lib/contract/worker.h \
  lib/contract/bundles.c lib/contract/bundles.h \
  lib/contract/lines.c lib/contract/lines.h \
  lib/contract/tables.c lib/contract/tables.h

# Products.
libcore_la_SOURCES += \
  lib/contract/product.c lib/contract/product.h \
  lib/contract/execute.c \
  lib/contract/describe.c \
  lib/contract/contract.c lib/contract/contract.h

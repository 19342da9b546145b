# From labels to a chosen candidate, and running it.
libcore_la_SOURCES += \
  lib/contract/contract.c lib/contract/contract.h \
  lib/contract/counts.c lib/contract/counts.h \
  lib/contract/describe.c lib/contract/describe.h \
  lib/contract/execute.c \
  lib/contract/kept.c lib/contract/kept.h \
  lib/contract/measure.c lib/contract/measure.h \
  lib/contract/memo.c lib/contract/memo.h \
  lib/contract/planner.c lib/contract/planner.h \
  lib/contract/problem.c lib/contract/problem.h \
  lib/contract/product.c lib/contract/product.h \
  lib/contract/relay.c lib/contract/relay.h \
  lib/contract/solver.h \
  lib/contract/split.c lib/contract/split.h \
  lib/contract/stage.h \
  lib/contract/sum_order.c lib/contract/sum_order.h

# What the solvers that work in blocks share.
libcore_la_SOURCES += \
  lib/contract/blocking/balance.c lib/contract/blocking/balance.h \
  lib/contract/blocking/block.c lib/contract/blocking/block.h \
  lib/contract/blocking/blocking.c lib/contract/blocking/blocking.h \
  lib/contract/blocking/boxes.c lib/contract/blocking/boxes.h \
  lib/contract/blocking/builder.c lib/contract/blocking/builder.h \
  lib/contract/blocking/count.c lib/contract/blocking/count.h \
  lib/contract/blocking/finish.c \
  lib/contract/blocking/lines.c lib/contract/blocking/lines.h \
  lib/contract/blocking/outer.c lib/contract/blocking/outer.h \
  lib/contract/blocking/partials.c lib/contract/blocking/partials.h \
  lib/contract/blocking/print.c \
  lib/contract/blocking/rows.c lib/contract/blocking/rows.h \
  lib/contract/blocking/sum.c lib/contract/blocking/sum.h \
  lib/contract/blocking/symmetry.c lib/contract/blocking/symmetry.h \
  lib/contract/blocking/tables.c lib/contract/blocking/tables.h \
  lib/contract/blocking/microtiles.c lib/contract/blocking/microtiles.h \
  lib/contract/blocking/walk.c lib/contract/blocking/walk.h \
  lib/contract/blocking/worker.c lib/contract/blocking/worker.h

# The solvers.
libcore_la_SOURCES += \
  lib/contract/solvers/columns/columns.h \
  lib/contract/solvers/columns/count.c \
  lib/contract/solvers/columns/plan.c \
  lib/contract/solvers/columns/segments.c \
  lib/contract/solvers/columns/worker.c \
  lib/contract/solvers/direct/boxes.c \
  lib/contract/solvers/direct/buffers.c \
  lib/contract/solvers/direct/count.c \
  lib/contract/solvers/direct/cover.c \
  lib/contract/solvers/direct/direct.c lib/contract/solvers/direct/direct.h \
  lib/contract/solvers/direct/growth.c \
  lib/contract/solvers/direct/microtile.c \
  lib/contract/solvers/direct/modes.c \
  lib/contract/solvers/direct/picking.c \
  lib/contract/solvers/direct/strokes.c \
  lib/contract/solvers/direct/variants.c \
  lib/contract/solvers/direct/worker.c \
  lib/contract/solvers/dot.c \
  lib/contract/solvers/expanding.c \
  lib/contract/solvers/lanes.c \
  lib/contract/solvers/list.c \
  lib/contract/solvers/packed.c \
  lib/contract/solvers/small.c \
  lib/contract/solvers/staged.c \
  lib/contract/solvers/skinny.c \
  lib/contract/solvers/transpose.c

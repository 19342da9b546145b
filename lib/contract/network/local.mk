# Expressions and plans, of any number of inputs.
libcore_la_SOURCES += \
  lib/contract/einsum.c \
  lib/contract/operands.c lib/contract/operands.h \
  lib/contract/plan.c lib/contract/plan.h \
  lib/contract/spec.c lib/contract/spec.h

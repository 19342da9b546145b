pkginclude_HEADERS += \
  include/weft/access.h include/weft/algorithms.h include/weft/pointwise.h \
  include/weft/reshape.h include/weft/tensor.h include/weft/view.h
libcore_la_SOURCES += \
  lib/tensor/access.c \
  lib/tensor/einsum.c \
  lib/tensor/format.c lib/tensor/format.h \
  lib/tensor/index.c lib/tensor/index.h \
  lib/tensor/matrix_products.c \
  lib/tensor/pointwise.c \
  lib/tensor/products.c \
  lib/tensor/queries.c \
  lib/tensor/reads.c \
  lib/tensor/reshape.c \
  lib/tensor/result.c lib/tensor/result.h \
  lib/tensor/tensor.c lib/tensor/tensor.h \
  lib/tensor/view.c \
  lib/tensor/writable.h \
  lib/tensor/writes.c

# The named products and the power method, which are built on weft_contract.
pkginclude_HEADERS += include/weft/hopm.h include/weft/matrix_products.h include/weft/products.h
libcore_la_SOURCES += \
  lib/products/chain.c lib/products/chain.h \
  lib/products/hopm.c \
  lib/products/intermediates.c lib/products/intermediates.h \
  lib/products/kronecker.c lib/products/kronecker.h \
  lib/products/mixed.c lib/products/mixed.h \
  lib/products/mttkrp.c lib/products/mttkrp.h \
  lib/products/operands.c lib/products/operands.h \
  lib/products/times.c \
  lib/products/ttt.c lib/products/ttt.h

# The named products and the power method, which are built on weft_contract.
pkginclude_HEADERS += include/weft/hopm.h include/weft/matrix_products.h include/weft/products.h
libcore_la_SOURCES += \
  lib/contract/named/chain.c lib/contract/named/chain.h \
  lib/contract/named/hopm.c \
  lib/contract/named/intermediates.c lib/contract/named/intermediates.h \
  lib/contract/named/kronecker.c lib/contract/named/kronecker.h \
  lib/contract/named/mttkrp.c lib/contract/named/mttkrp.h \
  lib/contract/named/operands.c lib/contract/named/operands.h \
  lib/contract/named/times.c \
  lib/contract/named/ttt.c lib/contract/named/ttt.h

# The named products, which are built on weft_contract.
pkginclude_HEADERS += include/weft/products.h
libcore_la_SOURCES += \
  lib/contract/modes.c lib/contract/modes.h

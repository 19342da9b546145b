# Files of lib/io/.
libcore_la_SOURCES += lib/io/number.c lib/io/number.h

pkginclude_HEADERS += include/weft/print.h
libcore_la_SOURCES += lib/io/flush.h lib/io/matlab.c lib/io/print.c
# Files and DLPack.
pkginclude_HEADERS += include/weft/dlpack.h include/weft/file.h
libcore_la_SOURCES += \
  lib/io/codecs.h lib/io/load.c lib/io/save.c lib/io/walk.h \
  lib/io/path.c lib/io/path.h lib/io/replace.c lib/io/replace.h \
  lib/io/signature.c lib/io/signature.h lib/io/stream.c lib/io/stream.h \
  lib/io/npy_header.c lib/io/npy_header.h lib/io/npy_read.c lib/io/npy_write.c \
  lib/io/decode.c lib/io/decode.h lib/io/fields.c lib/io/fields.h \
  lib/io/notation.c lib/io/notation.h lib/io/numeral.c lib/io/numeral.h \
  lib/io/separator.c lib/io/separator.h \
  lib/io/table.h lib/io/table_doubts.c lib/io/table_locate.c lib/io/table_read.c \
  lib/io/text_write.c lib/io/tns_read.c \
  lib/io/dlpack.c

# Files of lib/io/.
libcore_la_SOURCES += lib/io/number.c lib/io/number.h

pkginclude_HEADERS += include/weft/print.h
libcore_la_SOURCES += lib/io/flush.h lib/io/matlab.c lib/io/print.c

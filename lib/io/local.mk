# Files of lib/io/.
libcore_la_SOURCES += lib/io/number.c lib/io/number.h

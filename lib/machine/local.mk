libcore_la_SOURCES += lib/machine/machine.c lib/machine/machine.h lib/machine/table.h

check_tests += tests/limits/refusals tests/limits/stack tests/limits/strides
script_tests += tests/limits/command.py
EXTRA_DIST += tests/limits/sanitizer.h

limits_libraries = $(LDADD)
if HAVE_LAPACKE
limits_libraries += libdecomp.la libcore.la
endif
tests_limits_stack_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
tests_limits_stack_LDADD = $(limits_libraries)

if LINUX
check_tests += tests/limits/address_space
tests_limits_address_space_LDADD = $(limits_libraries)
endif

# It takes gigabytes of memory and disk, so `make check` leaves it out.
.PHONY: check-large
if HAVE_CHECK
EXTRA_PROGRAMS += tests/limits/large
CLEANFILES += tests/limits/large$(EXEEXT)
check-large: tests/limits/large$(EXEEXT)
	CK_TIMEOUT_MULTIPLIER=5 tests/limits/large$(EXEEXT) || test $$? = 77
endif

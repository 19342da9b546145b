check_tests += tests/einsum/expressions tests/einsum/networks tests/einsum/orders \
  tests/einsum/bilinear tests/einsum/fusion tests/einsum/pointwise
tests_libsupport_la_SOURCES += tests/support/network.c tests/support/network.h

script_tests += tests/einsum/against_numpy.py
if HAVE_CHECK
check_PROGRAMS += tests/einsum/driver
endif
tests_einsum_driver_LDADD = libcore.la

EXTRA_DIST += tests/fuzz/einsum.c tests/fuzz/einsum.dict

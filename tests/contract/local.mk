check_tests += tests/contract/random tests/contract/values tests/contract/plans
tests_libsupport_la_SOURCES += tests/support/contraction.c tests/support/contraction.h

check_tests += tests/contract/random tests/contract/values tests/contract/plans \
  tests/contract/gram tests/contract/kept tests/contract/measure tests/contract/memo tests/contract/teams
tests_libsupport_la_SOURCES += tests/support/contraction.c tests/support/contraction.h \
  tests/support/candidates.c tests/support/candidates.h tests/support/team.c tests/support/team.h

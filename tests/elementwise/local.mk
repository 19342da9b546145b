check_tests += tests/elementwise/copy
EXTRA_DIST += tests/elementwise/cases.h

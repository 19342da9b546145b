check_tests += \
  tests/elementwise/callbacks \
  tests/elementwise/copy \
  tests/elementwise/errors \
  tests/elementwise/pointwise \
  tests/elementwise/search \
  tests/elementwise/sum
EXTRA_DIST += tests/elementwise/cases.h

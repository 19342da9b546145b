check_tests += \
  tests/elementwise/callbacks \
  tests/elementwise/copy \
  tests/elementwise/errors \
  tests/elementwise/pointwise \
  tests/elementwise/search \
  tests/elementwise/sum
EXTRA_DIST += tests/elementwise/cases.h

script_tests += tests/elementwise/against_numpy.py
EXTRA_DIST += tests/elementwise/driving.py
if HAVE_CHECK
check_PROGRAMS += tests/elementwise/driver
endif
tests_elementwise_driver_LDADD = libcore.la

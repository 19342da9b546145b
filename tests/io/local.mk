# Tests of io.

check_tests += tests/io/print
check_PROGRAMS += tests/io/matlab_cases
script_tests += tests/io/matlab.sh
EXTRA_DIST += tests/io/check_case.m

# Files and DLPack.
check_tests += tests/io/dlpack tests/io/dlpack_versioned
check_tests += tests/io/npy tests/io/replace tests/io/round_trip tests/io/text
script_tests += tests/io/dlpack_numpy.py
EXTRA_DIST += \
  tests/fuzz/run tests/fuzz/harness.h \
  tests/fuzz/npy.c tests/fuzz/npy.dict tests/fuzz/text.c tests/fuzz/text.dict

# Tests of io.

check_tests += tests/io/print
check_PROGRAMS += tests/io/matlab_cases
script_tests += tests/io/matlab.sh
EXTRA_DIST += tests/io/check_case.m

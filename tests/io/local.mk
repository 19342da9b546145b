# Tests of io.

check_tests += tests/io/print

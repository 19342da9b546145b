check_tests += tests/iter/fibers tests/iter/overlap tests/iter/recursion

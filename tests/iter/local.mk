check_tests += tests/iter/overlap tests/iter/recursion

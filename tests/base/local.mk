check_tests += tests/base/scalar

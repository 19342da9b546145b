script_tests += tests/docs/fortran.sh tests/docs/fragments.sh tests/docs/quotes.sh
AM_TESTS_ENVIRONMENT += export WEFT_FC='$(test_fc)';
AM_TESTS_ENVIRONMENT += export WEFT_FC_OPTIONS='$(FCFLAGS) $(OPENMP_FCFLAGS) $(LDFLAGS)';

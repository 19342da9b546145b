script_tests += tests/docs/fragments.sh tests/docs/quotes.sh

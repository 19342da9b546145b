script_tests += tests/docs/quotes.sh
EXTRA_DIST += docs/products.md docs/tensors.md

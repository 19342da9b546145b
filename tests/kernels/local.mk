check_tests += tests/kernels/product tests/kernels/relay tests/kernels/strided \
  tests/kernels/strokes tests/kernels/elementwise
EXTRA_DIST += tests/kernels/leaves.h
EXTRA_DIST += tests/support/leaf_blocks.h

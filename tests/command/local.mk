# Tests of command.
script_tests += \
  tests/command/conventions.py \
  tests/command/decompositions.py \
  tests/command/numpy_files.py \
  tests/command/octave_files.py \
  tests/command/products.py
EXTRA_DIST += tests/command/harness.py

# Tests of command.
script_tests += \
  tests/command/conventions.py \
  tests/command/decompositions.py \
  tests/command/factorisations.py \
  tests/command/mat_files.py \
  tests/command/numpy_files.py \
  tests/command/octave_files.py \
  tests/command/products.py
EXTRA_DIST += \
  tests/command/harness.py \
  tests/command/inputs/handle-v73.mat \
  tests/command/inputs/python-v73.mat \
  tests/command/inputs/string-v7.mat

tests_libsupport_la_SOURCES += tests/support/tensors.c tests/support/tensors.h
check_tests += \
  tests/tensor/container \
  tests/tensor/failures \
  tests/tensor/hopm \
  tests/tensor/matrix_products \
  tests/tensor/operations \
  tests/tensor/products \
  tests/tensor/random_products \
  tests/tensor/reshape \
  tests/tensor/view

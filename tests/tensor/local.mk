tests_libsupport_la_SOURCES += tests/support/tensors.c tests/support/tensors.h
check_tests += \
  tests/tensor/container \
  tests/tensor/everyday \
  tests/tensor/failures \
  tests/tensor/hopm \
  tests/tensor/matrix_products \
  tests/tensor/operations \
  tests/tensor/products \
  tests/tensor/random_products \
  tests/tensor/read_only \
  tests/tensor/reshape \
  tests/tensor/view

tests_tensor_read_only_CPPFLAGS = $(AM_CPPFLAGS)
tests_tensor_read_only_LDADD = $(LDADD)
if HAVE_LAPACKE
tests_tensor_read_only_CPPFLAGS += -DTEST_DECOMPOSITIONS
tests_tensor_read_only_LDADD += libdecomp.la libcore.la
endif

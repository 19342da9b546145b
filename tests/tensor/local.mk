# Tests of tensor.

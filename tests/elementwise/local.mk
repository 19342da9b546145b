# Tests of elementwise.

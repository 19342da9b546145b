# Tests of io.

# The Fortran module, which is built where configure finds a compiler for it.

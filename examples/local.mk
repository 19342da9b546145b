# Every example is one program, examples/NAME.c, listed under example_programs. `make check` builds
# it and expects it to succeed.
example_programs =

check_PROGRAMS += $(example_programs)

# Every example is one program, examples/NAME.c, listed under example_programs. `make check` builds
# it, and tests/docs/quotes.sh compares its code and its output with the manual. Like a user's
# program it links the real library, in which only the public symbols show.
example_programs =

check_PROGRAMS += $(example_programs)
EXTRA_DIST += examples/example.h

example_programs += \
  examples/contraction examples/layouts examples/matlab examples/own_type \
  examples/power_method examples/views
examples_contraction_LDADD = libweft.la
examples_layouts_LDADD = libweft.la
examples_matlab_LDADD = libweft.la
examples_own_type_LDADD = libweft.la
examples_power_method_LDADD = libweft.la
examples_views_LDADD = libweft.la

# This one checks its own result.
if HAVE_FORTRAN
check_PROGRAMS += examples/four_index
TESTS += examples/four_index
examples_four_index_SOURCES = examples/four_index.f90
examples_four_index_LDADD = libweft-fortran.la
examples/four_index.$(OBJEXT): libweft-fortran.la
endif

# Every test is one program, made from the template tests/fortran/NAME.f90.in.
fortran_tests = \
  tests/fortran/copies tests/fortran/errors tests/fortran/plans tests/fortran/products \
  tests/fortran/ranks tests/fortran/sections tests/fortran/threads
fortran_test_sources = $(fortran_tests:=.f90) tests/fortran/support.f90
EXTRA_DIST += $(fortran_test_sources:=.in) tests/fortran/module.sh tests/fortran/programs.sh
CLEANFILES += $(fortran_test_sources) support.mod
$(fortran_test_sources): fortran/expand.awk

if HAVE_FORTRAN
test_fc = $(FC)
check_PROGRAMS += $(fortran_tests)
TESTS += $(fortran_tests) tests/fortran/module.sh

check_LTLIBRARIES += tests/fortran/libsupport.la
nodist_tests_fortran_libsupport_la_SOURCES = tests/fortran/support.f90
tests_fortran_libsupport_la_LIBADD = libweft-fortran.la
tests/fortran/support.lo: libweft-fortran.la
fortran_test_objects = $(fortran_tests:=.$(OBJEXT))
$(fortran_test_objects): tests/fortran/libsupport.la

nodist_tests_fortran_copies_SOURCES = tests/fortran/copies.f90
tests_fortran_copies_LDADD = tests/fortran/libsupport.la
nodist_tests_fortran_errors_SOURCES = tests/fortran/errors.f90
tests_fortran_errors_LDADD = tests/fortran/libsupport.la
nodist_tests_fortran_plans_SOURCES = tests/fortran/plans.f90
tests_fortran_plans_LDADD = tests/fortran/libsupport.la
nodist_tests_fortran_products_SOURCES = tests/fortran/products.f90
tests_fortran_products_LDADD = tests/fortran/libsupport.la
nodist_tests_fortran_ranks_SOURCES = tests/fortran/ranks.f90
tests_fortran_ranks_LDADD = tests/fortran/libsupport.la
nodist_tests_fortran_sections_SOURCES = tests/fortran/sections.f90
tests_fortran_sections_LDADD = tests/fortran/libsupport.la
nodist_tests_fortran_threads_SOURCES = tests/fortran/threads.f90
tests_fortran_threads_LDADD = tests/fortran/libsupport.la
endif

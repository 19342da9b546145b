scene_sources = tests/hardening/scene.c tests/hardening/scene.h

check_tests += tests/hardening/allocations tests/hardening/bad_input tests/hardening/bounds
tests_hardening_allocations_SOURCES = tests/hardening/allocations.c $(scene_sources)
script_tests += tests/hardening/every_operation.sh

if HAVE_LAPACKE
check_tests += tests/hardening/decomp_allocations
tests_hardening_decomp_allocations_SOURCES = tests/hardening/decomp_allocations.c $(scene_sources)
tests_hardening_decomp_allocations_LDADD = libdecomp.la $(LDADD)
endif

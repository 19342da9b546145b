if HAVE_LAPACKE
check_tests += tests/decomp/cp tests/decomp/gaps tests/decomp/guest tests/decomp/hard \
  tests/decomp/networks tests/decomp/tucker
decomp_support = tests/decomp/models.c tests/decomp/models.h
tests_decomp_cp_SOURCES = tests/decomp/cp.c $(decomp_support)
tests_decomp_cp_LDADD = libdecomp.la $(LDADD)
tests_decomp_guest_SOURCES = tests/decomp/guest.c $(decomp_support)
tests_decomp_guest_LDADD = libdecomp.la $(LDADD)
tests_decomp_gaps_SOURCES = tests/decomp/gaps.c $(decomp_support)
tests_decomp_gaps_LDADD = libdecomp.la $(LDADD)
tests_decomp_hard_SOURCES = tests/decomp/hard.c $(decomp_support)
tests_decomp_hard_LDADD = libdecomp.la $(LDADD)
tests_decomp_networks_SOURCES = tests/decomp/networks.c $(decomp_support)
tests_decomp_networks_LDADD = libdecomp.la $(LDADD)
tests_decomp_networks_CPPFLAGS = $(AM_CPPFLAGS) $(LAPACKE_CFLAGS)
tests_decomp_tucker_SOURCES = tests/decomp/tucker.c $(decomp_support)
tests_decomp_tucker_LDADD = libdecomp.la $(LDADD)

# Twice, so that systems with weak symbols also test the look-up by name that macOS needs.
check_tests += tests/decomp/flexiblas tests/decomp/flexiblas_by_name
tests_decomp_flexiblas_SOURCES = tests/decomp/flexiblas.c lib/decomp/lapack_threads.c
tests_decomp_flexiblas_CPPFLAGS = $(AM_CPPFLAGS)
tests_decomp_flexiblas_by_name_SOURCES = $(tests_decomp_flexiblas_SOURCES)
tests_decomp_flexiblas_by_name_CPPFLAGS = $(AM_CPPFLAGS) -DWEFT_FIND_BY_NAME
tests_decomp_flexiblas_by_name_LDFLAGS = $(AM_LDFLAGS) -export-dynamic
tests_decomp_flexiblas_by_name_LDADD = $(LDADD) -ldl
endif

if HAVE_LAPACKE
check_tests += tests/decomp/cp tests/decomp/guest tests/decomp/tucker
decomp_support = tests/decomp/models.c tests/decomp/models.h
tests_decomp_cp_SOURCES = tests/decomp/cp.c $(decomp_support)
tests_decomp_cp_LDADD = libdecomp.la $(LDADD)
tests_decomp_guest_SOURCES = tests/decomp/guest.c $(decomp_support)
tests_decomp_guest_LDADD = libdecomp.la $(LDADD)
tests_decomp_tucker_SOURCES = tests/decomp/tucker.c $(decomp_support)
tests_decomp_tucker_LDADD = libdecomp.la $(LDADD)
endif

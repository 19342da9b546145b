script_tests += tests/package/headers.sh tests/package/symbols.sh
EXTRA_DIST += \
  tests/package/libweft.symbols tests/package/libweft-decomp.symbols \
  tests/package/libweft-tapp.symbols

# These build Weft several times over, so .ci/run calls them and `make check` does not.
EXTRA_DIST += \
  tests/package/release tests/package/installation \
  tests/package/consumer/CMakeLists.txt tests/package/consumer/decomp.c \
  tests/package/consumer/fortran.f90 \
  tests/package/consumer/tapp.c tests/package/consumer/weft.c tests/package/consumer/weft.cpp

.PHONY: update-symbols
update-symbols: $(lib_LTLIBRARIES)
	$(AM_TESTS_ENVIRONMENT) bash $(srcdir)/tests/package/symbols.sh --update

python_tests = tests/python/test_decompositions.py tests/python/test_einsum.py \
  tests/python/test_products.py
# These set the number of threads, and expect to get it.
threaded_python_tests = tests/python/test_manual.py tests/python/test_threads.py
EXTRA_DIST += $(python_tests) $(threaded_python_tests) tests/python/support.py \
  tests/python/test_ecosystem.py tests/python/install

# pyweft, put together in tests/python/site/ from the objects of this build.
if HAVE_PYWEFT
TESTS += $(python_tests)
if HAVE_OPENMP
TESTS += $(threaded_python_tests)
endif
check_LTLIBRARIES += tests/python/_weft.la
tests_python__weft_la_SOURCES = $(extension_sources)
tests_python__weft_la_CPPFLAGS = $(AM_CPPFLAGS) $(PYTHON_CPPFLAGS)
tests_python__weft_la_LIBADD = libdecomp.la libcore.la -ldl
# Libtool makes a shared library only if it has a place to install it.
tests_python__weft_la_LDFLAGS = -module -shared -avoid-version -rpath /nowhere

check_DATA = tests/python/site/pyweft/_weft.so
tests/python/site/pyweft/_weft.so: tests/python/_weft.la $(package_files)
	$(AM_V_GEN)rm -rf tests/python/site && $(MKDIR_P) $(@D) && \
	  cp $(srcdir)/python/pyweft/*.py tests/python/.libs/_weft.so $(@D)
CLEANFILES += tests/python/site/pyweft/*
AM_TESTS_ENVIRONMENT += \
  export PYTHONPATH='$(abs_builddir)/tests/python/site'"$${PYTHONPATH:+:$$PYTHONPATH}";
endif

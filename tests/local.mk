# Every C test is one program, tests/TOPIC/NAME.c, listed in tests/TOPIC/local.mk under
# check_tests. Those need no other line: the defaults below apply to them.
check_tests =
script_tests =

AM_CPPFLAGS += -I$(srcdir)/tests $(CHECK_CFLAGS)
LDADD = tests/libsupport.la libcore.la $(CHECK_LIBS)
AM_LDFLAGS = $(OPENMP_LIBS)

TEST_EXTENSIONS = .sh .py
SH_LOG_COMPILER = bash
PY_LOG_COMPILER = bash $(srcdir)/tests/support/python '$(PYTHON)'
EXTRA_DIST += tests/support/python
AM_TESTS_ENVIRONMENT = export WEFT_SOURCE='$(abs_srcdir)' WEFT_BUILD='$(abs_builddir)';
AM_TESTS_ENVIRONMENT += export WEFT_CC='$(CC) $(OPENMP_CFLAGS)' WEFT_CXX='$(test_cxx)' NM='$(NM)';
if HAVE_CXX
test_cxx = $(CXX)
endif
# A script that is listed under a condition needs its own EXTRA_DIST line outside of it.
EXTRA_DIST += $(script_tests)

tests_libsupport_la_SOURCES = \
  tests/support/main.c tests/support/test.h \
  tests/support/files.c tests/support/files.h \
  tests/support/operand.c tests/support/operand.h \
  tests/support/random.c tests/support/random.h

if HAVE_CHECK
check_LTLIBRARIES += tests/libsupport.la
check_PROGRAMS += $(check_tests)
TESTS += $(check_tests) $(script_tests)
else
check-local:
	@echo "The tests need Check: install the package check, then configure again." >&2; exit 1
endif

include tests/base/local.mk
include tests/kernels/local.mk
include tests/runtime/local.mk
include tests/iter/local.mk
include tests/elementwise/local.mk
include tests/contract/local.mk
include tests/einsum/local.mk
include tests/tensor/local.mk
include tests/io/local.mk
include tests/tapp/local.mk
include tests/decomp/local.mk
include tests/python/local.mk
include tests/hardening/local.mk
include tests/command/local.mk
include tests/limits/local.mk
include tests/docs/local.mk
include tests/package/local.mk
include tests/compat/local.mk

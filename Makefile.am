# One non-recursive build. Each folder lists its own files in a local.mk.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -I$(srcdir)/include -I$(srcdir)/lib -D_GNU_SOURCE -include config.h
AM_CFLAGS = $(WEFT_CFLAGS) $(WEFT_WARNINGS) -Wstrict-prototypes -Wmissing-prototypes

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = weft.pc
cmakedir = $(libdir)/cmake/Weft
cmake_DATA = WeftConfig.cmake WeftConfigVersion.cmake
pkginclude_HEADERS = include/weft/weft.h
lib_LTLIBRARIES = libweft.la
bin_PROGRAMS =
check_PROGRAMS =
check_LTLIBRARIES =
EXTRA_PROGRAMS =
TESTS =
CLEANFILES =
EXTRA_DIST = CITATION.cff CONTRIBUTING.md LICENSE NEWS.md README.md docs quickstart packages.txt

# Libtool's CURRENT:REVISION:AGE of each library. CONTRIBUTING.md has the rule for a release.
weft_abi = 1:0:1
tapp_abi = 0:0:0
decomp_abi = 1:0:1

# The whole library as an archive, through which the tests reach its hidden symbols.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
libcore_la_LIBADD = -lm

libweft_la_SOURCES =
libweft_la_LIBADD = libcore.la
libweft_la_LDFLAGS = -no-undefined -version-info $(weft_abi)
# Libtool records the prefix when it links, so configuring again has to link again. The other
# libraries and the command follow, since they depend on this one.
EXTRA_libweft_la_DEPENDENCIES = config.status

# A folder of lib/ uses only those above it.
include lib/base/local.mk
include lib/machine/local.mk
include lib/kernels/local.mk
include lib/runtime/local.mk
include lib/iter/local.mk
include lib/elementwise/local.mk
include lib/contract/local.mk
include lib/einsum/local.mk
include lib/products/local.mk
include lib/tensor/local.mk
include lib/io/local.mk
include lib/tapp/local.mk
include lib/decomp/local.mk

include fortran/local.mk
include python/local.mk
include tools/local.mk
include tests/local.mk
include examples/local.mk
include examples/threads/local.mk
include bench/local.mk
include docs/local.mk

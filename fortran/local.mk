# The Fortran module. Its source is one file, made from the templates here. That file is always
# installed, and is compiled where configure finds a compiler for it.
fortran_parts = \
  fortran/arguments.f90.in fortran/c_api.f90.in fortran/errors.f90.in fortran/options.f90.in \
  fortran/plans.f90.in fortran/products.f90.in fortran/specifics.f90.in
EXTRA_DIST += fortran/expand.awk fortran/weft.f90.in $(fortran_parts)
CLEANFILES += fortran/weft.f90 weft.mod

SUFFIXES = .f90.in .f90
.f90.in.f90:
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(AWK) -f $(srcdir)/fortran/expand.awk $< >$@.new && mv $@.new $@
fortran/weft.f90: fortran/expand.awk $(fortran_parts)

# A folder of its own, because pkg-config drops -I/usr/include and gfortran does not look there.
fortranincludedir = $(includedir)/weft-fortran
nodist_fortraninclude_HEADERS = fortran/weft.f90

# For the tests and examples. The module itself uses no OpenMP.
AM_FCFLAGS = $(WEFT_FCFLAGS) $(OPENMP_FCFLAGS)

if HAVE_FORTRAN
pkgconfig_DATA += weft-fortran.pc
nodist_fortraninclude_HEADERS += weft.mod
weft.mod: libweft-fortran.la

lib_LTLIBRARIES += libweft-fortran.la
nodist_libweft_fortran_la_SOURCES = fortran/weft.f90
libweft_fortran_la_FCFLAGS = $(WEFT_FCFLAGS)
libweft_fortran_la_LIBADD = libweft.la
libweft_fortran_la_LDFLAGS = -no-undefined -version-info 0:0:0
endif

include tests/fortran/local.mk

# `make bench BENCH='--help'` lists the options.
EXTRA_PROGRAMS += bench/bench
bench_bench_SOURCES = \
  bench/main.c \
  bench/harness.c bench/harness.h \
  bench/limits.c \
  bench/report.c \
  bench/shapes.c bench/shapes.h \
  bench/operands.c \
  bench/contractions.c \
  bench/elementwise.c \
  bench/embedding.c \
  bench/small.c
bench_bench_CPPFLAGS = $(AM_CPPFLAGS) -DBENCH_CASES='"$(abs_srcdir)/bench/cases"'
bench_bench_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
bench_bench_LDADD = $(bench_probes) libcore.la
EXTRA_DIST += bench/cases/awkward.txt bench/cases/contractions.txt bench/cases/small.txt \
  bench/cases/transpositions.txt

# The probes of the machine's limits, once per instruction set.
EXTRA_LTLIBRARIES = $(bench_probes)
bench_probes = bench/libportable.la
bench_libportable_la_SOURCES = bench/probe.c bench/probe.h
bench_libportable_la_CFLAGS = $(libportable_la_CFLAGS)
if HAVE_AVX2
bench_probes += bench/libavx2.la
bench_libavx2_la_SOURCES = bench/probe.c
bench_libavx2_la_CFLAGS = $(libavx2_la_CFLAGS)
endif
if HAVE_AVX512
bench_probes += bench/libavx512.la
bench_libavx512_la_SOURCES = bench/probe.c
bench_libavx512_la_CFLAGS = $(libavx512_la_CFLAGS)
endif
if HAVE_NEON
bench_probes += bench/libneon.la
bench_libneon_la_SOURCES = bench/probe.c
bench_libneon_la_CFLAGS = $(libneon_la_CFLAGS)
endif

CLEANFILES += bench/bench$(EXEEXT) $(bench_probes) bench/results.csv

.PHONY: bench
bench: bench/bench$(EXEEXT)
	bench/bench$(EXEEXT) --csv bench/results.csv $(BENCH)
	@echo; echo "The figures are in $(abs_builddir)/bench/results.csv."

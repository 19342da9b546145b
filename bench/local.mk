# `make bench BENCH='--help'` lists the options.
EXTRA_PROGRAMS += bench/bench
bench_bench_SOURCES = \
  bench/main.c \
  bench/harness.c bench/harness.h \
  bench/forcing.c \
  bench/limits.c \
  bench/report.c \
  bench/shapes.c bench/shapes.h \
  bench/work.c \
  bench/suites.c \
  bench/random.c \
  bench/operands.c \
  bench/contractions.c \
  bench/elementwise.c \
  bench/embedding.c \
  bench/everyday.c \
  bench/leaves.c \
  bench/projection.c \
  bench/regret.c \
  bench/rehearsal.c bench/rehearsal.h \
  bench/small.c \
  bench/stalls.c
bench_bench_CPPFLAGS = $(AM_CPPFLAGS) -DBENCH_CASES='"$(abs_srcdir)/bench/cases"'
bench_bench_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
bench_bench_LDADD = $(bench_probes) libcore.la
EXTRA_DIST += bench/cases/awkward.txt bench/cases/contractions.txt bench/cases/small.txt \
  bench/cases/transpositions.txt bench/cases/workloads.txt

if HAVE_LAPACKE
serial_share = bench/serial_share$(EXEEXT)
EXTRA_PROGRAMS += bench/serial_share
bench_serial_share_SOURCES = bench/serial_share.c bench/forcing.c bench/harness.c bench/limits.c \
  bench/rehearsal.c
bench_serial_share_CPPFLAGS = $(AM_CPPFLAGS)
bench_serial_share_LDADD = $(bench_probes) libdecomp.la libcore.la
endif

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

EXTRA_DIST += bench/against_numpy.py bench/charts.gnuplot bench/fit.py bench/report.sh \
  bench/peers/run bench/peers/main.py bench/peers/suites.py \
  bench/peers/cases.py bench/peers/operands.py bench/peers/race.py bench/peers/limits.py \
  bench/peers/table.py bench/peers/chart.py bench/peers/tuning.py bench/peers/compiler.py \
  bench/peers/contenders.py bench/peers/builds.py bench/peers/calls.c bench/peers/packages.py \
  bench/peers/loops.py bench/peers/nests.py bench/peers/xsmm.py \
  bench/peers/native.py bench/peers/eigen.cpp bench/peers/ublas.cpp \
  bench/peers/decomposers.py bench/peers/decomposition_cases.py bench/peers/decompositions.py \
  bench/peers/real_fits.py \
  bench/peers/from_python.py bench/peers/chemistry.py bench/peers/cluster.py bench/peers/networks.py
bench_results = bench/report.html bench/results.csv bench/results.txt \
  bench/scaling.png bench/projection.png bench/roofline.png
CLEANFILES += bench/bench$(EXEEXT) $(serial_share) $(bench_probes) $(bench_results)

.PHONY: bench bench-numpy bench-peers
bench: bench/bench$(EXEEXT)
	@rm -f $(bench_results)
	bash -o pipefail -c '"$$@" | tee bench/results.txt' - bench/bench$(EXEEXT) --csv bench/results.csv $(BENCH)
	@test -s bench/results.csv || exit 0; echo; \
	(cd bench && bash '$(abs_srcdir)/bench/report.sh' $(BENCH)) && \
	echo "Results:" $$(ls $(bench_results) 2>/dev/null)

# BENCH=WORD runs the cases whose names have that word.
bench-numpy: libweft.la
	$(PYTHON) -B $(srcdir)/bench/against_numpy.py .libs/libweft.so $(BENCH)

# PEERS=contractions, decompositions or python runs one comparison; add --help for its options.
bench-peers: bench/bench$(EXEEXT) $(serial_share) libweft.la weft$(EXEEXT)
	CC='$(CC)' CXX='$(CXX)' bash $(srcdir)/bench/peers/run . $(PEERS)

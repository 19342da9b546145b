product_sources = tests/runtime/product.c tests/runtime/product.h

check_tests += tests/runtime/pacing tests/runtime/quota tests/runtime/stealing tests/runtime/tasks \
  tests/runtime/linux_caches tests/runtime/variables tests/runtime/workspace
tests_runtime_workspace_SOURCES = tests/runtime/workspace.c $(product_sources)
check_PROGRAMS += tests/runtime/digest
tests_runtime_digest_LDADD = libcore.la

if HAVE_HWLOC
check_tests += tests/runtime/caches tests/runtime/placement
tests_runtime_caches_CFLAGS = $(AM_CFLAGS) $(HWLOC_CFLAGS) $(OPENMP_CFLAGS)
tests_runtime_placement_CFLAGS = $(AM_CFLAGS) $(HWLOC_CFLAGS)
endif

if HAVE_OPENMP
check_tests += tests/runtime/reserve
tests_runtime_reserve_SOURCES = tests/runtime/reserve.c $(product_sources)

# The same program on a runtime compiled without OpenMP, which is all that --disable-openmp changes.
check_PROGRAMS += tests/runtime/serial_digest
tests_runtime_serial_digest_SOURCES = tests/runtime/digest.c $(runtime_sources)
tests_runtime_serial_digest_CFLAGS = $(AM_CFLAGS) $(HWLOC_CFLAGS)
tests_runtime_serial_digest_LDADD = libcore.la
script_tests += tests/runtime/same_bits.sh

# These look at threads through Linux's own interfaces.
if LINUX
check_LTLIBRARIES += tests/runtime/libmeeting.la
tests_runtime_libmeeting_la_SOURCES = \
  tests/runtime/meeting.c tests/runtime/meeting.h $(product_sources)
tests_runtime_libmeeting_la_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)

check_tests += tests/runtime/callers tests/runtime/fork tests/runtime/guest tests/runtime/small_calls
tests_runtime_callers_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
tests_runtime_callers_LDADD = tests/runtime/libmeeting.la $(LDADD)
tests_runtime_fork_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
tests_runtime_fork_LDADD = tests/runtime/libmeeting.la $(LDADD) -ldl
tests_runtime_guest_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
tests_runtime_guest_LDADD = tests/runtime/libmeeting.la $(LDADD)
tests_runtime_small_calls_LDADD = tests/runtime/libmeeting.la $(LDADD)

if HAVE_HWLOC
check_tests += tests/runtime/first_touch
tests_runtime_first_touch_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
endif

check_PROGRAMS += tests/runtime/probe
tests_runtime_probe_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
tests_runtime_probe_LDADD = tests/runtime/libmeeting.la libcore.la
script_tests += tests/runtime/environments.sh
endif
endif
EXTRA_DIST += tests/runtime/environments.sh tests/runtime/mpi.sh tests/runtime/same_bits.sh

check_tests += tests/runtime/quota tests/runtime/tasks

if HAVE_HWLOC
check_tests += tests/runtime/placement
tests_runtime_placement_CFLAGS = $(AM_CFLAGS) $(HWLOC_CFLAGS)
endif

if HAVE_OPENMP
openmp_cflags = $(AM_CFLAGS) $(OPENMP_CFLAGS)
meeting_sources = tests/runtime/meeting.c tests/runtime/meeting.h

check_tests += tests/runtime/fork tests/runtime/guest
tests_runtime_fork_SOURCES = tests/runtime/fork.c $(meeting_sources)
tests_runtime_fork_CFLAGS = $(openmp_cflags)
tests_runtime_guest_SOURCES = tests/runtime/guest.c $(meeting_sources)
tests_runtime_guest_CFLAGS = $(openmp_cflags)
endif

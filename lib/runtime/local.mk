# The only code of the library that is compiled with OpenMP and hwloc.
pkginclude_HEADERS += include/weft/context.h
noinst_LTLIBRARIES += libruntime.la
libcore_la_LIBADD += libruntime.la
libruntime_la_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS) $(HWLOC_CFLAGS) -pthread
libruntime_la_LIBADD = $(OPENMP_LIBS) $(HWLOC_LIBS) -lpthread
libruntime_la_SOURCES = $(runtime_sources)
runtime_sources = \
  lib/runtime/clock.h \
  lib/runtime/context.c lib/runtime/context.h \
  lib/runtime/cost.h \
  lib/runtime/cpuset.c lib/runtime/cpuset.h \
  lib/runtime/environment.c lib/runtime/environment.h \
  lib/runtime/job.h \
  lib/runtime/linux_caches.c lib/runtime/linux_caches.h \
  lib/runtime/openmp.h \
  lib/runtime/pacing.c lib/runtime/pacing.h \
  lib/runtime/placement.c lib/runtime/placement.h \
  lib/runtime/quota.c lib/runtime/quota.h \
  lib/runtime/report.c \
  lib/runtime/reserve.c lib/runtime/reserve.h \
  lib/runtime/stealing.c lib/runtime/stealing.h \
  lib/runtime/system_files.c lib/runtime/system_files.h \
  lib/runtime/tasks.c lib/runtime/tasks.h \
  lib/runtime/team.c lib/runtime/team.h \
  lib/runtime/topology.c lib/runtime/topology.h \
  lib/runtime/touch.c lib/runtime/touch.h \
  lib/runtime/workspace.c lib/runtime/workspace.h
if HAVE_OPENMP
libruntime_la_SOURCES += \
  lib/runtime/fork.c lib/runtime/fork.h \
  lib/runtime/region.c lib/runtime/region.h \
  lib/runtime/shares.c lib/runtime/shares.h
endif

# Weft inside other parallel programs. Each example checks its own result.
thread_examples =
check_PROGRAMS += $(thread_examples)
TESTS += $(thread_examples)

# ./quickstart runs this one.
thread_examples += examples/demo
examples_demo_LDADD = libweft.la

if HAVE_OPENMP
thread_examples += examples/threads/batch examples/threads/task_graph
examples_threads_batch_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
examples_threads_batch_LDADD = libweft.la
examples_threads_task_graph_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
examples_threads_task_graph_LDADD = libweft.la
endif

if HAVE_CXX
thread_examples += examples/threads/caller
examples_threads_caller_SOURCES = examples/threads/caller.cpp
examples_threads_caller_CXXFLAGS = -std=c++11 -pthread $(WEFT_WARNINGS)
examples_threads_caller_LDADD = libweft.la
endif

if HAVE_MPI
check_PROGRAMS += examples/threads/mpi
examples_threads_mpi_CFLAGS = $(AM_CFLAGS) $(MPI_CFLAGS)
examples_threads_mpi_LDADD = libweft.la $(MPI_LIBS)
script_tests += tests/runtime/mpi.sh
endif

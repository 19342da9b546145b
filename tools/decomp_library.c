/* LAPACK may be OpenBLAS, which maps 128 MiB for each CPU as it is loaded, and tries for ever if it
 * cannot. So where it is possible, only the subcommands that need LAPACK load it. */
#include "decomp_library.h"

#include "fail.h"

#if defined(WEFT_LOAD_DECOMP)

#include <dlfcn.h>
#include <stdlib.h>
#include <sys/mman.h>

/* OpenBLAS's code and one buffer. Which LAPACK is installed shows only when it is too late. */
enum { ROOM_MIB = 192 };

static void require_room(const char *subcommand_name)
{
    size_t size = (size_t)ROOM_MIB << 20;
    void *room = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        fail("%s: out of memory for the %d MiB that loading LAPACK may take", subcommand_name,
             ROOM_MIB);
    munmap(room, size);
}

/* Weft calls LAPACK on one thread. OpenBLAS reads the first variable in its build with pthreads,
 * and the second in that with OpenMP. Weft and OpenMP read theirs once, so they go first. */
static void hold_openblas_to_one_thread(void)
{
    (void)weft_context_threads(NULL);
    if (setenv("OPENBLAS_NUM_THREADS", "1", true) != 0 || setenv("OMP_NUM_THREADS", "1", true) != 0)
        fail("out of memory");
}

static void *find(void *handle, const char *name)
{
    void *function = dlsym(handle, name);
    if (!function)
        fail("%s", dlerror());
    return function;
}

decomp_library decomp_library_load(const char *subcommand_name)
{
    hold_openblas_to_one_thread();
    require_room(subcommand_name);
    void *handle = dlopen("libweft-decomp.so.0", RTLD_NOW);
    if (!handle)
        fail("%s: %s", subcommand_name, dlerror());
    /* POSIX's way around C's lack of a cast from data to functions. */
    decomp_library library;
#define FIND(member, function) *(void **)&library.member = find(handle, #function);
    DECOMP_FUNCTIONS(FIND)
    return library;
}

#elif defined(WEFT_HAVE_LAPACKE)

decomp_library decomp_library_load(const char *subcommand_name)
{
    (void)subcommand_name;
#define LINK(member, function) .member = (function),
    return (decomp_library){DECOMP_FUNCTIONS(LINK)};
}

#else

decomp_library decomp_library_load(const char *subcommand_name)
{
    fail("%s is left out of this build: install the package liblapacke-dev and build again",
         subcommand_name);
}

#endif

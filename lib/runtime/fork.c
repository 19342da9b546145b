#include "runtime/fork.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>
#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#define NEVER_HAD_THREADS __libc_single_threaded
#else
#define NEVER_HAD_THREADS false
#endif

/* Fields of /proc/self/stat, see proc(5), and the kernel's flag PF_FORKNOEXEC. */
enum { FLAGS_FIELD = 9, THREADS_FIELD = 20, FORKED_WITHOUT_EXEC = 0x40 };

static atomic_bool parent_has_threads, pool_lost;

/* 0 if the field cannot be read. Async-signal-safe, since fork is. */
static unsigned long read_status(int field)
{
    char text[1024];
    int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    ssize_t length = read(file, text, sizeof text - 1);
    close(file);
    text[length > 0 ? length : 0] = '\0';

    /* The second field is the command in parentheses, which may contain any character. */
    const char *next = strrchr(text, ')');
    for (int passed = 2; next && passed < field; passed++)
        next = strchr(next + 1, ' ');
    unsigned long value = 0;
    while (next && *++next >= '0' && *next <= '9')
        value = 10 * value + (unsigned long)(*next - '0');
    return value;
}

/* These must not ask OpenMP anything: LLVM's holds its locks across a fork. */
static void before_fork(void)
{
    int saved = errno;
    parent_has_threads = !NEVER_HAD_THREADS && read_status(THREADS_FIELD) != 1;
    errno = saved;
}

static void in_child(void)
{
    pool_lost = pool_lost || parent_has_threads;
}

/* At load time, because the application may fork before its first call. A library that is loaded
 * after the fork has missed it, and assumes the worst. */
__attribute__((constructor)) static void watch_forks(void)
{
    int saved = errno;
    pool_lost = pthread_atfork(before_fork, NULL, in_child) != 0 ||
                (!NEVER_HAD_THREADS && (read_status(FLAGS_FIELD) & FORKED_WITHOUT_EXEC));
    errno = saved;
}

bool weft_pool_may_be_lost(void)
{
    return pool_lost;
}

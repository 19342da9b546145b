#include "decomp/lapack.h"

#include <lapacke.h>
#include <stdatomic.h>
#include <sys/mman.h>

weft_status weft_lapack_check_size(const weft_job *job, double size)
{
    if (size <= INT32_MAX)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_LIMIT, "%s: %.0f is past the range of LAPACK's integers",
                     job->operation, size);
}

weft_status weft_lapack_check_info(const weft_job *job, const char *routine, int64_t info)
{
    if (info == 0)
        return WEFT_OK;
    return WEFT_FAIL(WEFT_ERROR_UNSUPPORTED, "%s: LAPACK's %s failed with code %d", job->operation,
                     routine, (int)info);
}

/* OpenBLAS maps a buffer of up to 128 MiB and a few pages when it first needs one, and keeps it. If
 * the mapping fails it tries again for ever. Any Cholesky factorisation needs the buffer. */
weft_status weft_lapack_prepare(const weft_job *job)
{
    enum { BUFFER_MIB = 129 };
    static atomic_bool prepared;
    if (prepared || !weft_lapack_may_be_openblas())
        return WEFT_OK;
    size_t size = (size_t)BUFFER_MIB << 20;
    void *room = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return WEFT_FAIL(WEFT_ERROR_MEMORY, "%s: out of memory for OpenBLAS's buffer of %d MiB",
                         job->operation, BUFFER_MIB);
    munmap(room, size);
    double one = 1;
    int saved = weft_lapack_enter();
    lapack_int info = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', 1, &one, 1);
    weft_lapack_leave(saved);
    prepared = true;
    return weft_lapack_check_info(job, "dpotrf", info);
}

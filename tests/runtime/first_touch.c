/* Which thread first touches a page, on a machine of two nodes that hwloc makes up. The allocator
 * hands out pages that cannot be touched, and the fault tells who tried. */
#include "contract/product.h"
#include "runtime/stealing.h"
#include "support/contraction.h"
#include "support/files.h"
#include "support/test.h"

#include <omp.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>

/* Pages are watched in regions of a size that every system's pages divide. */
enum { MIB = 1 << 20, REGION = 64 << 10, REGIONS = 1024, THREADS = 2 };

static char *watched;
static size_t watched_bytes;
static int playing = -1; /* the worker that this thread plays, if any */

static struct {
    _Atomic int toucher; /* the number of the thread or worker, plus 1 */
    _Atomic int cpus;    /* that it was allowed */
} regions[REGIONS];

static int count_cpus(void)
{
    cpu_set_t mask;
    return sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : 0;
}

static void note_touch(int number, siginfo_t *fault, void *context)
{
    (void)number, (void)context;
    size_t region = ((uintptr_t)fault->si_addr - (uintptr_t)watched) / REGION;
    if (region >= REGIONS || mprotect(watched + region * REGION, REGION, PROT_READ | PROT_WRITE))
        abort();
    regions[region].toucher = 1 + (playing < 0 ? omp_get_thread_num() : playing);
    regions[region].cpus = count_cpus();
}

static void *allocate(size_t size, size_t alignment, void *user)
{
    (void)user;
    if (size < MIB)
        return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
    ck_assert(watched_bytes == 0 && size <= (size_t)REGION * REGIONS);
    watched_bytes = size;
    return watched;
}

static void release(void *memory, size_t size, void *user)
{
    (void)user;
    if (size < MIB)
        free(memory);
}

static weft_context ctx;

static void set_up(void)
{
    ck_assert(!setenv("HWLOC_SYNTHETIC", "package:2 [numa] core:1 pu:1", true) &&
              !setenv("HWLOC_THISSYSTEM", "1", true));
    watched = mmap(NULL, (size_t)REGION * REGIONS + 2 * (size_t)MIB, PROT_NONE,
                   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(watched != MAP_FAILED);
    watched += -(uintptr_t)watched % (2 * (uintptr_t)MIB);
    struct sigaction action = {.sa_sigaction = note_touch, .sa_flags = SA_SIGINFO};
    ck_assert_int_eq(sigaction(SIGSEGV, &action, NULL), 0);
    ctx = *weft_context_resolve(NULL);
    ctx.threads = THREADS;
    ctx.allocator = (weft_allocator){allocate, release, NULL};
}

/* The caller may take either place, and threads can be bound only to CPUs that the test has. */
static void assert_a_half_each(void)
{
    cpu_set_t mask;
    ck_assert_int_eq(sched_getaffinity(0, sizeof mask, &mask), 0);
    bool binds = CPU_ISSET(0, &mask) && CPU_ISSET(1, &mask) && !getenv("OMP_PLACES") &&
                 !getenv("OMP_PROC_BIND");
    size_t count = watched_bytes / REGION;
    int first = regions[0].toucher, second = regions[count - 1].toucher;
    ck_assert(count > 0 && first + second == 3);
    for (size_t region = 0; region < count; region++) {
        ck_assert_int_eq(regions[region].toucher, region < count / 2 ? first : second);
        ck_assert(!binds || regions[region].cpus == 1);
    }
}

START_TEST(a_new_tensor_is_cleared_by_bound_threads_a_share_each)
{
    weft_tensor *a;
    assert_ok(weft_tensor_create(&ctx, WEFT_U8, WEFT_SHAPE((4 << _i) * (int64_t)MIB), NULL, &a));
    assert_a_half_each();
    weft_tensor_free(a);
}
END_TEST

START_TEST(so_are_the_pages_of_a_loaded_one_touched)
{
    weft_tensor *saved, *loaded = NULL;
    bool equal;
    enter_scratch_folder();
    assert_ok(weft_tensor_create(NULL, WEFT_F64, WEFT_SHAPE(1024, 1024), NULL, &saved));
    assert_ok(weft_iota(NULL, weft_int(1), saved));
    assert_ok(weft_save(saved, "a.npy"));
    assert_ok(weft_load(&ctx, "a.npy", NULL, &loaded));
    assert_a_half_each();
    assert_ok(weft_equal(NULL, saved, loaded, &equal));
    ck_assert(equal);
    weft_tensor_free(saved), weft_tensor_free(loaded);
}
END_TEST

static void play_each_share(const weft_job *given)
{
    weft_share shares[8];
    weft_job job = *given;
    job.fixed = true;
    for (int region = 0; region < REGIONS; region++)
        ck_assert_int_eq(regions[region].toucher, 0);
    weft_deal_shares(&job, shares);
    for (playing = 0; playing < job.workers; playing++)
        for (weft_piece piece; weft_take_piece(&job, shares, playing, &piece);)
            weft_run_piece(&job, playing, &piece);
}

START_TEST(each_worker_first_touches_huge_pages_of_its_own_and_the_caller_none)
{
    enum { WORKERS = 8, PER_HUGE_PAGE = 2 * MIB / REGION };
    contraction *made =
        contraction_create("ac,cb->ab", (int64_t[]){800, 800, 380}, WEFT_F64, FIRST_ORDER);
    ctx.threads = WORKERS;
    ctx.solver = "packed";
    ctx.runner = play_each_share;
    assert_ok(contraction_run(made, &ctx));
    for (int region = 0; region < REGIONS; region++)
        if (regions[region].toucher ||
            (region % PER_HUGE_PAGE == 0 && region < WORKERS * PER_HUGE_PAGE))
            ck_assert_int_eq(regions[region].toucher, 1 + region / PER_HUGE_PAGE);
    contraction_free(made);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_loop_test(tests, a_new_tensor_is_cleared_by_bound_threads_a_share_each, 0, 3);
    tcase_add_test(tests, so_are_the_pages_of_a_loaded_one_touched);
    tcase_add_test(tests, each_worker_first_touches_huge_pages_of_its_own_and_the_caller_none);
}

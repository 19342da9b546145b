/* A forked child gets its answer, and its threads, whoever opened regions before. */
#include "runtime/fork.h"

#include "runtime/meeting.h"
#include "runtime/product.h"
#include "support/test.h"

#include <dlfcn.h>
#include <omp.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define SHARED_LIBRARY LT_OBJDIR "libweft.so"

static void meet_on_two_threads(void)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 2;
    attendee attendees[2];
    meet(&ctx, 2, 1e9, attendees);
}

/* A hang ends in Check's time-out, which kills the child too. */
static void run_in_child(void (*action)(void))
{
    pid_t child = fork();
    if (child == 0) {
        action();
        _exit(EXIT_SUCCESS);
    }
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}

START_TEST(after_the_librarys_own_region)
{
    meet_on_two_threads();
    run_in_child(meet_on_two_threads);
    meet_on_two_threads();
}
END_TEST

START_TEST(after_only_the_applications_region)
{
    atomic_int threads = 0;
#pragma omp parallel num_threads(2)
    threads++;
    ck_assert_int_eq(threads, 2);
    run_in_child(meet_on_two_threads);
}
END_TEST

static void fork_again(void)
{
    run_in_child(meet_on_two_threads);
}

START_TEST(in_a_grandchild_whose_parent_had_one_thread)
{
    meet_on_two_threads();
    run_in_child(fork_again);
}
END_TEST

static void contract(void)
{
    weft_context ctx = *weft_context_resolve(NULL);
    ctx.threads = 2;
    product *work = product_create(128);
    if (!call_matches(work, &ctx))
        _exit(EXIT_FAILURE);
    product_free(work);
}

START_TEST(a_contraction_in_the_child_gives_the_serial_bits)
{
    meet_on_two_threads();
    contract();
    run_in_child(contract);
}
END_TEST

/* As a Python worker process does that imports the library only when it needs it. */
static void load_the_library_and_fill(void)
{
    void *library = dlopen(SHARED_LIBRARY, RTLD_NOW);
    void *symbol = library ? dlsym(library, "weft_iter_fill") : NULL;
    weft_status (*fill)(const weft_context *, weft_scalar, weft_iter);
    memcpy(&fill, &symbol, sizeof symbol);
    int64_t size = 1 << 23, stride = 1;
    double *data = malloc((size_t)size * sizeof *data);
    bool filled =
        symbol && data &&
        fill(NULL, weft_int(7), (weft_iter){data, WEFT_F64, 1, &size, &stride, 0}) == WEFT_OK;
    _exit(filled && data[size - 1] == 7 ? EXIT_SUCCESS : EXIT_FAILURE);
}

START_TEST(with_the_library_loaded_only_after_the_fork)
{
    meet_on_two_threads();
    run_in_child(load_the_library_and_fill);
}
END_TEST

static int parent_threads;

static void check_the_pool(void)
{
    _exit(weft_pool_may_be_lost() == (parent_threads > 1) ? EXIT_SUCCESS : EXIT_FAILURE);
}

START_TEST(only_the_child_of_several_threads_gives_up_its_pool)
{
    parent_threads = count_threads();
    run_in_child(check_the_pool);
    meet_on_two_threads();
    parent_threads = count_threads();
    run_in_child(check_the_pool);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, after_the_librarys_own_region);
    tcase_add_test(tests, after_only_the_applications_region);
    tcase_add_test(tests, in_a_grandchild_whose_parent_had_one_thread);
    tcase_add_test(tests, a_contraction_in_the_child_gives_the_serial_bits);
    if (access(SHARED_LIBRARY, R_OK) == 0)
        tcase_add_test(tests, with_the_library_loaded_only_after_the_fork);
    /* An emulator has a thread that the C library does not know of. */
    if (count_threads() == 1)
        tcase_add_test(tests, only_the_child_of_several_threads_gives_up_its_pool);
}

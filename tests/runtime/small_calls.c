/* A small call makes no system call, and so starts and binds no thread. */
#include "runtime/product.h"
#include "support/test.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* From now on, the kernel ends this process at any system call but exit. */
static bool forbid_system_calls(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
    };
    struct sock_fprog program = {COUNT(rules), rules};
    return prctl(PR_SET_DUMPABLE, 0, 0, 0, 0) == 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

/* The wait status of a child that computes the product, if there is one, without system calls. */
static int status_without_system_calls(const product *work, const weft_context *ctx)
{
    pid_t child = fork();
    if (child == 0) {
        bool done =
            forbid_system_calls() && (!work || product_compute(work, ctx, work->serial) == WEFT_OK);
        syscall(SYS_exit_group, done ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

START_TEST(a_small_product_makes_no_system_call)
{
    product *work = product_create(2 + 3 * _i);
    ck_assert_int_eq(status_without_system_calls(work, NULL), 0);
    product_free(work);
}
END_TEST

START_TEST(a_threaded_product_is_caught_making_one)
{
    product *work = product_create(16);
    weft_context ctx = eager_context(2, WEFT_ISA_DEFAULT);
    int status = status_without_system_calls(work, &ctx);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGSYS);
    product_free(work);
}
END_TEST

void add_tests(TCase *tests)
{
    enum { SKIPPED = 77 };
    if (status_without_system_calls(NULL, NULL) != 0) {
        puts("This system cannot filter system calls.");
        exit(SKIPPED);
    }
    tcase_add_loop_test(tests, a_small_product_makes_no_system_call, 0, 4);
    tcase_add_test(tests, a_threaded_product_is_caught_making_one);
}

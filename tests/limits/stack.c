/* The deepest calls fit in the stack that docs/limits.md asks for. An overflow ends the test. */
#include "limits/sanitizer.h"
#include "support/files.h"
#include "support/test.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef WEFT_HAVE_LAPACKE
#include <weft/decomp.h>
#endif

/* The guard is wider than any frame, so that none can step over it. */
enum { STACK = (SANITIZED ? 4 : 1) * (256 << 10), GUARD = 4 << 20 };

/* Of the 128 KiB that the manual asks for, a quarter is left to OpenMP and thread-local data. */
enum { WORKER_STACK = (SANITIZED ? 4 : 1) * (96 << 10) };

enum { MOST_TENSORS = 320, MOST_INPUTS = 14 };

static weft_tensor *made[MOST_TENSORS];
static int made_count;

/* A place for a result, which is freed at the end of the test. */
static weft_tensor **results(int count)
{
    made_count += count;
    ck_assert_int_le(made_count, MOST_TENSORS);
    return &made[made_count - count];
}

static void free_results(void)
{
    while (made_count > 0) {
        weft_tensor_free(made[--made_count]);
        made[made_count] = NULL;
    }
}

static weft_tensor *counting(int order, const int64_t *extents)
{
    weft_tensor **tensor = results(1);
    assert_ok(weft_tensor_create(NULL, WEFT_F64, order, extents, NULL, tensor));
    assert_ok(weft_iota(NULL, weft_int(1), *tensor));
    return *tensor;
}

/* The highest order, with every eighth mode of this extent and the others of extent 1. */
static const int64_t *deep_extents(int64_t extent)
{
    static int64_t extents[WEFT_MAX_ORDER];
    for (int mode = 0; mode < WEFT_MAX_ORDER; mode++)
        extents[mode] = mode % 8 == 7 ? extent : 1;
    return extents;
}

static void elementwise(const weft_context *ctx)
{
    weft_tensor *a = counting(WEFT_MAX_ORDER, deep_extents(3));
    weft_tensor *square = counting(WEFT_SHAPE(300, 300));
    weft_tensor *turned = NULL;
    weft_scalar inner;
    double norm;
    assert_ok(weft_view_permuted(square, (int[]){1, 0}, &turned));
    *results(1) = turned;
    assert_ok(weft_add(ctx, square, turned, results(1)));
    assert_ok(weft_inner(ctx, square, turned, false, &inner));
    assert_ok(weft_transpose(ctx, counting(WEFT_SHAPE(301, 203)), (int[]){1, 0}, results(1)));
    assert_ok(weft_transpose(ctx, a, weft_last_order(WEFT_MAX_ORDER), results(1)));
    assert_ok(weft_transpose(ctx, square, (int[]){1, 0}, &square));
    assert_ok(weft_copy(ctx, a, WEFT_C64, results(1)));
    assert_ok(weft_sort(ctx, a, 7, results(1)));
    assert_ok(weft_norm(ctx, a, &norm));
    assert_ok(weft_reduce(ctx, a, WEFT_VARIANCE, 60, NULL, true, results(1)));
    assert_ok(weft_reduce(ctx, square, WEFT_ARGMAX, 1, (int[]){1}, false, results(1)));
    assert_ok(weft_apply(ctx, turned, WEFT_POW, 1, (weft_scalar[]){weft_int(3)}, results(1)));
    assert_ok(weft_allclose(ctx, square, turned, 1, 1e9, &(bool){false}));
    assert_ok(weft_random(ctx, WEFT_NORMAL, 1, square));
    assert_ok(weft_relayout(ctx, a, weft_last_order(WEFT_MAX_ORDER)));
}

static void products(const weft_context *ctx)
{
    weft_tensor *a = counting(WEFT_SHAPE(12, 12, 12)), *matrix = counting(WEFT_SHAPE(12, 12));
    weft_tensor *square = counting(WEFT_SHAPE(300, 300)), *matrices[] = {matrix, matrix, matrix};
    assert_ok(weft_ttm(ctx, square, square, 0, &square));
    assert_ok(weft_ttm(ctx, a, matrix, 1, &a));
    assert_ok(weft_times_matrices(ctx, a, 3, matrices, NULL, &a));
    assert_ok(weft_mttkrp(ctx, a, 3, matrices, 1, results(1)));
    assert_ok(weft_kronecker(ctx, matrix, matrix, results(1)));
}

/* With no room for whole partial sums, each worker writes its own blocks of the output. */
static void long_sum(const weft_context *ctx)
{
    weft_context limited = *weft_context_resolve(ctx);
    limited.workspace_limit = 500 << 10;
    weft_tensor *a = counting(WEFT_SHAPE(150, 3000));
    assert_ok(weft_einsum(&limited, "ak,bk->ba", 2, (weft_tensor *[]){a, a}, results(1)));
}

static bool transpose_one(const weft_stride_iter *fibers, int64_t length, int worker, void *plan)
{
    static const double a[60][50];
    double c[50][60];
    (void)fibers, (void)length, (void)worker;
    return weft_plan_execute(plan, weft_int(2), (const void *[]){a}, weft_int(0), c) == WEFT_OK;
}

/* Whole products on the workers, as in the slices of a chain and in a TAPP batch. */
static void small_products(const weft_context *ctx)
{
    weft_operand a = {
        {NULL, WEFT_F64, 2, (int64_t[]){50, 60}, (int64_t[]){1, 50}, 0}, (int[]){0, 1}, false};
    weft_operand c = a;
    c.iter.strides = (int64_t[]){60, 1};
    weft_plan *plan;
    assert_ok(weft_plan_create(NULL, 1, &a, c, &plan));
    weft_iter items = weft_tensor_iter(counting(WEFT_SHAPE(2, 400)));
    assert_ok(weft_iter_for_each_fiber(ctx, 1, &items, 0, transpose_one, plan, WEFT_PARALLEL));
    weft_plan_free(plan);
}

static void networks(const weft_context *ctx)
{
    weft_tensor *matrix = counting(WEFT_SHAPE(20, 20)), *inputs[MOST_INPUTS];
    for (int i = 0; i < MOST_INPUTS; i++)
        inputs[i] = matrix;
    assert_ok(weft_einsum(ctx, "ab,bc,cd,de,ef,fg,gh,hi,ij,jk,kl,lm", 12, inputs, results(1)));
    assert_ok(weft_einsum(ctx, "ab,bc,cd,de,ef,fg,gh,hi,ij,jk,kl,lm,mn,no", 14, inputs, &matrix));
    assert_ok(weft_einsum(ctx, "ab,cd->", 2, inputs, results(1)));
}

static void power_method(const weft_context *ctx)
{
    weft_hopm_report report;
    weft_hopm_options options = {.sweeps = 1};
    assert_ok(weft_hopm(NULL, counting(WEFT_MAX_ORDER, deep_extents(2)), &options,
                        results(WEFT_MAX_ORDER), &report));
    assert_ok(weft_hopm(ctx, counting(WEFT_SHAPE(60, 60, 60)), &options, results(3), &report));
}

static void files(const weft_context *ctx)
{
    static const char *const names[] = {"a.npy", "a.tns", "a.csv"};
    weft_tensor *a = counting(WEFT_SHAPE(50, 50));
    enter_scratch_folder();
    for (int i = 0; i < COUNT(names); i++) {
        assert_ok(weft_save(a, names[i]));
        assert_ok(weft_load(ctx, names[i], NULL, results(1)));
    }
    FILE *stream = fopen("a.m", "w");
    ck_assert_ptr_nonnull(stream);
    assert_ok(weft_print(counting(WEFT_MAX_ORDER, deep_extents(2)), stream));
    assert_ok(weft_write_matlab(a, "A", stream));
    ck_assert_int_eq(fclose(stream), 0);
}

#ifdef WEFT_HAVE_LAPACKE
static void decompose(const weft_context *ctx, const weft_tensor *a, const int64_t *ranks)
{
    weft_decomp_options options = {.sweeps = 1};
    int order = weft_tensor_order(a);
    weft_tensor **core = results(1), **factors = results(order);
    assert_ok(weft_tucker(ctx, a, ranks, &options, core, factors, NULL));
    assert_ok(weft_tucker_reconstruct(ctx, *core, factors, results(1)));
    assert_ok(weft_cp(ctx, a, 2, &options, results(1), results(order), NULL));
    assert_ok(weft_tt(ctx, a, NULL, 0.1, NULL, results(order), NULL));
}

/* With a long side, and leaps. */
static void decompose_with_gaps(const weft_context *ctx)
{
    weft_decomp_settings *settings;
    weft_tensor *a = counting(WEFT_SHAPE(400, 410, 2)), **mask = results(1);
    assert_ok(weft_compare_scalar(NULL, a, weft_int(7), WEFT_NOT_EQUAL, mask));
    assert_ok(weft_decomp_settings_create(&settings));
    assert_ok(weft_decomp_set_missing(settings, true, *mask));
    assert_ok(weft_cp_with(ctx, a, 2, &(weft_decomp_options){.sweeps = 12}, settings, results(1),
                           results(3), NULL));
    assert_ok(weft_svd(ctx, counting(WEFT_SHAPE(90, 40, 2)), 1, (int[]){1}, 0, 0, results(1),
                       results(1), results(1), NULL));
    weft_decomp_settings_free(settings);
}

static void decompositions(const weft_context *ctx)
{
    decompose(ctx, counting(WEFT_SHAPE(60, 50, 40)), (int64_t[]){4, 30, 4});
    decompose_with_gaps(NULL);
    weft_tensor *deep = counting(WEFT_MAX_ORDER, deep_extents(2));
    decompose(NULL, deep, deep_extents(2));
}
#endif

static void (*const workloads[])(const weft_context *ctx) = {
    elementwise,    products, long_sum, small_products, networks, power_method, files,
#ifdef WEFT_HAVE_LAPACKE
    decompositions,
#endif
};

/* Each workload runs with the default context, which keeps small tables on the stack, and with one
 * that opens and places a team for everything, except where that would be thousands of teams. */
static void *work(void *number)
{
    int chosen = *(int *)number;
    weft_context eager = eager_context(2, WEFT_ISA_DEFAULT);
    eager.placement = WEFT_PLACEMENT_SPREAD;
    workloads[chosen / 2](chosen % 2 ? &eager : NULL);
    return NULL;
}

static void run_on_small_stack(void *(*body)(void *), void *argument)
{
    pthread_attr_t attributes;
    pthread_t thread;
    ck_assert_int_eq(pthread_attr_init(&attributes), 0);
    ck_assert_int_eq(pthread_attr_setstacksize(&attributes, STACK), 0);
    ck_assert_int_eq(pthread_attr_setguardsize(&attributes, GUARD), 0);
    ck_assert_int_eq(pthread_create(&thread, &attributes, body, argument), 0);
    ck_assert_int_eq(pthread_join(thread, NULL), 0);
    pthread_attr_destroy(&attributes);
    free_results();
}

START_TEST(a_workload_fits)
{
    int number = _i;
    run_on_small_stack(work, &number);
}
END_TEST

static void *multiply_in(void *ctx)
{
    products(ctx);
    return NULL;
}

/* OpenMP and Weft both keep a record for each thread on the caller's stack. */
START_TEST(a_team_of_256_fits)
{
    weft_context ctx = eager_context(256, WEFT_ISA_DEFAULT);
    run_on_small_stack(multiply_in, &ctx);
}
END_TEST

#if defined(_OPENMP) && defined(__linux__)
/* The C library guards a stack with one page, which a large frame would step over. So the worker
 * gets its usual stack, of which all but WORKER_STACK is shut off. */
static bool protect_below(char *frame, int protection)
{
    enum { FENCE = 512 << 10 };
    char *end = frame - WORKER_STACK;
    end -= (uintptr_t)end % (uintptr_t)sysconf(_SC_PAGESIZE);
    return mprotect(end - FENCE, FENCE, protection) == 0;
}

/* The caller may finish a call before the worker wakes, so a workload runs until the worker has had
 * a part in it several times. */
static void share_with_the_worker(void (*workload)(const weft_context *ctx))
{
    enum { ROUNDS = 5, MOST_ATTEMPTS = 1000, WORKER_BIT = 2 };
    int rounds = 0;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && rounds < ROUNDS; attempt++) {
        weft_trace trace = {0};
        weft_context eager = eager_context(2, WEFT_ISA_DEFAULT);
        eager.trace = &trace;
        workload(&eager);
        free_results();
        rounds += (trace.threads & WORKER_BIT) != 0;
    }
    ck_assert_int_eq(rounds, ROUNDS);
}

START_TEST(a_worker_fits)
{
    void (*const shared[])(const weft_context *ctx) = {elementwise, products, networks, long_sum,
                                                       small_products};
    atomic_int protections = 0;
    /* Otherwise libomp may leave the worker asleep while tasks wait. */
    ck_assert_int_eq(setenv("KMP_BLOCKTIME", "infinite", 1), 0);
#pragma omp parallel num_threads(2)
    {
        bool is_worker = omp_get_thread_num() == 1;
        char *frame = __builtin_frame_address(0);
        if (is_worker)
            protections += protect_below(frame, PROT_NONE);
#pragma omp barrier
        if (!is_worker)
            share_with_the_worker(shared[_i]);
#pragma omp barrier
        if (is_worker)
            protections += protect_below(frame, PROT_READ | PROT_WRITE);
    }
    ck_assert_int_eq(protections, 2);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_workload_fits, 0, 2 * COUNT(workloads));
    tcase_add_test(tests, a_team_of_256_fits);
#if defined(_OPENMP) && defined(__linux__)
    tcase_add_loop_test(tests, a_worker_fits, 0, 5);
#endif
}

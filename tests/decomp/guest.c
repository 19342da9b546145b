/* What all the decompositions owe their caller: the same bits, clean failures, bounded memory. */
#include "decomp/lapack_threads.h"
#include "decomp/models.h"

#include <math.h>
#include <pthread.h>

static const int64_t ranks[] = {3, 2, 3, 2};

START_TEST(the_same_seed_gives_the_same_bits_on_any_number_of_threads)
{
    random_start(_i);
    weft_tensor *a = noise(_i / METHODS ? WEFT_F32 : WEFT_F64, WEFT_SHAPE(11, 9, 14, 5));
    weft_decomp_options options = {.start = WEFT_DECOMP_RANDOM, .seed = 7, .sweeps = 4};
    model first = {0};
    weft_context serial = eager_context(1, WEFT_ISA_DEFAULT);
    assert_ok(decompose((method)(_i % METHODS), &serial, a, ranks, &options, &first));
    for (int threads = 2; threads <= 5; threads += 3) {
        model again = {0};
        weft_context ctx = eager_context(threads, WEFT_ISA_DEFAULT);
        assert_ok(decompose((method)(_i % METHODS), &ctx, a, ranks, &options, &again));
        ck_assert(same_bits(&first, &again));
        model_free(&again);
    }
    model_free(&first);
    weft_tensor_free(a);
}

START_TEST(the_scale_of_the_data_does_not_matter)
{
    static const struct {
        weft_dtype dtype;
        double scale;
    } cases[] = {{WEFT_F64, 1e250}, {WEFT_F64, 1e-250}, {WEFT_F32, 1e30}, {WEFT_F32, 1e-30}};
    random_start(_i);
    weft_tensor *a = noise(cases[_i / METHODS].dtype, WEFT_SHAPE(4, 30, 5)), *scaled = NULL;
    assert_ok(weft_multiply_scalar(NULL, a, weft_real(cases[_i / METHODS].scale), &scaled));
    weft_decomp_options options = {.sweeps = 3};
    model plain = {0}, extreme = {0};
    assert_ok(decompose((method)(_i % METHODS), NULL, a, ranks, &options, &plain));
    assert_ok(decompose((method)(_i % METHODS), NULL, scaled, ranks, &options, &extreme));
    ck_assert_double_eq_tol(extreme.report.error, plain.report.error, 1e-4);
    ck_assert_double_eq_tol(true_error(&extreme, scaled), plain.report.error, 1e-4);
    model_free(&plain);
    model_free(&extreme);
    free_tensors(a, scaled);
}

START_TEST(the_highest_order_works)
{
    int64_t extents[WEFT_MAX_ORDER], all[WEFT_MAX_ORDER];
    for (int mode = 0; mode < WEFT_MAX_ORDER; mode++)
        all[mode] = extents[mode] = mode % 21 ? 1 : 2;
    weft_tensor *a = counting_tensor(WEFT_F64, WEFT_MAX_ORDER, extents, NULL);
    model fitted = {0};
    assert_ok(decompose((method)_i, NULL, a, all, &(weft_decomp_options){.sweeps = 3}, &fitted));
    ck_assert_double_le(fitted.report.error, _i == CP ? 0.1 : 1e-13);
    ck_assert_double_eq_tol(true_error(&fitted, a), fitted.report.error, 1e-9);
    model_free(&fitted);
    weft_tensor_free(a);
}

typedef struct listener {
    int calls, cancel_at;
    bool rose;
    weft_decomp_report last;
} listener;

static bool listen_to(const weft_decomp_report *so_far, void *user)
{
    listener *heard = user;
    heard->rose |= so_far->sweeps > 1 && !(so_far->error <= heard->last.error + 1e-12);
    heard->last = *so_far;
    return ++heard->calls != heard->cancel_at;
}

START_TEST(the_callback_hears_of_every_step_and_can_cancel)
{
    random_start(_i);
    weft_tensor *a = noise(WEFT_F64, WEFT_SHAPE(6, 5, 7));
    listener heard = {0};
    weft_decomp_options options = {.tolerance = 1e-4, .progress = listen_to, .user = &heard};
    model fitted = {0}, silent = {0};
    assert_ok(decompose((method)_i, NULL, a, ranks, &options, &fitted));
    ck_assert_int_eq(heard.calls, _i >= HOOI ? fitted.report.sweeps : 3);
    ck_assert(!heard.rose && heard.last.converged && heard.last.error == fitted.report.error);
    assert_ok(
        decompose((method)_i, NULL, a, ranks, &(weft_decomp_options){.tolerance = 1e-4}, &silent));

    heard = (listener){.cancel_at = 2};
    options.start = WEFT_DECOMP_RANDOM;
    assert_fails(decompose((method)_i, NULL, a, ranks, &options, &fitted), WEFT_ERROR_CANCELLED,
                 "cancelled");
    ck_assert_int_eq(heard.calls, 2);
    ck_assert(same_bits(&fitted, &silent));
    model_free(&fitted);
    model_free(&silent);
    weft_tensor_free(a);
}

START_TEST(bad_data_and_options_are_refused_by_name)
{
    weft_tensor *a = counting_tensor(WEFT_F32, WEFT_SHAPE(3, 4, 5), NULL);
    weft_tensor *whole = counting_tensor(WEFT_I32, WEFT_SHAPE(3, 4, 5), NULL);
    weft_tensor *empty = counting_tensor(WEFT_F64, WEFT_SHAPE(3, 0), NULL);
    weft_tensor *vector = counting_tensor(WEFT_F64, WEFT_SHAPE(3), NULL);
    method how = (method)_i;
    model none = {0};
    assert_fails(decompose(how, NULL, NULL, ranks, NULL, &none), WEFT_ERROR_ARGUMENT, "A is NULL");
    assert_fails(decompose(how, NULL, whole, ranks, NULL, &none), WEFT_ERROR_TYPE, "A is int32");
    assert_fails(decompose(how, NULL, empty, ranks, NULL, &none), WEFT_ERROR_SHAPE, "empty");
    assert_fails(decompose(how, NULL, vector, ranks, NULL, &none), WEFT_ERROR_SHAPE, "order 1");
    assert_fails(decompose(how, NULL, a, ranks, &(weft_decomp_options){.sweeps = -1}, &none),
                 WEFT_ERROR_ARGUMENT, "sweeps is -1");
    assert_fails(decompose(how, NULL, a, ranks, &(weft_decomp_options){.tolerance = NAN}, &none),
                 WEFT_ERROR_ARGUMENT, "tolerance");
    set_number_at(a, 0, 3e38);
    set_number_at(a, 1, 3e38);
    assert_fails(decompose(how, NULL, a, ranks, NULL, &none), WEFT_ERROR_ARGUMENT,
                 "the norm of A overflows float32");
    set_number_at(a, 59, -INFINITY);
    assert_fails(decompose(how, NULL, a, ranks, NULL, &none), WEFT_ERROR_ARGUMENT,
                 "A holds an infinity at (2, 3, 4)");
    set_number_at(a, 4, NAN);
    assert_fails(decompose(how, NULL, a, ranks, NULL, &none), WEFT_ERROR_ARGUMENT,
                 "A holds a NaN at (1, 1, 0)");
    ck_assert(!none.middle && !none.factors[0]);
    free_tensors(a, whole, empty, vector);
}

START_TEST(a_bad_start_or_result_is_refused)
{
    random_start(_i);
    weft_decomp_options options = {.start = WEFT_DECOMP_GIVEN};
    model start = random_model((method)_i, WEFT_F64, 3, (int64_t[]){4, 5, 6}, ranks), none = {0};
    weft_tensor *a = planted(&start, 0);
    assert_fails(decompose((method)_i, NULL, a, ranks, &options, &none), WEFT_ERROR_ARGUMENT,
                 "factors[1] is NULL");
    set_number_at(start.factors[2], 1, NAN);
    assert_fails(decompose((method)_i, NULL, a, ranks, &options, &start), WEFT_ERROR_ARGUMENT,
                 "factors[2] holds a NaN at (1, 0)");
    weft_iter repeated = {&(double){0}, WEFT_F64, 2, (int64_t[]){6, 3}, (int64_t[]){0, 0}, 0};
    assert_ok(weft_tensor_wrap(NULL, repeated, NULL, NULL, &none.factors[2]));
    assert_fails(decompose((method)_i, NULL, a, ranks, NULL, &none), WEFT_ERROR_OVERLAP,
                 "factors[2] overlaps itself");
    model_free(&start);
    model_free(&none);
    weft_tensor_free(a);
}

START_TEST(every_failed_allocation_leaves_nothing)
{
    random_start(_i);
    weft_tensor *a = noise(WEFT_F32, WEFT_SHAPE(3, 14, 4));
    weft_status status = WEFT_ERROR_MEMORY;
    for (int64_t failing = 1; status != WEFT_OK; failing++) {
        ledger books = {.failing = failing};
        weft_context ctx = ledger_context(&books);
        model fitted = {0};
        status =
            decompose((method)_i, &ctx, a, ranks, &(weft_decomp_options){.sweeps = 1}, &fitted);
        if (status != WEFT_OK && (status != WEFT_ERROR_MEMORY || books.held || fitted.middle))
            ck_abort_msg("%s, with %zu bytes held", weft_last_error(), books.held);
        ck_assert(status != WEFT_OK || failing > books.calls);
        model_free(&fitted);
    }
    weft_tensor_free(a);
}

/* Large enough to be cut into boxes, for its Gram matrices and its residual. */
START_TEST(a_large_tensor_is_never_copied)
{
    random_start(_i);
    model truth = random_model(CP, WEFT_F32, 4, (int64_t[]){70, 80, 75, 20}, ranks), fitted = {0};
    weft_tensor *a = NULL, *back = NULL;
    assert_ok(weft_cp_reconstruct(NULL, truth.middle, 4, truth.factors, &a));
    ledger books = {0};
    weft_context ctx = ledger_context(&books);
    ctx.threads = 2;
    assert_ok(decompose((method)_i, &ctx, a, ranks, &(weft_decomp_options){.sweeps = 2}, &fitted));
    ck_assert_uint_lt(books.peak, (size_t)weft_tensor_size(a) * sizeof(float) * 2 / 3);

    double norm, residual;
    assert_ok(_i == CP ? weft_cp_reconstruct(NULL, fitted.middle, 4, fitted.factors, &back)
                       : weft_tucker_reconstruct(NULL, fitted.middle, fitted.factors, &back));
    assert_ok(weft_subtract(NULL, back, a, &back));
    assert_ok(weft_norm(NULL, a, &norm));
    assert_ok(weft_norm(NULL, back, &residual));
    ck_assert_double_eq_tol(fitted.report.error, residual / norm, 1e-5);
    model_free(&truth);
    model_free(&fitted);
    free_tensors(a, back);
}

/* These stand in for an OpenBLAS with pthreads, whichever LAPACK is installed. */
static int blas_threads = 6, blas_changes;
WEFT_API int openblas_get_parallel(void);
WEFT_API int openblas_get_num_threads(void);
WEFT_API void openblas_set_num_threads(int threads);

int openblas_get_parallel(void)
{
    return 1;
}

int openblas_get_num_threads(void)
{
    return blas_threads;
}

void openblas_set_num_threads(int threads)
{
    blas_threads = threads;
    blas_changes++;
}

typedef struct caller {
    const weft_tensor *a;
    model fitted;
    weft_status status;
} caller;

static void *call_cp(void *user)
{
    caller *own = user;
    own->status = decompose(CP, NULL, own->a, ranks, NULL, &own->fitted);
    return NULL;
}

START_TEST(lapack_runs_on_one_thread_and_gets_its_count_back)
{
    int first = weft_lapack_enter(), second = weft_lapack_enter();
    weft_lapack_leave(first);
    ck_assert_int_eq(blas_threads, 1);
    weft_lapack_leave(second);
    ck_assert_int_eq(blas_threads, 6);

    random_start(0);
    weft_tensor *a = noise(WEFT_F64, WEFT_SHAPE(6, 5, 7));
    caller callers[] = {{.a = a}, {.a = a}};
    pthread_t thread;
    blas_changes = 0;
    ck_assert_int_eq(pthread_create(&thread, NULL, call_cp, &callers[1]), 0);
    call_cp(&callers[0]);
    pthread_join(thread, NULL);
    ck_assert(callers[0].status == WEFT_OK && callers[1].status == WEFT_OK);
    ck_assert(same_bits(&callers[0].fitted, &callers[1].fitted));
    ck_assert(blas_threads == 6 && blas_changes > 0);
    model_free(&callers[0].fitted);
    model_free(&callers[1].fitted);
    weft_tensor_free(a);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_same_seed_gives_the_same_bits_on_any_number_of_threads, 0,
                        2 * METHODS);
    tcase_add_loop_test(tests, the_scale_of_the_data_does_not_matter, 0, 4 * METHODS);
    tcase_add_loop_test(tests, the_highest_order_works, 0, METHODS);
    tcase_add_loop_test(tests, the_callback_hears_of_every_step_and_can_cancel, 0, METHODS);
    tcase_add_loop_test(tests, bad_data_and_options_are_refused_by_name, 0, METHODS);
    tcase_add_loop_test(tests, a_bad_start_or_result_is_refused, HOOI, METHODS);
    tcase_add_loop_test(tests, every_failed_allocation_leaves_nothing, 0, METHODS);
    tcase_add_loop_test(tests, a_large_tensor_is_never_copied, HOOI, METHODS);
    tcase_add_test(tests, lapack_runs_on_one_thread_and_gets_its_count_back);
}

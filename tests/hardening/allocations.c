/* Each allocation of each operation of libweft is refused in turn. Nothing may change or leak. */
#include "hardening/scene.h"
#include "support/files.h"

#ifdef WEFT_HAVE_DLPACK
#include <dlpack/dlpack.h>
#endif

#define CTX scene.ctx
#define A scene.a
#define B scene.b
#define OUT scene.results
#define ITER(tensor) weft_tensor_iter(tensor)
#define ITERS(list) ((weft_iter[]){ITER((list)[0]), ITER((list)[1]), ITER((list)[2])})
#define FIRST scene.answers[0]
#define SECOND scene.answers[1]
#define IN_PARALLEL NULL, WEFT_PARALLEL

/* An operation on tensors, then on multi-iterators with an output that overlaps `a`. */
#define BOTH(on_tensors, on_iters)                                                                 \
    do {                                                                                           \
        EXHAUST_RESULTS(on_tensors);                                                               \
        EXHAUST_SOME(on_iters);                                                                    \
    } while (0)

/* These take the name without its prefix, and the arguments that follow the operands. */
#define UNARY(name) BOTH(weft_##name(CTX, A, OUT), weft_iter_##name(CTX, ITER(A), ITER(*OUT)))
#define UNARY_WITH(name, ...)                                                                      \
    BOTH(weft_##name(CTX, A, __VA_ARGS__, OUT),                                                    \
         weft_iter_##name(CTX, ITER(A), __VA_ARGS__, ITER(*OUT)))
#define BINARY(name, b)                                                                            \
    BOTH(weft_##name(CTX, A, b, OUT), weft_iter_##name(CTX, ITER(A), ITER(b), ITER(*OUT)))
#define BINARY_WITH(name, b, ...)                                                                  \
    BOTH(weft_##name(CTX, A, b, __VA_ARGS__, OUT),                                                 \
         weft_iter_##name(CTX, ITER(A), ITER(b), __VA_ARGS__, ITER(*OUT)))
#define SCALAR_FIRST(name)                                                                         \
    BOTH(weft_##name(CTX, weft_int(2), A, OUT),                                                    \
         weft_iter_##name(CTX, weft_int(2), ITER(A), ITER(*OUT)))
#define SCALED(name, b, ...)                                                                       \
    BOTH(weft_##name(CTX, alpha, A, b, __VA_ARGS__, alpha, OUT),                                   \
         weft_iter_##name(CTX, alpha, ITER(A), ITER(b), __VA_ARGS__, alpha, ITER(*OUT)))
#define WITH_LIST(name, list, last)                                                                \
    BOTH(weft_##name(CTX, A, 3, list, last, OUT),                                                  \
         weft_iter_##name(CTX, ITER(A), 3, ITERS(list), last, ITER(*OUT)))
#define READS(name, ...)                                                                           \
    EXHAUST(weft_##name(CTX, A, __VA_ARGS__))                                                      \
    EXHAUST(weft_iter_##name(CTX, ITER(A), __VA_ARGS__))
#define READS_TWO(name, ...)                                                                       \
    EXHAUST(weft_##name(CTX, A, B, __VA_ARGS__))                                                   \
    EXHAUST(weft_iter_##name(CTX, ITER(A), ITER(B), __VA_ARGS__))
#define WRITES(name, ...)                                                                          \
    EXHAUST(weft_##name(CTX, __VA_ARGS__, B))                                                      \
    EXHAUST(weft_iter_##name(CTX, __VA_ARGS__, ITER(A)))
#define MAKES(call)                                                                                \
    do {                                                                                           \
        free_results();                                                                            \
        EXHAUST_SOME(call);                                                                        \
    } while (0)

static void halve(void *element, void *user)
{
    (void)user;
    *(double *)element /= 2;
}

static void number(int64_t position, void *result, void *user)
{
    (void)user;
    *(double *)result = (double)position;
}

static void add_to(void *total, const void *element, void *user)
{
    (void)user;
    *(double *)total += *(const double *)element;
}

static void times(const void *a, const void *b, void *result, void *user)
{
    (void)user;
    *(double *)result = *(const double *)a * *(const double *)b;
}

static void square(const void *a, void *result, void *user)
{
    times(a, a, result, user);
}

static bool positive(const void *element, void *user)
{
    (void)user;
    return *(const double *)element > 0;
}

static bool less(const void *a, const void *b, void *user)
{
    (void)user;
    return *(const double *)a < *(const double *)b;
}

static bool halve_fiber(const weft_stride_iter *fibers, int64_t length, int worker, void *user)
{
    (void)worker;
    for (int64_t i = 0; i < length; i++)
        halve(weft_stride_at(fibers[0], i), user);
    return true;
}

START_TEST(containers_and_views)
{
    scene_open(_i);
    MAKES(weft_tensor_create(CTX, WEFT_F32, WEFT_SHAPE(3), NULL, OUT));
    MAKES(weft_tensor_create_opaque(CTX, 3, WEFT_SHAPE(2, 2), NULL, OUT));
    MAKES(weft_tensor_wrap(CTX, ITER(A), NULL, NULL, OUT));
    MAKES(weft_clone(CTX, B, OUT));
    MAKES(weft_view(scene.vectors[0], 1, (weft_range[]){weft_range_of(1, 2)}, OUT));
    MAKES(weft_view_slice(A, 0, 2, WEFT_INDEX(0, 1, 0), OUT));
    MAKES(weft_view_fiber(A, 1, WEFT_INDEX(1, 0, 1), OUT));
    MAKES(weft_view_permuted(scene.own, (int[]){2, 0, 1}, OUT));
    MAKES(weft_view_reversed(scene.own, 0, OUT));
    MAKES(weft_view_squeezed(scene.own, OUT));
    MAKES(weft_view_reshaped(A, WEFT_SHAPE(20, 6), OUT));
    MAKES(weft_broadcast(scene.own, WEFT_SHAPE(2, 4, 5, 6), OUT));
    MAKES(weft_diagonal(scene.own, 0, 2, 1, OUT));
    free_results();
    EXHAUST(weft_set_offsets(scene.own, (int64_t[]){1, 2, 3}))
    EXHAUST_SOME(weft_reshape(CTX, scene.own, WEFT_SHAPE(6, 4, 5)));
    EXHAUST_SOME(weft_relayout(CTX, scene.own, (int[]){1, 0, 2}));
    EXHAUST_SOME(weft_assign(CTX, A, scene.own));
    EXHAUST(weft_assign(CTX, B, scene.own))
    EXHAUST_SOME(weft_reshape(CTX, scene.own, WEFT_SHAPE(2, 2, 5, 6)));
    EXHAUST_SOME(weft_assign(CTX, scene.matrices[1], scene.own));
    EXHAUST_SOME(weft_resize(CTX, scene.own, WEFT_SHAPE(5, 1, 7)));
    EXHAUST_SOME(weft_clear(scene.own));
    scene_close();
}
END_TEST

START_TEST(pointwise_operators)
{
    scene_open(_i);
    BINARY(add, B);
    BINARY(subtract, B);
    BINARY(multiply, B);
    BINARY(divide, B);
    UNARY_WITH(add_scalar, weft_int(2));
    UNARY_WITH(subtract_scalar, weft_int(2));
    UNARY_WITH(multiply_scalar, weft_int(2));
    UNARY_WITH(divide_scalar, weft_int(2));
    SCALAR_FIRST(scalar_subtract);
    SCALAR_FIRST(scalar_divide);
    UNARY(negate);
    UNARY(conjugate);
    UNARY(real_part);
    UNARY(absolute_value);
    EXHAUST_RESULTS(weft_imaginary_part(CTX, A, OUT));
    EXHAUST(weft_iter_imaginary_part(CTX, ITER(A), ITER(*OUT)))
    BINARY_WITH(compare, B, WEFT_LESS);
    UNARY_WITH(compare_scalar, weft_int(0), WEFT_LESS);
    UNARY_WITH(apply, WEFT_EXP, 0, NULL);
    weft_tensor *mask = NULL;
    assert_ok(weft_compare(CTX, A, B, WEFT_LESS, &mask));
    BOTH(weft_where(CTX, mask, A, B, OUT),
         weft_iter_where(CTX, ITER(mask), ITER(A), ITER(B), ITER(*OUT)));
    weft_tensor_free(mask);
    scene_close();
}
END_TEST

START_TEST(algorithms_that_write)
{
    scene_open(_i);
    BOTH(weft_copy(CTX, A, WEFT_F64, OUT), weft_iter_copy(CTX, ITER(A), ITER(*OUT)));
    BOTH(weft_copy(CTX, A, WEFT_I16, OUT), weft_iter_copy(CTX, ITER(A), ITER(*OUT)));
    BOTH(weft_transform(CTX, A, square, IN_PARALLEL, WEFT_F64, OUT),
         weft_iter_transform(CTX, ITER(A), square, IN_PARALLEL, ITER(*OUT)));
    BOTH(weft_transform2(CTX, A, B, times, IN_PARALLEL, WEFT_F64, OUT),
         weft_iter_transform2(CTX, ITER(A), ITER(B), times, IN_PARALLEL, ITER(*OUT)));
    UNARY_WITH(copy_if, positive, IN_PARALLEL);
    UNARY_WITH(transpose, (int[]){2, 0, 1});
    UNARY_WITH(sort, 1);
    UNARY_WITH(sort_by, 2, less, IN_PARALLEL);
    BOTH(weft_reduce(CTX, A, WEFT_VARIANCE, 3, NULL, true, OUT),
         weft_iter_reduce(CTX, ITER(A), WEFT_VARIANCE, 3, NULL, ITER(*OUT)));
    weft_tensor *three[] = {A, B, A};
    BOTH(weft_concatenate(CTX, 3, three, 1, OUT),
         weft_iter_concatenate(CTX, 3, ITERS(three), 1, ITER(*OUT)));
    WRITES(random, WEFT_NORMAL, 1)
    READS(for_each, halve, IN_PARALLEL)
    WRITES(fill, weft_int(2))
    WRITES(generate, number, IN_PARALLEL)
    WRITES(iota, weft_int(2))
    EXHAUST(weft_for_each_fiber(CTX, 1, &A, 1, halve_fiber, IN_PARALLEL))
    EXHAUST(weft_iter_for_each_fiber(CTX, 1, (weft_iter[]){ITER(A)}, 1, halve_fiber, IN_PARALLEL))
    scene_close();
}
END_TEST

START_TEST(algorithms_that_read)
{
    scene_open(_i);
    READS(count, weft_int(0), FIRST.index)
    READS(count_if, positive, IN_PARALLEL, FIRST.index)
    READS(all_of, positive, IN_PARALLEL, &FIRST.truth)
    READS(any_of, positive, IN_PARALLEL, &FIRST.truth)
    READS(none_of, positive, IN_PARALLEL, &FIRST.truth)
    READS(find, weft_int(0), &FIRST.truth, SECOND.index)
    READS(find_if, positive, IN_PARALLEL, &FIRST.truth, SECOND.index)
    READS(min_element, FIRST.index)
    READS(max_element, FIRST.index)
    READS(min_element_by, less, IN_PARALLEL, FIRST.index)
    READS(max_element_by, less, IN_PARALLEL, FIRST.index)
    READS(sum, &FIRST.scalar)
    READS(norm, &FIRST.real)
    READS(accumulate, add_to, IN_PARALLEL, &FIRST.real)
    READS_TWO(equal, &FIRST.truth)
    READS_TWO(allclose, 0.5, 0.5, &FIRST.truth)
    READS_TWO(mismatch, &FIRST.truth, SECOND.index)
    READS_TWO(inner, false, &FIRST.scalar)
    READS_TWO(inner_product, add_to, times, IN_PARALLEL, &FIRST.real)
    scene_close();
}
END_TEST

START_TEST(named_products)
{
    scene_open(_i);
    BINARY_WITH(ttt, B, 1, (int[]){2}, NULL);
    BINARY_WITH(ttt_permuted, B, 2, (int[]){1, 0, 2}, (int[]){1, 0, 2});
    BINARY(outer, scene.vectors[0]);
    BINARY_WITH(ttv, scene.vectors[1], 1);
    BINARY_WITH(ttm, scene.matrices[1], 1);
    weft_scalar alpha = weft_int(2);
    SCALED(ttt_scaled, B, 1, (int[]){2}, NULL);
    SCALED(ttv_scaled, scene.vectors[1], 1);
    weft_tensor *complex_matrix = NULL;
    assert_ok(weft_copy(CTX, scene.matrices[1], WEFT_C128, &complex_matrix));
    alpha = weft_complex(2, 1);
    SCALED(ttm_scaled, complex_matrix, 1);
    weft_tensor_free(complex_matrix);
    BINARY(hadamard, B);
    WITH_LIST(times_vectors_except, scene.vectors, 1);
    WITH_LIST(times_vectors, scene.vectors, NULL);
    WITH_LIST(times_matrices_except, scene.matrices, 1);
    WITH_LIST(times_matrices, scene.matrices, NULL);
    for (int mode = 0; mode < 3; mode++)
        WITH_LIST(mttkrp, scene.factors, mode);
    assert_ok(weft_resize(CTX, scene.own, WEFT_SHAPE(2, 1, 3)));
    BINARY(kronecker, scene.own);
    weft_tensor *left = scene.factors[0], *right = scene.factors[2];
    EXHAUST_RESULTS(weft_khatri_rao(CTX, left, right, OUT));
    EXHAUST(weft_iter_khatri_rao(CTX, ITER(left), ITER(right), ITER(*OUT)))
    scene_close();
}
END_TEST

START_TEST(the_power_method)
{
    scene_open(_i);
    weft_hopm_options options = {.sweeps = 2};
    EXHAUST_RESULTS(weft_hopm(CTX, A, &options, OUT, &FIRST.report));
    options.start = WEFT_HOPM_GIVEN;
    EXHAUST_SOME(weft_hopm(CTX, A, &options, scene.vectors, &FIRST.report));
    EXHAUST_SOME(weft_iter_hopm(CTX, ITER(B), &options, ITERS(scene.vectors), &FIRST.report));
    scene_close();
}
END_TEST

/* The inputs are `a`, then the matrices of its modes in turn. */
static void exhaust_expression(const char *spec, int count)
{
    weft_tensor *tensors[4];
    weft_iter iters[4];
    const void *data[4];
    for (int i = 0; i < count; i++) {
        tensors[i] = i == 0 ? A : scene.matrices[i - 1];
        iters[i] = ITER(tensors[i]);
        data[i] = iters[i].data;
    }
    BOTH(weft_einsum(CTX, spec, count, tensors, OUT),
         weft_iter_einsum(CTX, spec, count, iters, ITER(*OUT)));
    EXHAUST_SOME(weft_einsum_plan(CTX, spec, count, iters, ITER(*OUT), &FIRST.plan));
    weft_plan *plan = FIRST.plan;
    EXHAUST_SOME(weft_plan_execute(plan, weft_int(2), data, weft_int(3), ITER(*OUT).data));
    weft_plan_free(plan);
}

START_TEST(expressions_and_plans)
{
    scene_open(_i);
    exhaust_expression("abc->ca", 1);
    exhaust_expression("a...,da->...d", 2);
    exhaust_expression("abc,ad,be,cf->def", 4);
    exhaust_expression("abc,dd,be,cf->af", 4);

    weft_operand inputs[] = {{ITER(A), (int[]){0, 1, 2}, false},
                             {ITER(B), (int[]){0, 1, 3}, false},
                             {ITER(scene.vectors[2]), (int[]){3}, false}};
    weft_operand output = {ITER(scene.vectors[2]), (int[]){2}, false};
    for (int count = 1; count <= COUNT(inputs); count++) {
        EXHAUST_SOME(weft_plan_create(CTX, count, inputs, output, &FIRST.plan));
        weft_plan_free(FIRST.plan);
    }
    scene_close();
}
END_TEST

START_TEST(a_network_in_slices)
{
    scene_open(0);
    weft_tensor *tensors[] = {A, scene.matrices[0], scene.matrices[1], scene.matrices[2]};
    /* Less than one intermediate. */
    assert_ok(weft_context_set_workspace_limit(CTX, 900));
    MAKES(weft_einsum(CTX, "abc,ad,be,cf->def", 4, tensors, OUT));
    spoil_results();
    EXHAUST_SOME(weft_einsum(CTX, "abc,ad,be,cf->def", 4, tensors, OUT));
    scene_close();
}
END_TEST

START_TEST(a_network_too_large_for_the_exact_search)
{
    scene_open(0);
    weft_iter inputs[13];
    for (int i = 0; i < COUNT(inputs); i++)
        inputs[i] = ITER(scene.matrices[0]);
    EXHAUST_SOME(weft_einsum_plan(CTX, "ab,bc,cd,de,ef,fg,gh,hi,ij,jk,kl,lm,mn", COUNT(inputs),
                                  inputs, inputs[0], &FIRST.plan));
    weft_plan_free(FIRST.plan);
    scene_close();
}
END_TEST

static weft_status read_again(FILE *stream, weft_file_format format)
{
    rewind(stream);
    return weft_read(CTX, stream, format, NULL, OUT);
}

START_TEST(files)
{
    static const char *const paths[] = {"a.npy", "a.tns", "a.csv", "a.tsv", "a.txt"};
    enter_scratch_folder();
    scene_open(_i);
    for (int i = 0; i < COUNT(paths); i++) {
        EXHAUST(weft_save(scene.matrices[i % 3], paths[i]))
        free_results();
        EXHAUST_RESULTS(weft_load(CTX, paths[i], NULL, OUT));
        FILE *stream = fopen(paths[i], "rb");
        ck_assert_ptr_nonnull(stream);
        EXHAUST_RESULTS(read_again(stream, weft_file_format_of(paths[i])));
        EXHAUST_RESULTS(read_again(stream, WEFT_FILE_UNKNOWN));
        ck_assert_int_eq(fclose(stream), 0);
    }
    ck_assert_int_eq(count_files(), COUNT(paths));
    scene_close();
}
END_TEST

#ifdef WEFT_HAVE_DLPACK
START_TEST(dlpack)
{
    scene_open(_i);
    EXHAUST_SOME(weft_to_dlpack(scene.own, &FIRST.managed));
    DLManagedTensor *managed = FIRST.managed;
    MAKES(weft_from_dlpack(CTX, managed, OUT));
    scene_close();
}
END_TEST
#endif

#ifdef WEFT_HAVE_DLPACK_VERSIONED
START_TEST(dlpack_versioned)
{
    scene_open(_i);
    EXHAUST_SOME(weft_to_dlpack_versioned(scene.own, &FIRST.versioned));
    struct DLManagedTensorVersioned *managed = FIRST.versioned;
    MAKES(weft_from_dlpack_versioned(CTX, managed, OUT));
    scene_close();
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, containers_and_views, 0, VARIANTS);
    tcase_add_loop_test(tests, pointwise_operators, 0, VARIANTS);
    tcase_add_loop_test(tests, algorithms_that_write, 0, VARIANTS);
    tcase_add_loop_test(tests, algorithms_that_read, 0, VARIANTS);
    tcase_add_loop_test(tests, named_products, 0, VARIANTS);
    tcase_add_loop_test(tests, the_power_method, 0, VARIANTS);
    tcase_add_loop_test(tests, expressions_and_plans, 0, VARIANTS);
    tcase_add_test(tests, a_network_in_slices);
    tcase_add_test(tests, a_network_too_large_for_the_exact_search);
    tcase_add_loop_test(tests, files, 0, VARIANTS);
#ifdef WEFT_HAVE_DLPACK
    tcase_add_loop_test(tests, dlpack, 0, VARIANTS);
#endif
#ifdef WEFT_HAVE_DLPACK_VERSIONED
    tcase_add_loop_test(tests, dlpack_versioned, 0, VARIANTS);
#endif
}

/* A program as users of 0.1.0 wrote them, for programs.sh. It passes the public structs and the
 * callbacks that the examples do not, so it must use nothing newer. */
#include <stdlib.h>
#include <string.h>
#include <weft/weft.h>
#ifdef WITH_DECOMP
#include <weft/decomp.h>
#endif

#define EXPECT(condition) expect(condition, #condition)

static void expect(bool holds, const char *condition)
{
    if (holds)
        return;
    fprintf(stderr, "Not true: %s\nThe last error: %s\n", condition, weft_last_error());
    exit(EXIT_FAILURE);
}

static bool near(double found, double expected)
{
    return found > expected - 1e-6 && found < expected + 1e-6;
}

static void *allocate(size_t size, size_t alignment, void *live_blocks)
{
    ++*(int *)live_blocks;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void release(void *memory, size_t size, void *live_blocks)
{
    (void)size;
    --*(int *)live_blocks;
    free(memory);
}

/* c = 2i * conj(a) * b + c, for a matrix a and vectors b and c. */
static void use_a_plan(const weft_context *ctx)
{
    double a[] = {1, 1, 2, 0, 3, 0, 0, 4}, b[] = {1, 0, 10, 0}, c[] = {5, 0, 0, 5};
    const int64_t extents[] = {2, 2}, strides[] = {2, 1};
    const int labels[] = {7, 9};
    weft_operand inputs[] = {{{a, WEFT_C128, 2, extents, strides, 0}, labels, true},
                             {{b, WEFT_C128, 1, extents, strides + 1, 0}, labels + 1, false}};
    weft_operand output = {{c, WEFT_C128, 1, extents, strides + 1, 0}, labels, false};
    weft_plan *plan = NULL;
    EXPECT(weft_plan_create(ctx, 2, inputs, output, &plan) == WEFT_OK);
    size_t size = weft_plan_workspace_size(plan);
    void *workspace = malloc(size + 1);
    EXPECT(weft_plan_execute_in(plan, workspace, size, weft_complex(0, 2), (const void *[]){a, b},
                                weft_int(1), c) == WEFT_OK);
    EXPECT(c[0] == 7 && c[1] == 42 && c[2] == 80 && c[3] == 11);
    free(workspace);
    weft_plan_free(plan);
}

/* The matrix (1, 2)' * (3, 4), of norm sqrt(125), behind a title and a column of labels. */
static weft_tensor *read_a_table(const weft_context *ctx)
{
    weft_text_options options = {WEFT_F64, ';', ',', 0, true, 1, 1, 2};
    weft_tensor *table = NULL;
    FILE *stream = tmpfile();
    EXPECT(stream && fputs("Table 1\nx;3,0;4;9\ny;6;8,0;9\n", stream) >= 0);
    rewind(stream);
    EXPECT(weft_read(ctx, stream, WEFT_FILE_CSV, &options, &table) == WEFT_OK);
    EXPECT(fclose(stream) == 0);
    weft_scalar sum;
    EXPECT(weft_sum(ctx, table, &sum) == WEFT_OK && sum.dtype == WEFT_F64 && sum.as.f64 == 21);
    return table;
}

static void use_the_power_method(const weft_context *ctx, const weft_tensor *table)
{
    weft_tensor *vectors[2] = {NULL};
    weft_hopm_options options = {WEFT_HOPM_SINGULAR, 3, 0};
    weft_hopm_report report;
    EXPECT(weft_hopm(ctx, table, &options, vectors, &report) == WEFT_OK);
    EXPECT(near(report.lambda * report.lambda, 125) && report.sweeps == 3);
    weft_tensor_free(vectors[0]);
    weft_tensor_free(vectors[1]);
}

#ifdef WITH_DECOMP
static bool count_sweep(const weft_decomp_report *so_far, void *sweeps)
{
    return so_far->sweeps == ++*(int *)sweeps;
}

static void use_a_decomposition(const weft_context *ctx, const weft_tensor *table)
{
    int sweeps = 0;
    weft_tensor *weights = NULL, *factors[2] = {NULL};
    weft_decomp_options options = {WEFT_DECOMP_RANDOM, 5, 4, 0, count_sweep, &sweeps};
    weft_decomp_report report;
    EXPECT(weft_cp(ctx, table, 1, &options, &weights, factors, &report) == WEFT_OK);
    EXPECT(sweeps == 4 && report.sweeps == 4 && near(report.error, 0) && near(report.fit, 1));
    weft_tensor_free(weights);
    weft_tensor_free(factors[0]);
    weft_tensor_free(factors[1]);
}
#endif

int main(void)
{
    int live_blocks = 0;
    weft_context *ctx = NULL;
    EXPECT(weft_context_create(&ctx) == WEFT_OK);
    EXPECT(!weft_context_set_allocator(ctx, &(weft_allocator){allocate, release, &live_blocks}));
    EXPECT(weft_context_set_isa(ctx, WEFT_ISA_PORTABLE) == WEFT_OK);
    EXPECT(strcmp(weft_isa_name(weft_context_isa(ctx)), "portable") == 0);

    use_a_plan(ctx);
    weft_tensor *table = read_a_table(ctx), *product = NULL;
    EXPECT(live_blocks > 0);
    use_the_power_method(ctx, table);
#ifdef WITH_DECOMP
    use_a_decomposition(ctx, table);
#endif
    EXPECT(weft_einsum(ctx, "ijk", 1, &table, &product) == WEFT_ERROR_SHAPE);
    weft_tensor_free(table);
    weft_context_free(ctx);
    EXPECT(live_blocks == 0);
    return EXIT_SUCCESS;
}

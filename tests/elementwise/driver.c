/* For against_numpy.py: runs operations on tensors that lie in one block of memory.
 *
 * A request is a `request`, a `description` of each operand with the output last, and the block.
 * The answer is the status, and the block as the operation left it. */
#include "kernels/isa.h"
#include "runtime/context.h"

#include <stdlib.h>
#include <string.h>
#include <weft/weft.h>

enum { MOST_MODES = 8, MOST_OPERANDS = 8 };

typedef struct request {
    char operation[16];
    int64_t isa, threads, eager, operands, bytes;
    int64_t numbers[2 * MOST_MODES];
    double scalars[2][2];
} request;

typedef struct description {
    int64_t dtype, offset, order, extents[MOST_MODES], strides[MOST_MODES];
} description;

static bool is(const request *asked, const char *operation)
{
    return strcmp(asked->operation, operation) == 0;
}

/* Copies a view of the first operand. */
static weft_status run_view(const weft_context *ctx, const request *asked, weft_tensor **t)
{
    const int64_t *n = asked->numbers, *extents = weft_tensor_extents(t[1]);
    int order = weft_tensor_order(t[1]);
    weft_tensor *view = NULL;
    weft_status status = is(asked, "diagonal")
                             ? weft_diagonal(t[0], (int)n[0], (int)n[1], n[2], &view)
                         : is(asked, "broadcast") ? weft_broadcast(t[0], order, extents, &view)
                                                  : weft_view_reshaped(t[0], order, extents, &view);
    if (status == WEFT_OK)
        status = weft_copy(ctx, view, weft_tensor_dtype(view), &t[1]);
    weft_tensor_free(view);
    return status;
}

static weft_status run(const weft_context *ctx, const request *asked, weft_tensor **t)
{
    int inputs = (int)asked->operands - 1, n[2 * MOST_MODES];
    for (int i = 0; i < 2 * MOST_MODES; i++)
        n[i] = (int)asked->numbers[i];
    weft_scalar s[] = {weft_complex(asked->scalars[0][0], asked->scalars[0][1]),
                       weft_complex(asked->scalars[1][0], asked->scalars[1][1])};
    weft_tensor **output = &t[inputs];
    if (is(asked, "reduce"))
        return weft_reduce(ctx, t[0], n[0], n[1], n + 2, false, output);
    if (is(asked, "apply"))
        return weft_apply(ctx, t[0], n[0], n[1], s, output);
    if (is(asked, "where"))
        return weft_where(ctx, t[0], t[1], t[2], output);
    if (is(asked, "add"))
        return weft_add(ctx, t[0], t[1], output);
    if (is(asked, "random"))
        return weft_random(ctx, n[0], (uint64_t)asked->numbers[1], *output);
    if (is(asked, "concatenate"))
        return weft_concatenate(ctx, inputs, t, n[0], output);
    if (is(asked, "allclose"))
        return weft_allclose(ctx, t[0], t[1], s[0].as.f64, s[1].as.f64, weft_tensor_data(*output));
    if (is(asked, "ttt"))
        return weft_ttt_scaled(ctx, s[0], t[0], t[1], n[0], n + 1, n + 1 + n[0], s[1], output);
    if (is(asked, "ttm"))
        return weft_ttm_scaled(ctx, s[0], t[0], t[1], n[0], s[1], output);
    if (is(asked, "ttv"))
        return weft_ttv_scaled(ctx, s[0], t[0], t[1], n[0], s[1], output);
    if (is(asked, "times_matrices"))
        return weft_times_matrices(ctx, t[0], inputs - 1, t + 1, NULL, output);
    if (is(asked, "mttkrp"))
        return weft_mttkrp(ctx, t[0], inputs - 1, t + 1, n[0], output);
    if (is(asked, "kronecker"))
        return weft_kronecker(ctx, t[0], t[1], output);
    if (is(asked, "hadamard"))
        return weft_hadamard(ctx, t[0], t[1], output);
    return run_view(ctx, asked, t);
}

static void require(bool holds)
{
    if (holds)
        return;
    (void)fprintf(stderr, "driver: a bad request, or a closed pipe: %s\n", weft_last_error());
    exit(EXIT_FAILURE);
}

int main(void)
{
    for (request asked; fread(&asked, sizeof asked, 1, stdin) == 1;) {
        description given[MOST_OPERANDS];
        size_t count = (size_t)asked.operands, bytes = (size_t)asked.bytes;
        char *block = malloc(bytes);
        require(block && count > 0 && count <= MOST_OPERANDS);
        require(fread(given, sizeof *given, count, stdin) == count);
        require(fread(block, bytes, 1, stdin) == 1);
        weft_tensor *tensors[MOST_OPERANDS] = {NULL};
        for (size_t i = 0; i < count; i++) {
            weft_iter memory = {block + given[i].offset, (weft_dtype)given[i].dtype,
                                (int)given[i].order,     given[i].extents,
                                given[i].strides,        0};
            if (given[i].dtype < 0) {
                memory.dtype = WEFT_OPAQUE;
                memory.element_size = (size_t)-given[i].dtype;
            }
            require(weft_tensor_wrap(NULL, memory, NULL, NULL, &tensors[i]) == WEFT_OK);
        }
        weft_context ctx = *weft_context_resolve(NULL);
        ctx.isa = weft_isa_available((weft_isa)asked.isa) ? (weft_isa)asked.isa : WEFT_ISA_DEFAULT;
        ctx.threads = (int)asked.threads;
        ctx.eager = asked.eager;
        int64_t status = run(&ctx, &asked, tensors);
        require(fwrite(&status, sizeof status, 1, stdout) == 1);
        require(fwrite(block, bytes, 1, stdout) == 1 && fflush(stdout) == 0);
        for (size_t i = 0; i < count; i++)
            weft_tensor_free(tensors[i]);
        free(block);
    }
    return EXIT_SUCCESS;
}

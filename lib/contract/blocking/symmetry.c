#include "contract/blocking/symmetry.h"

#include "base/arithmetic.h"
#include "contract/blocking/microtiles.h"
#include "runtime/tasks.h"

#include <fenv.h>
#include <string.h>

bool weft_may_halve(const weft_blocking *blocking, bool eager)
{
    /* Mirroring an element takes about as long as a dozen terms for each lane. And the half is
     * covered by whole microtiles, which reach beyond it. */
    enum { LEAST_TERMS_PER_LANE = 12, LEAST_VECTORS = 12 };
    const weft_problem *problem = blocking->problem;
    const weft_nest *groups = problem->groups;
    const weft_loop *row = groups[WEFT_M].loops, *column = groups[WEFT_N].loops;
    int64_t lanes = blocking->kernels->lanes;
    if (!blocking->form->has_panels || groups[WEFT_M].depth != 1 || groups[WEFT_N].depth != 1 ||
        row->extent != column->extent || row->stride[WEFT_A] == 0 ||
        row->stride[WEFT_A] != column->stride[WEFT_B])
        return false;
    for (int group = WEFT_K; group <= WEFT_Z; group++)
        for (int mode = 0; mode < groups[group].depth; mode++)
            if (groups[group].loops[mode].stride[WEFT_A] !=
                groups[group].loops[mode].stride[WEFT_B])
                return false;
    return eager || (problem->size[WEFT_K] >= LEAST_TERMS_PER_LANE * lanes &&
                     row->extent >= LEAST_VECTORS * lanes);
}

static bool is_hermitian(const weft_problem *problem)
{
    return weft_parts_of(problem) == 2 && problem->conjugate[WEFT_A] != problem->conjugate[WEFT_B];
}

/* Chunks get their alpha and beta after the mirroring. Negating an imaginary part commutes with
 * rounding only if that is to the nearest. */
bool weft_halves(const weft_blocking *blocking, const weft_call *call)
{
    if (!blocking->may_halve || call->inputs[WEFT_A] != call->inputs[WEFT_B])
        return false;
    bool hermitian = is_hermitian(blocking->problem);
    return (!hermitian || fegetround() == FE_TONEAREST) &&
           (blocking->redirected ||
            (call->scaling.beta_is_zero && (!hermitian || call->scaling.alpha_is_one)));
}

/* Rows `first` to `end` - 1, in vectors, of a block whose columns are set. */
static void multiply_rows(const weft_half *half, weft_block part, int64_t first, int64_t end,
                          weft_pass *pass)
{
    if (first >= end)
        return;
    part.rows += first;
    part.c_lanes += first * half->blocking->kernels->lanes;
    part.row_count = end - first;
    part.heights = weft_cut_rows(half->blocking, part.row_count);
    half->blocking->kernels->multiply(&part, pass);
}

bool weft_half_has_block(const weft_half *half, const weft_block *block)
{
    const int64_t n = half->blocking->problem->size[WEFT_N];
    int64_t rows = block->row_count * half->blocking->kernels->lanes;
    int64_t low = half->column - n / 2 - half->row, high = low + n / 2 + block->column_count;
    return (low < rows && high > 0) || (low + n < rows && high + n > 0);
}

void weft_multiply_half(const weft_half *half, const weft_tables *tables, weft_pass *pass)
{
    const weft_block *block = &tables->block;
    const int64_t lanes = half->blocking->kernels->lanes, n = half->blocking->problem->size[WEFT_N];
    /* Whole panels, and as many columns as their microtile has rows. */
    const int64_t step = WEFT_PANEL_ROWS * lanes;
    for (int64_t j = 0; j < block->column_count; j += step) {
        weft_block part = *block;
        part.columns += j;
        part.column_count = weft_min(step, block->column_count - j);
        /* These columns need the rows from `low` up to `high`, or those n further on. No vector is
         * done twice, since a later box of the sum adds to it. */
        int64_t low = half->column + j - n / 2 - half->row, done = 0;
        for (int64_t high = low + n / 2 + part.column_count, turn = 0; turn < 2;
             turn++, low += n, high += n) {
            int64_t end = weft_min(weft_divide_up(weft_max(high, 0), lanes), block->row_count);
            multiply_rows(half, part, weft_max(low / lanes, done), end, pass);
            done = weft_max(done, end);
        }
    }
}

/* Squares of this side, in elements, stay in the first-level cache with their mirror images. */
enum { SIDE = 16 };

typedef struct mirroring {
    char *data;
    int64_t n, row, column; /* the strides are in bytes */
    int64_t element;
    bool conjugates;
} mirroring;

/* Not by negation: a sum that cancels is +0 on both sides. */
static inline void conjugate(char *element, int64_t size)
{
    if (size == 8) {
        float part;
        memcpy(&part, element + sizeof part, sizeof part);
        part = 0 - part;
        memcpy(element + sizeof part, &part, sizeof part);
    } else {
        double part;
        memcpy(&part, element + sizeof part, sizeof part);
        part = 0 - part;
        memcpy(element + sizeof part, &part, sizeof part);
    }
}

/* Column j lacks the (n - 1) / 2 rows after j. `size` is a constant. */
static inline void mirror_columns(const mirroring *m, char *c, int64_t first, int64_t size)
{
    const int64_t n = m->n, row = m->row, column = m->column;
    const int64_t end = weft_min(first + SIDE, n), lacking = (n - 1) / 2;
    for (int64_t start = 1; start <= lacking; start += SIDE)
        for (int64_t j = first; j < end; j++)
            for (int64_t i = j + start; i < j + weft_min(start + SIDE, lacking + 1); i++) {
                int64_t wrapped = i < n ? i : i - n;
                char *to = c + wrapped * row + j * column;
                memcpy(to, c + j * row + wrapped * column, (size_t)size);
                if (size > 4 && m->conjugates)
                    conjugate(to, size);
            }
}

static bool mirror_run(void *argument, const weft_run *run)
{
    const mirroring *m = argument;
    char *c = m->data + run->offset[0];
    for (int64_t first = run->offset[1], i = 0; i < run->count; i++, first += SIDE) {
        if (m->element == 4)
            mirror_columns(m, c, first, 4);
        else if (m->element == 8)
            mirror_columns(m, c, first, 8);
        else
            mirror_columns(m, c, first, 16);
    }
    return true;
}

void weft_mirror(const weft_blocking *blocking, const weft_call *call)
{
    const weft_problem *problem = blocking->problem;
    const weft_nest *groups = problem->groups;
    const int64_t element = problem->element, n = problem->size[WEFT_N];
    mirroring m = {blocking->redirected ? call->shared : call->output,
                   n,
                   groups[WEFT_M].loops[0].stride[WEFT_C] * element,
                   groups[WEFT_N].loops[0].stride[WEFT_C] * element,
                   element,
                   is_hermitian(problem)};
    weft_nest nest;
    weft_nest_clear(&nest);
    nest.loops[nest.depth++] = (weft_loop){weft_divide_up(n, SIDE), {0, SIDE}};
    for (int mode = 0; mode < groups[WEFT_Z].depth; mode++) {
        const weft_loop *loop = &groups[WEFT_Z].loops[mode];
        weft_nest_add(&nest, (weft_loop){loop->extent, {loop->stride[WEFT_C] * element}});
    }
    /* About a nanosecond for each element that is copied. */
    double copied = blocking->problem->bytes[WEFT_C] / (double)element / 2;
    weft_split(call->ctx, &nest, weft_workers_for(call->ctx, weft_nest_size(&nest), copied), 1, 1,
               mirror_run, &m);
}

/* MTTKRP. A meets the Khatri-Rao product of only some matrices, as many as keep both that and the
 * partial result small. The other matrices then shrink the partial result one by one. */
#include "products/mttkrp.h"

#include "base/arithmetic.h"
#include "base/error.h"
#include "iter/check.h"
#include "iter/modes.h"
#include "products/intermediates.h"
#include "products/mixed.h"

#include <weft/matrix_products.h>

static const char operation[] = "mttkrp";

/* The label of the columns; the modes of A are their own. */
enum { COLUMN = WEFT_MAX_ORDER };

static int position_of(const weft_iter *a, int count, int skipped, int mode)
{
    return mode - (count < a->order && mode > skipped);
}

weft_status weft_mttkrp_shape(const weft_iter *a, int count, const weft_iter *matrices, int mode,
                              weft_product_shape *shape)
{
    WEFT_TRY(weft_check_input(operation, "A", a));
    if (a->order < 2)
        return WEFT_FAIL(WEFT_ERROR_SHAPE, "mttkrp: A has order %d, but needs 2 modes or more",
                         a->order);
    WEFT_TRY(weft_check_mode(operation, mode, "A", a->order));
    if (count != a->order && count != a->order - 1)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "mttkrp: %d matrices given, but A needs %d or %d",
                         count, a->order - 1, a->order);
    WEFT_TRY(weft_require(operation, "matrices", matrices));
    int first = position_of(a, count, mode, mode == 0);
    weft_dtype dtype = a->dtype;
    for (int other = 0; other < a->order; other++) {
        if (other == mode)
            continue;
        int position = position_of(a, count, mode, other);
        const weft_iter *matrix = &matrices[position];
        weft_entry_name name = weft_name_entry("matrices", position);
        WEFT_TRY(weft_check_factor(operation, name.text, matrix, a));
        dtype = weft_product_dtype(dtype, matrix->dtype);
        if (matrix->order != 2)
            return WEFT_FAIL(WEFT_ERROR_SHAPE, "mttkrp: %s has order %d, but must be a matrix",
                             name.text, matrix->order);
        WEFT_TRY(weft_check_pair(operation, a, other, name.text, matrix, 0));
        if (matrix->extents[1] != matrices[first].extents[1])
            return WEFT_FAIL(WEFT_ERROR_SHAPE,
                             "mttkrp: %s has %" PRId64 " columns, but matrices[%d] has %" PRId64,
                             name.text, matrix->extents[1], first, matrices[first].extents[1]);
    }
    *shape = (weft_product_shape){
        2, {a->extents[mode], matrices[first].extents[1]}, {mode, COLUMN}, dtype};
    return WEFT_OK;
}

typedef struct route {
    weft_iter a, c;
    int mode;
    int steps;                          /* one for each other mode */
    int modes[WEFT_MAX_ORDER];          /* by step: the longest first */
    weft_iter matrices[WEFT_MAX_ORDER]; /* by step */
    int grouped;                        /* the steps that build the Khatri-Rao product */
} route;

static void choose_route(route *way, int count, const weft_iter *matrices)
{
    const int64_t *extents = way->a.extents;
    double rest = 1;
    for (int mode = 0; mode < way->a.order; mode++) {
        rest *= (double)extents[mode];
        if (mode == way->mode)
            continue;
        int at = way->steps++;
        for (; at > 0 && extents[way->modes[at - 1]] < extents[mode]; at--)
            way->modes[at] = way->modes[at - 1];
        way->modes[at] = mode;
    }
    for (int step = 0; step < way->steps; step++)
        way->matrices[step] = matrices[position_of(&way->a, count, way->mode, way->modes[step])];

    /* The product of all the matrices is formed only where it is no larger than C. */
    double rows = 1;
    for (; way->grouped < way->steps; way->grouped++) {
        double extent = (double)weft_max(extents[way->modes[way->grouped]], 1);
        double most = way->grouped == way->steps - 1 ? (double)extents[way->mode] : rest;
        if (way->grouped > 0 && rows * extent > most)
            break;
        rows *= extent;
        rest /= extent;
    }
}

/* An intermediate: the modes of A in a set, in their order in memory, and then the columns. */
typedef struct stage {
    weft_product_shape shape;
    int64_t strides[WEFT_MAX_ORDER];
    weft_operand operand;
} stage;

static uint64_t modes_of_steps(const route *way, int first, int end)
{
    uint64_t modes = 0;
    for (int step = first; step < end; step++)
        modes |= UINT64_C(1) << way->modes[step];
    return modes;
}

/* The modes that product number `product` yields, of which there are `steps`. */
static uint64_t modes_after(const route *way, int product)
{
    if (product < way->grouped - 1)
        return modes_of_steps(way, 0, product + 2);
    return modes_of_steps(way, product + 1, way->steps) | UINT64_C(1) << way->mode;
}

static void lay_out(const route *way, uint64_t modes, weft_dtype dtype, void *data, stage *made)
{
    int64_t rows = 1;
    made->shape.order = 0;
    made->shape.dtype = dtype;
    for (int mode = 0; mode < way->a.order; mode++)
        if (modes >> mode & 1) {
            weft_product_shape_add(&made->shape, way->a.extents[mode], mode);
            rows *= weft_max(way->a.extents[mode], 1);
        }
    weft_iter iter = weft_intermediate_like(&way->a, &made->shape, data, made->strides);
    made->strides[iter.order++] = rows;
    weft_product_shape_add(&made->shape, way->c.extents[1], COLUMN);
    made->operand = (weft_operand){iter, made->shape.labels, false};
}

/* The products write to two buffers in turn. */
static weft_status measure_buffers(const route *way, size_t sizes[2])
{
    for (int product = 0; product < way->steps - 1; product++) {
        uint64_t modes = modes_after(way, product);
        int64_t bytes = way->c.extents[1];
        bool fits = weft_checked_multiply(bytes, weft_element_bytes(&way->c), &bytes);
        for (int mode = 0; mode < way->a.order && fits; mode++)
            if (modes >> mode & 1)
                fits = weft_checked_multiply(bytes, way->a.extents[mode], &bytes);
        if (!fits || bytes > PTRDIFF_MAX / 4)
            return WEFT_FAIL(WEFT_ERROR_LIMIT, "mttkrp: the size of a partial product overflows");
        sizes[product % 2] =
            (size_t)weft_max((int64_t)sizes[product % 2], weft_round_up(bytes, WEFT_LINE));
    }
    return WEFT_OK;
}

static weft_status follow(const weft_context *ctx, const route *way, char *const buffers[2])
{
    int labels_a[WEFT_MAX_ORDER];
    for (int mode = 0; mode < way->a.order; mode++)
        labels_a[mode] = mode;
    const int first_labels[] = {way->modes[0], COLUMN}, last_labels[] = {way->mode, COLUMN};
    weft_operand so_far = {way->matrices[0], first_labels, false};
    stage stages[2];
    for (int product = 0; product < way->steps; product++) {
        int step = product + (product < way->grouped - 1);
        const int labels[] = {way->modes[step], COLUMN};
        weft_operand inputs[] = {so_far, {way->matrices[step], labels, false}};
        if (product == way->grouped - 1) {
            inputs[0] = (weft_operand){way->a, labels_a, false};
            inputs[1] = so_far;
        }
        so_far = (weft_operand){way->c, last_labels, false};
        if (product < way->steps - 1) {
            lay_out(way, modes_after(way, product),
                    weft_product_dtype(inputs[0].iter.dtype, inputs[1].iter.dtype),
                    buffers[product % 2], &stages[product % 2]);
            so_far = stages[product % 2].operand;
        }
        WEFT_TRY(weft_contract_pair(operation, ctx, weft_int(1), inputs, weft_int(0), so_far));
    }
    return WEFT_OK;
}

weft_status weft_iter_mttkrp(const weft_context *ctx, weft_iter a, int count,
                             const weft_iter *matrices, int mode, weft_iter c)
{
    weft_product_shape shape;
    WEFT_TRY(weft_mttkrp_shape(&a, count, matrices, mode, &shape));
    WEFT_TRY(weft_check_product(operation, &c, &shape));
    WEFT_TRY(weft_check_distinct(operation, "C", &c));
    route way = {.a = a, .c = c, .mode = mode};
    choose_route(&way, count, matrices);

    size_t sizes[2] = {0, 0};
    weft_intermediates held;
    WEFT_TRY(measure_buffers(&way, sizes));
    WEFT_TRY(weft_intermediates_acquire(operation, ctx, sizes[0] + sizes[1], &held));
    char *memory = held.workspace.memory;
    char *buffers[] = {memory, memory ? memory + sizes[0] : NULL};
    return weft_intermediates_release(&held, follow(&held.rest, &way, buffers));
}

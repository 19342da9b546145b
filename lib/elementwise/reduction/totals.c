#include "elementwise/reduction/totals.h"

#include "elementwise/convert.h"
#include "kernels/elementwise/functions.h"

#include <math.h>
#include <string.h>

static size_t bytes_of(int64_t count, int64_t size)
{
    return (size_t)(count * size);
}

static bool sums_integers(const weft_reduction_plan *plan)
{
    return plan->kind == WEFT_SUM && weft_dtype_kind(plan->dtype) != WEFT_KIND_REAL;
}

static void clear_sums(const weft_reduction_plan *plan, const weft_totals *totals, int64_t count)
{
    memset(totals->value, 0, bytes_of(count, sizeof(double)));
    if (plan->kind == WEFT_VARIANCE)
        memset(totals->squares, 0, bytes_of(count, sizeof(double)));
}

static void repeat(char *to, const void *from, size_t bytes, int64_t copies)
{
    size_t all = bytes * (size_t)copies;
    memcpy(to, from, bytes);
    for (; bytes < all; bytes *= 2)
        memcpy(to + bytes, to, bytes < all - bytes ? bytes : all - bytes);
}

void weft_start_totals(const weft_reduction_plan *plan, const weft_totals *totals, int64_t count,
                       int64_t position)
{
    static const double one = 1;
    if (weft_is_extreme(plan->kind)) {
        /* An integer type saturates. */
        double worst = weft_seeks_largest(plan->kind) ? -INFINITY : INFINITY;
        weft_element element;
        weft_convert(plan->isa, WEFT_F64, &worst, 1, plan->dtype, &element);
        repeat(totals->value, &element, (size_t)plan->size, count);
    } else {
        clear_sums(plan, totals, count);
    }
    if (plan->kind == WEFT_NORM)
        repeat((char *)totals->basis, &one, sizeof one, count);
    if (weft_locates(plan->kind))
        repeat((char *)totals->position, &position, sizeof position, count);
}

void weft_copy_totals(const weft_reduction_plan *plan, const weft_totals *model, int64_t first,
                      int64_t count, int64_t copies, const weft_totals *totals)
{
    if (weft_is_extreme(plan->kind))
        repeat(totals->value, (char *)model->value + first * plan->size,
               bytes_of(count, plan->size), copies);
    else
        clear_sums(plan, totals, count * copies);
    if (plan->kind == WEFT_VARIANCE || plan->kind == WEFT_NORM)
        repeat((char *)totals->basis, model->basis + first, bytes_of(count, sizeof(double)),
               copies);
}

void weft_add_copies(const weft_reduction_plan *plan, const weft_totals *from, int64_t count,
                     int64_t copies, const weft_totals *totals, int64_t first)
{
    bool extreme = weft_is_extreme(plan->kind);
    weft_dtype dtype = extreme ? plan->dtype : sums_integers(plan) ? WEFT_U64 : WEFT_F64;
    weft_sheet_leaf *leaf =
        weft_leaves_for(plan->isa, dtype)->sheet[extreme ? plan->kind : WEFT_SUM].across;
    weft_sheet sheet = {.data = from->value,
                        .results = count,
                        .terms = copies,
                        .stride = count * (extreme ? plan->size : 8),
                        .first = first,
                        .largest = weft_seeks_largest(plan->kind)};
    leaf(&sheet, totals);
    sheet.data = (const char *)from->squares;
    if (plan->kind == WEFT_VARIANCE)
        leaf(&sheet, &(weft_totals){.value = totals->squares});
}

/* Squares that have overflowed stay infinite. */
static void move_basis(const weft_totals *totals, int64_t i, double terms, double basis)
{
    double *sum = (double *)totals->value + i, move = basis - totals->basis[i];
    if (isfinite(totals->squares[i]))
        totals->squares[i] -= move * (2 * *sum - terms * move);
    *sum -= terms * move;
    totals->basis[i] = basis;
}

void weft_recentre(const weft_totals *totals, int64_t count, int64_t terms)
{
    const double *sums = totals->value, share = 1 / (double)terms;
    for (int64_t i = 0; i < count; i++)
        move_basis(totals, i, (double)terms, totals->basis[i] + sums[i] * share);
}

/* The limits and the factor are those of weft_iter_norm(). Only double can leave its own range. */
bool weft_rescale(const weft_reduction_plan *plan, const weft_totals *totals, int64_t count)
{
    const double *sums = totals->value;
    bool again = false;
    for (int64_t i = 0; plan->dtype == WEFT_F64 && i < count; i += plan->parts) {
        int64_t last = i + plan->parts - 1;
        double sum = sums[i] + sums[last];
        bool large = isgreater(sum, 0x1p900);
        if (!large && !isless(sum, 0x1p-900))
            continue;
        totals->basis[i] = totals->basis[last] = large ? 0x1p-600 : 0x1p600;
        again = true;
    }
    if (again)
        clear_sums(plan, totals, count);
    return again;
}

static void lower_scale(const weft_totals *totals, int64_t i, double basis)
{
    if (basis >= totals->basis[i])
        return;
    double *sum = (double *)totals->value + i, ratio = basis / totals->basis[i];
    *sum = *sum * ratio * ratio;
    totals->basis[i] = basis;
}

void weft_merge_totals(const weft_reduction_plan *plan, const weft_totals *chunk, int64_t terms,
                       const weft_totals *totals, int64_t count)
{
    if (weft_locates(plan->kind)) {
        weft_sheet_leaf *leaf = weft_leaves_for(plan->isa, plan->dtype)->sheet[plan->kind].along;
        for (int64_t i = 0; i < count; i++)
            leaf(&(weft_sheet){.data = (char *)chunk->value + i * plan->size,
                               .results = 1,
                               .terms = 1,
                               .first = i,
                               .position = chunk->position[i],
                               .largest = weft_seeks_largest(plan->kind)},
                 totals);
        return;
    }
    for (int64_t i = 0; plan->kind == WEFT_VARIANCE && i < count; i++)
        move_basis(chunk, i, (double)terms, totals->basis[i]);
    for (int64_t i = 0; plan->kind == WEFT_NORM && i < count; i++) {
        lower_scale(chunk, i, totals->basis[i]);
        lower_scale(totals, i, chunk->basis[i]);
    }
    weft_add_copies(plan, chunk, count, 1, totals, 0);
}

/* The sum of the squared distances from the mean, where `share` is one over the number of terms. */
static double spread(double sum, double squares, double share)
{
    if (!isfinite(squares))
        return isfinite(sum) ? INFINITY : NAN;
    double rest = squares - sum * share * sum;
    return rest < 0 ? 0 : rest;
}

char *weft_finish_totals(const weft_reduction_plan *plan, const weft_totals *totals, int64_t count)
{
    if (weft_is_extreme(plan->kind) || sums_integers(plan))
        return weft_locates(plan->kind) ? (char *)totals->position : totals->value;
    double *value = totals->value, terms = (double)plan->term_count, share = 1 / terms;
    for (int64_t i = 0; plan->kind == WEFT_VARIANCE && i < count; i++)
        value[i] = spread(value[i], totals->squares[i], share);
    if (plan->parts == 2 && (plan->kind == WEFT_VARIANCE || plan->kind == WEFT_NORM)) {
        count /= 2;
        for (int64_t i = 0; i < count; i++) {
            value[i] = value[2 * i] + value[2 * i + 1];
            totals->basis[i] = totals->basis[2 * i];
        }
    }
    weft_map_leaf *divide = weft_leaves_for(plan->isa, WEFT_F64)->map[WEFT_MAP_DIVIDE];
    if (plan->kind == WEFT_NORM)
        weft_functions_for(plan->isa)->f64[WEFT_SQRT](value, value, NULL, count,
                                                      &(weft_factors){0});
    else if (plan->kind != WEFT_SUM)
        repeat((char *)totals->basis, &terms, sizeof terms, count);
    if (plan->kind != WEFT_SUM)
        divide(value, value, totals->basis, count, NULL);
    if (plan->result_dtype == WEFT_F64)
        return totals->value;
    weft_convert(plan->isa, WEFT_F64, value, count, plan->result_dtype, totals->basis);
    return (char *)totals->basis;
}

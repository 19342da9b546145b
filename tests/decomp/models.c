#include "decomp/models.h"

#include <math.h>

weft_status decompose(method how, const weft_context *ctx, const weft_tensor *a,
                      const int64_t *ranks, const weft_decomp_options *options, model *fitted)
{
    weft_tensor **middle = &fitted->middle, **factors = fitted->factors;
    if (how == CP)
        return weft_cp(ctx, a, ranks[0], options, middle, factors, &fitted->report);
    if (how == HOOI)
        return weft_tucker(ctx, a, ranks, options, middle, factors, &fitted->report);
    return (how == HOSVD ? weft_hosvd : weft_st_hosvd)(ctx, a, ranks, 0, options, middle, factors,
                                                       &fitted->report);
}

weft_status decompose_with(method how, const weft_context *ctx, const weft_tensor *a,
                           const int64_t *ranks, const weft_decomp_options *options,
                           const weft_decomp_settings *settings, model *fitted)
{
    weft_tensor **middle = &fitted->middle, **factors = fitted->factors;
    if (how == CP)
        return weft_cp_with(ctx, a, ranks[0], options, settings, middle, factors, &fitted->report);
    return weft_tucker_with(ctx, a, ranks, options, settings, middle, factors, &fitted->report);
}

weft_decomp_settings *new_settings(void)
{
    weft_decomp_settings *settings;
    assert_ok(weft_decomp_settings_create(&settings));
    return settings;
}

void model_free(model *fitted)
{
    weft_tensor_free(fitted->middle);
    free_tensor_list(WEFT_MAX_ORDER, fitted->factors);
    *fitted = (model){0};
}

weft_tensor *noise(weft_dtype dtype, int order, const int64_t *extents)
{
    weft_tensor *made = random_tensor(dtype, order, extents);
    for (int64_t at = 0; at < weft_tensor_size(made); at++)
        set_number_at(made, at, random_real());
    return made;
}

model random_model(method how, weft_dtype dtype, int order, const int64_t *extents,
                   const int64_t *ranks)
{
    model made = {.middle = noise(dtype, how == CP ? 1 : order, ranks)};
    for (int mode = 0; mode < order; mode++)
        made.factors[mode] = noise(dtype, WEFT_SHAPE(extents[mode], ranks[how == CP ? 0 : mode]));
    return made;
}

double entry(const weft_tensor *matrix, int64_t row, int64_t column)
{
    return creal(number_at(matrix, row + column * weft_tensor_extents(matrix)[0]));
}

double column_product(const weft_tensor *a, int64_t first, const weft_tensor *b, int64_t second)
{
    double sum = 0;
    for (int64_t row = 0; row < weft_tensor_extents(a)[0]; row++)
        sum += entry(a, row, first) * entry(b, row, second);
    return sum;
}

static double value_at(const model *source, const weft_tensor *a, int64_t position)
{
    int64_t index[WEFT_MAX_ORDER], component[WEFT_MAX_ORDER];
    index_of_position(a, position, index);
    bool is_cp = weft_tensor_order(source->middle) == 1;
    double sum = 0;
    for (int64_t at = 0; at < weft_tensor_size(source->middle); at++) {
        index_of_position(source->middle, at, component);
        double term = creal(number_at(source->middle, at));
        for (int mode = 0; mode < weft_tensor_order(a); mode++)
            term *= entry(source->factors[mode], index[mode], component[is_cp ? 0 : mode]);
        sum += term;
    }
    return sum;
}

weft_tensor *planted(const model *source, double level)
{
    int64_t extents[WEFT_MAX_ORDER];
    int order = 0;
    for (; order < WEFT_MAX_ORDER && source->factors[order]; order++)
        extents[order] = weft_tensor_extents(source->factors[order])[0];
    weft_tensor *made = random_tensor(weft_tensor_dtype(source->middle), order, extents);
    for (int64_t at = 0; at < weft_tensor_size(made); at++)
        set_number_at(made, at, value_at(source, made, at) + level * random_real());
    return made;
}

double true_error(const model *fitted, const weft_tensor *a)
{
    double residual = 0, norm = 0;
    for (int64_t at = 0; at < weft_tensor_size(a); at++) {
        double value = creal(number_at(a, at));
        residual = hypot(residual, value - value_at(fitted, a, at));
        norm = hypot(norm, value);
    }
    return norm > 0 ? residual / norm : residual;
}

bool signs_are_fixed(const weft_tensor *factor)
{
    for (int64_t column = 0; column < weft_tensor_extents(factor)[1]; column++) {
        double largest = 0;
        for (int64_t row = 0; row < weft_tensor_extents(factor)[0]; row++)
            if (fabs(entry(factor, row, column)) > fabs(largest))
                largest = entry(factor, row, column);
        if (!(largest > 0))
            return false;
    }
    return true;
}

static bool equal(const weft_tensor *first, const weft_tensor *second)
{
    bool same = weft_tensor_size(first) == weft_tensor_size(second);
    for (int64_t at = 0; same && at < weft_tensor_size(first); at++)
        same = number_at(first, at) == number_at(second, at);
    return same;
}

bool same_bits(const model *first, const model *second)
{
    bool same = equal(first->middle, second->middle) &&
                first->report.error == second->report.error &&
                first->report.sweeps == second->report.sweeps;
    for (int mode = 0; mode < WEFT_MAX_ORDER; mode++)
        same = same && equal(first->factors[mode], second->factors[mode]);
    return same;
}

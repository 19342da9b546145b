/* Random numbers. Each position gets two uniform ones from the generator, which are the parts of a
 * complex number or, by the method of Box and Muller, the radius and the angle of two normal ones.
 * A real number is the first of the two. */
#include "elementwise/convert.h"
#include "elementwise/map.h"
#include "elementwise/operands.h"
#include "kernels/elementwise/functions.h"

#include <float.h>
#include <math.h>

/* What an element takes, for the choice of a team. */
enum { NANOSECONDS = 2 };

typedef struct source {
    weft_isa isa;
    weft_dtype dtype;
    weft_distribution distribution;
    uint64_t seed;
} source;

static void make_normal(weft_isa isa, double *first, double *second, int64_t count, bool both)
{
    static const weft_factors none, minus_two = {.alpha.f64 = {-2}},
                                    turn = {.alpha.f64 = {2 * M_PI}};
    weft_map_leaf *const *function = weft_functions_for(isa)->f64;
    weft_map_leaf *const *map = weft_leaves_for(isa, WEFT_F64)->map;
    /* One minus a uniform number is never 0. */
    double radius[WEFT_BATCH];
    for (int i = 0; i < WEFT_BATCH; i++)
        radius[i] = 1 - first[i];
    function[WEFT_LOG](radius, radius, NULL, count, &none);
    map[WEFT_MAP_SCALE](radius, radius, NULL, count, &minus_two);
    function[WEFT_SQRT](radius, radius, NULL, count, &none);
    map[WEFT_MAP_SCALE](second, second, NULL, count, &turn);
    function[WEFT_COS](first, second, NULL, count, &none);
    map[WEFT_MAP_MULTIPLY](first, first, radius, count, NULL);
    if (!both)
        return;
    function[WEFT_SIN](second, second, NULL, count, &none);
    map[WEFT_MAP_MULTIPLY](second, second, radius, count, NULL);
}

static void draw_segment(void *argument, const weft_segment *segment)
{
    const source *from = argument;
    weft_dtype real = weft_real_dtype(from->dtype);
    bool is_complex = real != from->dtype, is_normal = from->distribution == WEFT_NORMAL;
    /* With more bits than it has, a float could round up to 1. */
    int bits = real == WEFT_F32 && !is_normal ? FLT_MANT_DIG : DBL_MANT_DIG - 1;
    int64_t positions[WEFT_BATCH] = {0};
    double first[WEFT_BATCH] = {0}, second[WEFT_BATCH], pairs[2 * WEFT_BATCH];
    for (int64_t done = 0; done < segment->count; done += WEFT_BATCH) {
        int64_t length = weft_min(WEFT_BATCH, segment->count - done);
        weft_segment_positions(segment, done, length, positions);
        weft_functions_for(from->isa)->draw(from->seed, positions, length, bits, first, second);
        if (is_normal)
            make_normal(from->isa, first, second, length, is_complex);
        for (int64_t i = 0; is_complex && i < length; i++) {
            pairs[2 * i] = first[i];
            pairs[2 * i + 1] = second[i];
        }
        weft_convert(from->isa, WEFT_F64, is_complex ? pairs : first,
                     is_complex ? 2 * length : length, real,
                     segment->data[0] + done * (int64_t)weft_dtype_size(from->dtype));
    }
}

weft_status weft_iter_random(const weft_context *ctx, weft_distribution distribution, uint64_t seed,
                             weft_iter output)
{
    WEFT_TRY(weft_check_output("random", "the output", &output));
    if ((unsigned)distribution > WEFT_NORMAL)
        return WEFT_FAIL(WEFT_ERROR_ARGUMENT, "random: %d is no distribution", (int)distribution);
    if (weft_dtype_kind(weft_real_dtype(output.dtype)) != WEFT_KIND_REAL)
        return WEFT_FAIL(WEFT_ERROR_TYPE, "random: the output is %s, but must have a floating type",
                         weft_dtype_name(output.dtype));
    source from = {weft_context_isa(ctx), output.dtype, distribution, seed};
    weft_run_traversal(ctx, &(weft_traversal){.count = 1,
                                              .operands = {output},
                                              .writes = true,
                                              .positions = true,
                                              .function = draw_segment,
                                              .argument = &from,
                                              .nanoseconds = NANOSECONDS});
    return WEFT_OK;
}

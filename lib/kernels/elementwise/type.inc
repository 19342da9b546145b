/* All leaves of one real type, and of its complex type if it is floating. Parameters:
 *
 *   TYPED(name)   the name with the type's suffix
 *   ELEMENT       the type
 *   UNSIGNED      the unsigned integer of its size
 *   one of IS_SIGNED, IS_UNSIGNED and IS_FLOATING
 */
#define SIZE ((int64_t)sizeof(ELEMENT))
#define LANES (WEFT_VECTOR_BYTES / SIZE)
#define VECTOR TYPED(vector)
#define MASK TYPED(mask)
#define NUMBER TYPED(number)
#define NUMBERS TYPED(numbers)

/* Integers are computed with as unsigned, because those wrap. */
#ifdef IS_FLOATING
typedef ELEMENT NUMBER;
#else
typedef UNSIGNED NUMBER;
#endif
typedef ELEMENT VECTOR __attribute__((vector_size(WEFT_VECTOR_BYTES)));
typedef UNSIGNED MASK __attribute__((vector_size(WEFT_VECTOR_BYTES)));
typedef NUMBER NUMBERS __attribute__((vector_size(WEFT_VECTOR_BYTES)));

/* Part 0 or 1 of a scalar. */
WEFT_INLINE NUMBER TYPED(part)(const weft_element *scalar, int part)
{
    NUMBER value;
    memcpy(&value, (const char *)scalar + part * SIZE, sizeof value);
    return value;
}

#include "kernels/elementwise/arithmetic.inc"
#include "kernels/elementwise/compare.inc"
#include "kernels/elementwise/convert.inc"
#include "kernels/elementwise/reduce.inc"
#include "kernels/elementwise/sheet.inc"

static const weft_typed_leaves TYPED(leaves) = {
    .map =
        {
            [WEFT_MAP_ADD] = TYPED(add),
            [WEFT_MAP_SUBTRACT] = TYPED(subtract),
            [WEFT_MAP_MULTIPLY] = TYPED(multiply),
            [WEFT_MAP_DIVIDE] = TYPED(divide),
            [WEFT_MAP_NEGATE] = TYPED(negate),
            [WEFT_MAP_ABSOLUTE] = TYPED(absolute),
            [WEFT_MAP_SCALE] = TYPED(scale),
            [WEFT_MAP_UPDATE] = TYPED(update),
            [WEFT_MAP_CLIP] = TYPED(clip),
            [WEFT_MAP_EQUAL] = TYPED(equal),
            [WEFT_MAP_NOT_EQUAL] = TYPED(not_equal),
            [WEFT_MAP_LESS] = TYPED(less),
            [WEFT_MAP_LESS_EQUAL] = TYPED(less_equal),
            [WEFT_MAP_WIDEN] = TYPED(widen),
            [WEFT_MAP_FROM_SIGNED] = TYPED(from_signed),
            [WEFT_MAP_FROM_UNSIGNED] = TYPED(from_unsigned),
            [WEFT_MAP_FROM_REAL] = TYPED(from_real),
        },
    .streaming =
        {
            [WEFT_MAP_ADD] = TYPED(stream_sum),
            [WEFT_MAP_SUBTRACT] = TYPED(stream_difference),
            [WEFT_MAP_MULTIPLY] = TYPED(stream_product),
#ifdef IS_FLOATING
            [WEFT_MAP_DIVIDE] = TYPED(stream_quotient),
#endif
        },
    .count_equal = TYPED(count_equal),
    .extreme = TYPED(extreme),
    .sum = TYPED(sum),
    .dot = TYPED(dot),
    .sheet =
        {
#ifdef IS_FLOATING
            [WEFT_SUM] = {TYPED(mean_along), TYPED(mean_across)},
#else
            [WEFT_SUM] = {TYPED(sum_along), TYPED(sum_across)},
#endif
            [WEFT_MEAN] = {TYPED(mean_along), TYPED(mean_across)},
            [WEFT_VARIANCE] = {TYPED(variance_along), TYPED(variance_across)},
            [WEFT_NORM] = {TYPED(norm_along), TYPED(norm_across)},
            [WEFT_MINIMUM] = {TYPED(extreme_along), TYPED(extreme_across)},
            [WEFT_MAXIMUM] = {TYPED(extreme_along), TYPED(extreme_across)},
            [WEFT_ARGMIN] = {TYPED(locate_along), TYPED(locate_across)},
            [WEFT_ARGMAX] = {TYPED(locate_along), TYPED(locate_across)},
        },
#ifdef IS_FLOATING
    .crossed_dot = TYPED(crossed_dot),
    .squares = TYPED(squares),
#endif
};

#ifdef IS_FLOATING
#include "kernels/elementwise/complex.inc"
#endif

#undef TYPED
#undef ELEMENT
#undef UNSIGNED
#undef IS_SIGNED
#undef IS_UNSIGNED
#undef IS_FLOATING
#undef SIZE
#undef LANES
#undef VECTOR
#undef MASK
#undef NUMBER
#undef NUMBERS

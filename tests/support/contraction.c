#include "support/contraction.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A value and the sum of the magnitudes of its terms, or for integers the wrapped value. */
typedef struct total {
    double _Complex value;
    double magnitude;
    uint64_t bits;
} total;

static void describe(contraction *made, const char *spec, weft_dtype dtype)
{
    char *text = made->description, *end = text + sizeof made->description;
    text += snprintf(text, (size_t)(end - text), "%s %s", spec, weft_dtype_name(dtype));
    for (int letter = 0; letter < LETTERS; letter++)
        if (strchr(spec, 'a' + letter))
            text += snprintf(text, (size_t)(end - text), " %c=%lld", 'a' + letter,
                             (long long)made->extents[letter]);
}

contraction *contraction_create(const char *spec, const int64_t *extents, weft_dtype dtype,
                                arrangement kind)
{
    contraction *made = calloc(1, sizeof *made);
    if (!made)
        abort();
    made->count = strchr(spec, ',') ? 2 : 1;
    const char *next = spec;
    for (int i = 0; i <= made->count; i++) {
        int64_t shape[WEFT_MAX_ORDER];
        int order = 0;
        for (; *next >= 'a'; next++, order++) {
            int letter = made->labels[i][order] = *next - 'a';
            shape[order] = made->extents[letter] = extents[letter];
        }
        next += strspn(next, *next == ',' ? "," : "->");
        made->operands[i] = operand_create(dtype, order, shape, kind);
        made->labelled[i] = (weft_operand){made->operands[i]->iter, made->labels[i], false};
    }
    const operand *output = made->operands[made->count];
    made->initial = malloc(output->bytes);
    if (!made->initial)
        abort();
    memcpy(made->initial, output->storage, output->bytes);
    made->alpha = weft_int(1);
    made->beta = weft_int(0);
    describe(made, spec, dtype);
    return made;
}

void contraction_free(contraction *made)
{
    for (int i = 0; i <= made->count; i++)
        operand_free(made->operands[i]);
    free(made->initial);
    free(made);
}

weft_status contraction_run(contraction *made, const weft_context *ctx)
{
    operand *output = made->operands[made->count];
    memcpy(output->storage, made->initial, output->bytes);
    weft_plan *plan;
    weft_status status =
        weft_plan_create(ctx, made->count, made->labelled, made->labelled[made->count], &plan);
    if (status != WEFT_OK)
        return status;
    const void *inputs[] = {made->labelled[0].iter.data, made->labelled[1].iter.data};
    status = weft_plan_execute(plan, made->alpha, inputs, made->beta, output->iter.data);
    weft_plan_free(plan);
    return status;
}

static bool is_floating(weft_dtype dtype)
{
    return dtype == WEFT_F32 || dtype == WEFT_F64 || dtype == WEFT_C64 || dtype == WEFT_C128;
}

static total total_of(weft_dtype dtype, const void *element, bool conjugate)
{
    total one = {0, 0, 0};
    if (!is_floating(dtype)) {
        memcpy(&one.bits, element, weft_dtype_size(dtype));
        return one;
    }
    one.value = floating_load(dtype, element);
    one.value = conjugate ? conj(one.value) : one.value;
    one.magnitude = fabs(creal(one.value)) + fabs(cimag(one.value));
    return one;
}

static total total_of_scalar(weft_scalar scalar)
{
    if (scalar.dtype == WEFT_I64)
        return (total){(double)scalar.as.i64, fabs((double)scalar.as.i64), scalar.as.u64};
    return total_of(WEFT_C128, scalar.as.c128, false);
}

static total times(total a, total b)
{
    return (total){a.value * b.value, a.magnitude * b.magnitude, a.bits * b.bits};
}

static total plus(total a, total b)
{
    return (total){a.value + b.value, a.magnitude + b.magnitude, a.bits + b.bits};
}

/* The letters that the output has, or lacks, with each one's stride in bytes in every operand. */
typedef struct letter_list {
    int count;
    int64_t extents[LETTERS], strides[LETTERS][3];
} letter_list;

static letter_list list_letters(const contraction *made, bool in_output)
{
    letter_list list = {0};
    for (int letter = 0; letter < LETTERS; letter++) {
        int owners = 0;
        int64_t strides[3] = {0};
        for (int i = 0; i <= made->count; i++) {
            const weft_iter *iter = &made->labelled[i].iter;
            for (int mode = 0; mode < iter->order; mode++) {
                if (made->labels[i][mode] != letter)
                    continue;
                owners |= 1 << i;
                if (iter->extents[mode] > 1)
                    strides[i] += iter->strides[mode] * (int64_t)weft_dtype_size(iter->dtype);
            }
        }
        if (owners && (owners >> made->count) == in_output) {
            memcpy(list.strides[list.count], strides, sizeof strides);
            list.extents[list.count++] = made->extents[letter];
        }
    }
    return list;
}

static total sum_over(const contraction *made, const letter_list *list, int level, const char *a,
                      const char *b)
{
    const weft_operand *inputs = made->labelled;
    if (level == list->count) {
        total term = total_of(inputs[0].iter.dtype, a, inputs[0].conjugate);
        return made->count == 1
                   ? term
                   : times(term, total_of(inputs[1].iter.dtype, b, inputs[1].conjugate));
    }
    total sum = {0, 0, 0};
    for (int64_t i = 0; i < list->extents[level]; i++)
        sum = plus(sum, sum_over(made, list, level + 1, a + i * list->strides[level][0],
                                 b + i * list->strides[level][1]));
    return sum;
}

static bool agrees(weft_dtype dtype, const void *element, total expected)
{
    if (!is_floating(dtype))
        return memcmp(element, &expected.bits, weft_dtype_size(dtype)) == 0;
    if (isnan(creal(expected.value)))
        return isnan(creal(floating_load(dtype, element)));
    double tolerance = dtype == WEFT_F32 || dtype == WEFT_C64 ? 3e-6 : 1e-14;
    return cabs(floating_load(dtype, element) - expected.value) <= tolerance * expected.magnitude;
}

bool contraction_is_right(const contraction *made)
{
    const operand *output = made->operands[made->count];
    weft_dtype dtype = output->iter.dtype;
    letter_list kept = list_letters(made, true), summed = list_letters(made, false);
    int64_t count = 1;
    for (int i = 0; i < kept.count; i++)
        count *= kept.extents[i];
    char *gaps = malloc(output->bytes);
    if (!gaps)
        abort();
    memcpy(gaps, output->storage, output->bytes);

    bool right = true;
    for (int64_t position = 0; right && position < count; position++) {
        int64_t offsets[3] = {0}, rest = position;
        for (int i = 0; i < kept.count; rest /= kept.extents[i++])
            for (int which = 0; which < 3; which++)
                offsets[which] += rest % kept.extents[i] * kept.strides[i][which];
        int64_t at = (char *)output->iter.data + offsets[made->count] - output->storage;
        total sum = sum_over(made, &summed, 0, (char *)made->labelled[0].iter.data + offsets[0],
                             (char *)made->labelled[1].iter.data + offsets[1]);
        /* With beta 0 the old output is not read, and may be NaN. */
        static const char zero[16];
        bool reads = made->beta.dtype != WEFT_I64 || made->beta.as.i64 != 0;
        total old = total_of(dtype, reads ? made->initial + at : zero, false);
        right = agrees(dtype, output->storage + at,
                       plus(times(total_of_scalar(made->alpha), sum),
                            times(total_of_scalar(made->beta), old)));
        memcpy(gaps + at, made->initial + at, weft_dtype_size(dtype));
    }
    right = right && memcmp(gaps, made->initial, output->bytes) == 0;
    free(gaps);
    return right;
}

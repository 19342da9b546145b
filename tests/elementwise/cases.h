/* Random cases and an oracle for the first-level operations. It shares no code with the library. */
#ifndef TESTS_ELEMENTWISE_CASES_H
#define TESTS_ELEMENTWISE_CASES_H

#include "kernels/isa.h"
#include "support/operand.h"
#include "support/random.h"
#include "support/test.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_MODES = 5 };

typedef struct trial {
    weft_context ctx;
    int order;
    int64_t extents[MOST_MODES], size;
} trial;

/* Any instruction set and 1 to 4 threads. Most trials are small and eager; the others are large
 * enough for the real tiles to have edges. */
static inline trial random_trial(void)
{
    weft_isa isa;
    do
        isa = (weft_isa)random_between(WEFT_ISA_PORTABLE, WEFT_ISA_END - 1);
    while (!weft_isa_available(isa));
    trial made = {.ctx = eager_context((int)random_between(1, 4), isa), .size = 1};
    made.ctx.eager = random_between(0, 7) != 0;
    made.order = (int)random_between(0, MOST_MODES);
    int64_t budget = made.ctx.eager ? 2500 : 40000;
    int modes[MOST_MODES];
    random_permutation(made.order, modes);
    for (int i = 0; i < made.order; i++) {
        int64_t room = budget / made.size, root = (int64_t)(1.5 * sqrt((double)room));
        int64_t most = random_between(0, 2) == 0 ? 4 : i + 1 < made.order ? root : room;
        made.extents[modes[i]] = random_between(1, most < room ? most : room);
        made.size *= made.extents[modes[i]];
    }
    if (made.order > 0 && random_between(0, 40) == 0)
        made.size = made.extents[modes[0]] = 0;
    return made;
}

static inline operand *random_operand(const trial *shape, weft_dtype dtype)
{
    return operand_create(dtype, shape->order, shape->extents,
                          (arrangement)random_between(FIRST_ORDER, ANY_STRIDES));
}

/* An input may also repeat its elements along a mode. */
static inline operand *random_input(const trial *shape, weft_dtype dtype)
{
    operand *made = random_operand(shape, dtype);
    if (shape->order > 0 && random_between(0, 5) == 0)
        made->strides[random_between(0, shape->order - 1)] = 0;
    return made;
}

static inline weft_dtype random_dtype(weft_dtype first, weft_dtype last)
{
    return (weft_dtype)random_between(first, last);
}

static inline bool is_floating(weft_dtype dtype)
{
    return dtype >= WEFT_F32;
}

static inline bool is_signed(weft_dtype dtype)
{
    return dtype >= WEFT_I8 && dtype <= WEFT_I64;
}

/* The two's complement of a bool or an integer, extended to 64 bits. */
static inline uint64_t integer_load(weft_dtype dtype, const void *element)
{
    size_t size = weft_dtype_size(dtype);
    uint64_t bits = size == 1   ? *(const uint8_t *)element
                    : size == 2 ? *(const uint16_t *)element
                    : size == 4 ? *(const uint32_t *)element
                                : *(const uint64_t *)element;
    uint64_t sign = is_signed(dtype) ? UINT64_C(1) << (8 * size - 1) : 0;
    return (bits ^ sign) - sign;
}

static inline void integer_store(weft_dtype dtype, void *element, uint64_t bits)
{
    size_t size = weft_dtype_size(dtype);
    if (size == 1)
        *(uint8_t *)element = (uint8_t)bits;
    else if (size == 2)
        *(uint16_t *)element = (uint16_t)bits;
    else if (size == 4)
        *(uint32_t *)element = (uint32_t)bits;
    else
        *(uint64_t *)element = bits;
}

/* Exact for every type, where long double has a mantissa of 64 bits. */
static inline long double _Complex number_load(weft_dtype dtype, const void *element)
{
    if (is_floating(dtype))
        return floating_load(dtype, element);
    uint64_t bits = integer_load(dtype, element);
    return is_signed(dtype) ? (long double)(int64_t)bits : (long double)bits;
}

static inline long double _Complex number_at(weft_iter iter, int64_t position)
{
    return number_load(iter.dtype, element_at(iter, position));
}

static inline void set_number(weft_iter iter, int64_t position, int value)
{
    if (is_floating(iter.dtype))
        floating_store(iter.dtype, element_at(iter, position), value);
    else
        integer_store(iter.dtype, element_at(iter, position), (uint64_t)value);
}

/* The position in index order of a multi-index. */
static inline int64_t position_of(const trial *shape, const int64_t *index)
{
    int64_t position = 0;
    for (int mode = shape->order - 1; mode >= 0; mode--)
        position = position * shape->extents[mode] + index[mode];
    return position;
}

/* An operand over a copy of the storage, in which the oracle writes what it expects. */
typedef struct expectation {
    weft_iter iter;
    char *storage;
} expectation;

static inline expectation expect_from(const operand *original)
{
    expectation made = {original->iter, malloc(original->bytes)};
    if (!made.storage)
        abort();
    memcpy(made.storage, original->storage, original->bytes);
    made.iter.data = made.storage + ((char *)original->iter.data - original->storage);
    return made;
}

/* Compares the gaps between the elements too, and frees the expectation. */
static inline bool met(expectation expected, const operand *result)
{
    bool same = memcmp(expected.storage, result->storage, result->bytes) == 0;
    free(expected.storage);
    return same;
}

static inline weft_iter vector_of(void *data, weft_dtype dtype, const int64_t *extent)
{
    static const int64_t one = 1;
    return (weft_iter){data, dtype, 1, extent, &one, 0};
}

/* The multi-iterator of a whole array. */
#define VECTOR(array, dtype) vector_of(array, dtype, (int64_t[]){COUNT(array)})

#endif
